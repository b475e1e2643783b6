/** The command on other people's DRM signals, against what the Dream receiver made of them. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { audioMatch } from '../../../support/audio-match.js';
import { readRecording } from '../../../support/recordings.js';
import { needsSignals, readSignal, signalFacts, signalPath } from '../../../support/signals.js';
import { scratch, skywave } from '../../../support/skywave.js';

const folder = scratch(t);
const wav = join(folder, 'out.wav');
const decode = (name: string, ...flags: string[]) => skywave(['decode', signalPath(`drm/${name}`), '--json', ...flags]);
const reference = (name: string) => signalPath(`drm/${name.replace(/\.\w+$/, '')}.ref.flac`);

/** The share of Dream's logical frames, start-up apart, that we got bit for bit. */
function frameMatch(name: string, events): number {
  const ours = new Set(events.filter(({ event }) => event === 'frame').map(({ hex }) => hex));
  const lines = readSignal(`drm/${name.replace(/\.\w+$/, '')}.bits.txt.gz`)
    .toString()
    .split('\n');
  const dreams = lines.filter((line) => line.startsWith('STR0')).slice(8);
  return dreams.filter((line) => ours.has(line.split(/\s+/)[2].toLowerCase())).length / dreams.length;
}

t.test('Radio Kuwait plays', needsSignals, async (t) => {
  const name = 'kuwait-15110-B-10k.au';
  const { status, summary, events } = decode(name, '--wav', wav, '--frames');
  t.equal(status, 0);
  t.match(summary, { event: 'summary', bearer: 'drm', selected: '001001', services: [{ label: 'DRM_radio_kuwait' }] });
  t.ok(summary.audioFrames.good >= 726, `${summary.audioFrames.good} good frames`);
  t.ok(summary.firstAudioSeconds <= 3, `first sound at ${summary.firstAudioSeconds} s`);
  t.equal(frameMatch(name, events), 1);
  const match = audioMatch(wav, reference(name));
  t.ok(match > 0.98, `the audio correlates ${match} with Dream's`);
  const { good, bad } = summary.audioFrames;
  t.equal(readRecording(wav).iq.length / 2, (good + bad) * 1920, 'every frame keeps its 40 ms');
  t.equal(events.findLast(({ event }) => event === 'time').utc, '2019-11-16T12:04:00.000Z');
});

t.test('All India Radio plays either service, and gives its Journaline pages', needsSignals, async (t) => {
  const name = 'delhi-828-A-9k.wav';
  const { dream } = signalFacts('drm')[name];
  const { summary, events } = decode(name, '--wav', wav, '--frames');
  t.match(
    summary.services,
    dream.services.map(({ id, label, type }) => ({ id, label, kind: type })),
  );
  t.match(summary, { selected: 'F25001', services: [{ codec: 'xHE-AAC' }] });
  t.ok(summary.audioFrames.good >= 238, `${summary.audioFrames.good} good frames`);
  t.ok(summary.firstAudioSeconds <= 4.5, `first sound at ${summary.firstAudioSeconds} s`);
  t.equal(frameMatch(name, events), 1);
  const match = audioMatch(wav, reference(name));
  // xHE-AAC fills hisses with random noise, which differs with the frame that a decoder starts on.
  t.ok(match > 0.95, `the audio correlates ${match} with Dream's`);
  for (const { id, title, items } of dream.journaline) {
    t.match(
      events.find((event) => event.type === 'journaline' && event.id === id),
      { title, items: items.map((label) => ({ label })) },
    );
  }
  const other = decode(name, '--service', 'air fm rainbow').summary;
  t.equal(other.selected, 'F25003');
  t.ok(other.audioFrames.good >= 235);
  t.match(decode(name, '--service', 'BBC'), { status: 1, stderr: /no service "BBC": choose from F25001/ });
});

t.test('signals from the Dream and gr-drm transmitters give label, text and audio', needsSignals, async (t) => {
  const facts = Object.entries(signalFacts('drm')).filter(
    ([name]) => /^(dream|grdrm-B)/.test(name) && existsSync(reference(name)),
  );
  t.equal(facts.length, 10);
  for (const [name, { dream }] of facts) {
    const { summary, events } = decode(name, '--wav', wav);
    t.equal(summary.services[0].label, dream.services[0].label, name);
    t.equal(events.find(({ event }) => event === 'text').text, dream.text[0].replaceAll('\0', ''), name);
    t.ok(summary.audioFrames.good >= 0.95 * dream.audio_frames.good, name);
    t.ok(audioMatch(wav, reference(name)) > 0.95, name);
  }
});

t.test('a slide is saved byte for byte', needsSignals, async (t) => {
  const { status, events } = decode('dream-B-10k-16qam-short-slideshow.flac', '--objects', join(folder, 'objects'));
  const { path } = events.find(({ type }) => type === 'slide');
  t.equal(status, 0);
  t.same([path, readFileSync(path)], [join(folder, 'objects/slide.png'), readSignal('drm/slide.png')]);
});

t.test('an MDI capture plays, and so does the RSCI made from it', needsSignals, async (t) => {
  const rsci = join(folder, 'monitor');
  const { summary } = decode('air-bangalore-mdi.ff', '--rsci', rsci);
  t.same(
    summary.services.map(({ label }) => label),
    ['CHINEESE', 'RAAGAM /TIBETIAN'],
  );
  t.ok(summary.audioFrames.good >= 970);
  t.same(
    skywave(['decode', '-', '--json'], { input: readFileSync(rsci) }).summary.audioFrames.good,
    summary.audioFrames.good,
  );
});

t.test('mode E plays', needsSignals, async (t) => {
  const { summary, events } = decode('grdrm-E-4qam.flac');
  t.equal(summary.services[0].label, 'gr-drm E 4QAM');
  t.equal(events.find(({ event }) => event === 'text').text, 'Mode E test text');
  t.ok(summary.audioFrames.good >= 80);
});
