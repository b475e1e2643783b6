import t from 'tap';
import { readFac } from '../../../../../firmware/bearers/drm/multiplex/fac.js';
import { readSdc } from '../../../../../firmware/bearers/drm/multiplex/sdc.js';
import { drawSlide } from '../../../../../firmware/sim/data/slide.js';
import { drmSchema } from '../../../../../firmware/sim/drm/description.js';
import { DrmMultiplexer } from '../../../../../firmware/sim/drm/multiplexer.js';
import { bytesOf } from '../../../../support/fields.js';
import { Station } from './station.js';

/** Hands the transmitter's bits to a multiplex, without a channel in between. */
function receive(description, superFrames, isLost = (frame) => frame < 0) {
  const source = new DrmMultiplexer(drmSchema.parse(description), { startUtcMs: Date.UTC(2026, 0, 1) });
  const station = new Station();
  for (let superFrame = 0; superFrame < superFrames; superFrame++) {
    const period = source.periodAt(superFrame)!;
    if (superFrame > 0 && period !== source.periodAt(superFrame - 1)) station.multiplex.reconfigure();
    source.facBlocks(period, superFrame).forEach((block, index) => {
      station.multiplex.fac(readFac(block)!);
      if (index === 0) station.multiplex.sdc(readSdc(period.sdc.block(superFrame))!);
      const frame = superFrame * source.framesPerSuperFrame + index;
      station.frame(isLost(frame) ? undefined : bytesOf(...source.logicalFrames(frame)), { index });
    });
  }
  return station;
}

const objectsOf = (station) => station.all('object').map(({ object }) => object);

t.test('text, slides and Journaline of several services', async (t) => {
  const song = { text: 'Now: Étude by Nobody', title: 'Étude', artist: 'Nobody' };
  const journaline = {
    title: 'Root',
    pages: [
      { title: 'Table', rows: ['a\tb'] },
      { title: 'Story', text: 'One\nTwo' },
    ],
  };
  const service = [
    { id: '1', label: 'One', payloadSeed: 1, texts: [song, 'أخبار'], textSeconds: 10, slides: [5] },
    { id: '2', label: 'Pages', journaline },
  ];
  for (const [mode, superFrames] of [
    ['B', 25],
    ['E', 60],
  ]) {
    const station = receive({ mode, service, packets: { kbps: 4 } }, superFrames);
    t.match(station.all('text'), [
      { text: song.text },
      { tags: { title: 'Étude', artist: 'Nobody' } },
      { text: 'أخبار', direction: 'rtl' },
    ]);
    const objects = objectsOf(station);
    t.strictSame(objects.find(({ type }) => type === 'slide').body, new Uint8Array(drawSlide(5)));
    t.match(
      objects.filter(({ type }) => type === 'journaline').sort((a, b) => a.id - b.id),
      [{ items: [{ target: 1 }, { target: 2 }] }, { items: [{ label: 'a\tb' }] }, { text: 'One\nTwo' }],
    );
  }
});

t.test('packet FEC brings a slide through losses that otherwise spoil every repetition', async (t) => {
  const slides = (fec) => {
    const description = { service: [{ id: '1', slides: [5] }], packets: { kbps: 2, length: 47, fec } };
    return objectsOf(receive(description, 30, (frame) => frame % 9 === 4)).length;
  };
  t.strictSame([slides(undefined), slides({ rows: 40, columns: 50 })], [0, 1]);
});

t.test('audio runs on through a change of modulation that adds a service', async (t) => {
  const first = { id: '1', label: 'One', programme: { music: 1 }, kbps: 10, audioRateKhz: 12 };
  const reconfiguration = [{ atSeconds: 2.4, qam: 64, service: [first, { id: '2', label: 'Two', payloadSeed: 2 }] }];
  const station = receive({ qam: 16, service: [first], reconfiguration }, 5);
  t.equal(station.audio.filter(Boolean).length, 75);
  t.strictSame(
    station.last('services').services.map(({ label }) => label),
    ['One', 'Two'],
  );
});
