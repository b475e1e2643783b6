import t from 'tap';
import { needsSignals, readSignal, signalFacts } from '../../../../support/signals.js';
import { replay } from './replay.js';

const only = (events, type) => events.filter((event) => event.type === type);
const framesOf = (events) => only(events, 'audio').map(({ bytes }) => bytes);

t.test("from Dream's blocks, every recording gives Dream's services, text and frames", needsSignals, async (t) => {
  for (const [file, { dream }] of Object.entries(signalFacts('drm'))) {
    if (!dream) continue;
    const events = replay(file.replace(/\.\w+$/, ''));
    const { services, complete } = only(events, 'services').at(-1);
    t.strictSame(
      [complete, ...services.map(({ id, label, kind, kbps }) => [id, label, kind, kbps])],
      [true, ...dream.services.map(({ id, label, type, audio, data }) => [id, label, type, (audio ?? data).kbps])],
      file,
    );
    const texts = only(events, 'text').filter(({ service }) => service === services[0].id);
    t.strictSame(
      texts.map(({ text }) => text),
      (dream.text ?? []).map((text) => text.replaceAll('\0', '')),
    );
    t.ok(framesOf(events).filter(Boolean).length >= dream.audio_frames.good);
  }
});

t.test('All India Radio, Delhi', needsSignals, async (t) => {
  const events = replay('delhi-828-A-9k');
  const pages = only(events, 'object').map(({ object: { id, title, items } }) => ({
    id,
    title,
    items: items.map(({ label }) => label),
  }));
  t.strictSame(pages.reverse(), signalFacts('drm')['delhi-828-A-9k.wav'].dream.journaline);
  t.strictSame(only(events, 'time').at(-1), {
    type: 'time',
    utcMs: Date.parse('2019-12-25T07:05Z'),
    localOffsetMinutes: 330,
  });
  const elsewhere = [{ bearer: 'drm', id: 'F20FFF', frequenciesHz: [1_368_000], schedules: [], regions: [] }];
  t.strictSame(only(events, 'announcements').at(-1).sources, [
    { services: ['F25001', 'F25003'], supported: ['alarm'], active: [], target: { elsewhere } },
  ]);
});

t.test('after a loss, each xHE-AAC frame comes at the place that it would have had', needsSignals, async (t) => {
  for (const service of ['F25001', 'F25003']) {
    const whole = framesOf(replay('delhi-828-A-9k', { service })).map(String);
    const misplaced = [];
    for (let from = 12; from < 56; from++) {
      const length = 1 + (from % 7);
      const events = replay('delhi-828-A-9k', { service }, (frame) => frame >= from && frame < from + length);
      const frames = framesOf(events);
      const inPlace = frames.every((bytes, i) => !bytes || String(bytes) === whole[i]);
      if (!inPlace || frames.length !== whole.length) misplaced.push(from);
    }
    t.strictSame(misplaced, [], service);
  }
});

t.test("Dream's slide arrives byte for byte", needsSignals, async (t) => {
  const objects = only(replay('dream-B-10k-16qam-short-slideshow'), 'object').map(({ object }) => object);
  const body = new Uint8Array(readSignal('drm/slide.png'));
  t.strictSame(objects, [{ type: 'slide', name: 'slide.png', mime: 'image/png', body }]);
});
