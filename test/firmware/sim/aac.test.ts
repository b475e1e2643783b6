import t from 'tap';
import { AudioDecoder } from '../../../firmware/audio/audio-decoder.js';
import { concatenate } from '../../../firmware/data/fields.js';
import { AacEncoder } from '../../../firmware/sim/aac/encoder.js';
import { openProgramme } from '../../../firmware/sim/programmes/programme.js';
import { Random } from '../../../firmware/sim/random.js';
import { bestLikeness, channelOf, likeness, listen } from '../../support/likeness.js';
import { needsSignals, signalPath } from '../../support/signals.js';

/** SDC entity 9, or an AudioSpecificConfig for frames of 960 samples. */
function formatOf({ syntax, rateHz, channels }) {
  const index = { 48_000: 3, 32_000: 5, 16_000: 8 }[rateHz];
  const config =
    syntax === 'drm'
      ? [(channels === 2 ? 0x10 : 0) | { 12_000: 1, 24_000: 3, 48_000: 5 }[rateHz], 0]
      : [0x10 | (index >> 1), (index << 7) | (channels << 3) | 4];
  const transport = syntax === 'drm' ? 'drm' : 'mpeg4';
  return { codec: 'AAC', transport, config: Uint8Array.from(config), frameSeconds: 960 / rateHz } as const;
}

/** Through FDK. `sizeOf` gives each frame's bytes, and `padOf` its PAD. */
async function roundTrip(programme, settings, frames: number, sizeOf, padOf?) {
  const encoder = new AacEncoder(programme, settings);
  const decoder = new AudioDecoder((message) => t.fail(message));
  const pieces: Uint8Array[] = [];
  let good = 0;
  for (let index = 0; index < frames; index++) {
    const bytes = sizeOf(index);
    const frame =
      settings.syntax === 'drm' ? encoder.drmFrame(index, bytes) : encoder.plainFrame(index, bytes, padOf?.(index));
    const sound = await decoder.decode(formatOf(settings), frame);
    good += Number(sound?.state === 'good' && frame.length === bytes);
    if (sound) pieces.push(new Uint8Array(sound.samples.slice().buffer));
  }
  decoder.reset();
  return { good, stereo: new Int16Array(concatenate(pieces).buffer) };
}

/** The worse of the two sides, over three seconds. */
async function fidelity(t, programme, settings, kbps: number) {
  const frames = Math.ceil((4 * settings.rateHz) / 960);
  const { good, stereo } = await roundTrip(programme, settings, frames, () =>
    Math.floor((125 * kbps * 960) / settings.rateHz),
  );
  t.equal(good, frames, 'every frame decodes');
  const source = listen(programme, 0.25, 3.25);
  if (settings.channels === 1)
    for (let i = 0; i < source.length; i += 2) source[i] = source[i + 1] = (source[i] + source[i + 1]) / 2;
  const heard = stereo.slice(2 * 24_000, 2 * 168_000);
  const { offset } = bestLikeness(channelOf(heard), channelOf(source), 293);
  return Math.min(...[0, 1].map((side) => likeness(channelOf(heard, side), channelOf(source, side), offset)));
}

for (const [syntax, rateHz, channels, kbps, least] of [
  ['drm', 24_000, 1, 20, 0.99],
  ['drm', 24_000, 2, 20, 0.99],
  ['drm', 12_000, 1, 6, 0.95],
  ['drm', 48_000, 2, 96, 0.999],
  ['plain', 48_000, 2, 64, 0.995],
  ['plain', 32_000, 1, 20, 0.99],
] as const) {
  t.test(`FDK plays music in ${syntax} syntax at ${rateHz} Hz, ${channels} channels and ${kbps} kbit/s`, async (t) => {
    const found = await fidelity(t, openProgramme({ music: 2 }), { syntax, rateHz, channels }, kbps);
    t.ok(found >= least, `correlation ${found}`);
  });
}

t.test('speech at 20 kbit/s correlates at least 0.95 with its source', needsSignals, async (t) => {
  const speech = openProgramme({ file: signalPath('drm/speech-source.flac') });
  const found = await fidelity(t, speech, { syntax: 'drm', rateHz: 24_000, channels: 1 }, 20);
  t.ok(found >= 0.95, `correlation ${found}`);
});

t.test('any sound gives frames that decode, at any size and with any PAD', async (t) => {
  const random = new Random(1);
  const sounds = [
    () => 0,
    () => 1,
    () => random.uniform(-1, 1),
    () => random.uniform(-1e-4, 1e-4),
    (i: number) => (i % 997 === 0 ? 1 : 0),
    (i: number) => Math.sign(Math.sin(i / 50)),
    (i: number) => Math.sin(i * 0.7) + random.uniform(-1e-4, 1e-4),
  ];
  const programme = {
    read(startFrame: number, stereo: Float32Array) {
      const sound = sounds[(startFrame >> 13) % sounds.length];
      for (let i = 0; i < stereo.length; i++) stereo[i] = sound(2 * startFrame + i);
    },
  };
  for (const [syntax, rateHz] of [
    ['drm', 12_000],
    ['drm', 48_000],
    ['plain', 16_000],
    ['plain', 48_000],
  ]) {
    for (const channels of [1, 2]) {
      const padBytes = Array.from({ length: 200 }, () =>
        syntax === 'plain' ? random.integer(2) * random.integer(300) : 0,
      );
      const sizeOf = (index: number) => padBytes[index] + Math.round(16 * 45 ** random.uniform());
      const { good } = await roundTrip(programme, { syntax, rateHz, channels }, 200, sizeOf, (index) =>
        random.bytes(padBytes[index]),
      );
      t.equal(good, 200, `${syntax}, ${rateHz} Hz, ${channels} channels`);
    }
  }
});

t.test('a frame does not depend on the frames before it', async (t) => {
  const open = () => new AacEncoder(openProgramme({ music: 1 }), { rateHz: 24_000, channels: 2 });
  const running = open();
  const frames = [7, 8, 9].map((index) => running.drmFrame(index, 100));
  t.same(open().drmFrame(9, 100), frames[2]);
});
