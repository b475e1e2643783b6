/** The codec libraries are not ours, and get whatever a station sends with good CRCs. */
import t from 'tap';
import { AudioDecoder } from '../../../firmware/audio/audio-decoder.js';
import { readAudioParameters } from '../../../firmware/bearers/dab/service/super-frame.js';
import { AacEncoder } from '../../../firmware/sim/aac/encoder.js';
import { openProgramme } from '../../../firmware/sim/programmes/programme.js';
import { Random } from '../../../firmware/sim/random.js';
import { fc, holdsInTime } from '../../support/property.js';
import { createCoding } from '../../../firmware/bearers/drm/multiplex/audio/coding.js';
import { readSdc } from '../../../firmware/bearers/drm/multiplex/sdc.js';
import { entity, sdcBlock } from '../bearers/drm/multiplex/station.js';

const music = openProgramme({ music: 1 });
const [MONO, STEREO] = [1, 2].map((channels) => {
  const encoder = new AacEncoder(music, { rateHz: 24_000, channels });
  const frames = (encode) => Array.from({ length: 6 }, (_, index) => encode(100 + index));
  return { drm: frames((index) => encoder.drmFrame(index, 120)), plain: frames((i) => encoder.plainFrame(i, 120)) };
});
const goodFrames = { DRM: 0, 'xHE-AAC': 0, 'DAB+': 0, MP2: 0 };

/** A few bytes are changed, or all that follow some place. */
function damaged(frame: Uint8Array, random: Random, spared = 0): Uint8Array {
  const from = spared + random.integer(frame.length - spared);
  const share = [0.02, 0.2, 1][random.integer(3)];
  return frame.map((byte, at) => (at >= from && random.uniform() < share ? random.uint32() : byte));
}

/** Whether each frame gave at most one frame's worth of sound, whatever the library made of it. */
async function survives(kind: string, format, frames: Uint8Array[]): Promise<boolean> {
  if (!format) return true;
  const decoder = new AudioDecoder(() => undefined);
  let bounded = true;
  for (const bytes of frames) {
    const sound = await decoder.decode(format, bytes);
    if (sound?.state === 'good') goodFrames[kind]++;
    bounded &&= !sound || Math.abs(sound.samples.length / 96_000 / format.frameSeconds - 1) < 0.5;
  }
  decoder.reset();
  return bounded;
}

/** The format that the receiver takes from an audio information entity. */
function drmFormat(fields: string, config: ArrayLike<number> = []) {
  const [audio] = readSdc(sdcBlock(entity(9, `0:4 ${fields} 0:8`, config)))!.entities;
  return audio && createCoding(audio, false)?.format;
}

const seeds = fc.nat().map((seed) => new Random(seed));

await holdsInTime(
  t,
  'DRM AAC with a good CRC, in every mode',
  fc.asyncProperty(seeds, fc.nat(1), fc.nat(2), (random, sbr, mode) => {
    const frames = (mode === 2 ? STEREO : MONO).drm.map((frame) => damaged(frame, random));
    // The CRC covers as much as the library takes for side information, so one frame comes with every value of it.
    const odd = damaged(frames[0], random);
    const withEachCrc = Array.from({ length: 256 }, (_, crc) => odd.with(0, crc));
    return survives('DRM', drmFormat(`0:2 ${sbr}:1 ${mode}:2 3:3`), [...frames, ...withEachCrc, ...frames]);
  }),
  30,
);

await holdsInTime(
  t,
  'xHE-AAC with any static configuration',
  fc.asyncProperty(seeds, fc.constantFrom(0, 2), fc.nat(7), (random, mode, rate) => {
    const sparse = (length: number) => random.bytes(length).map((byte) => byte & random.uint32() & random.uint32());
    const format = drmFormat(`3:2 0:1 ${mode}:2 ${rate}:3`, random.bytes(1 + random.integer(8)));
    // The first bit makes a frame independent of those before.
    const frames = Array.from({ length: 20 }, () => sparse(2 + random.integer(200)).map((b, i) => (i ? b : b | 0x80)));
    return survives('xHE-AAC', format, frames);
  }),
);

await holdsInTime(
  t,
  'DAB+ access units, under any audio parameters',
  fc.asyncProperty(seeds, fc.nat(255), (random, parameters) => {
    const frames = (parameters & 0x10 ? STEREO : MONO).plain.map((frame) => damaged(frame, random));
    return survives('DAB+', readAudioParameters(parameters).format, [...frames, random.bytes(200), ...frames]);
  }),
);

await holdsInTime(
  t,
  'MP2 frames with a good header',
  fc.asyncProperty(seeds, (random) => {
    const frames = Array.from({ length: 5 }, () => Uint8Array.of(0xff, 0xfd, 0x44, ...random.bytes(189)));
    return survives(
      'MP2',
      { codec: 'MP2', transport: 'mpeg1', config: new Uint8Array(0), frameSeconds: 0.024 },
      frames,
    );
  }),
  20,
);

for (const [kind, count] of Object.entries(goodFrames))
  t.ok(count > 10, `${count} ${kind} frames were decoded in full`);
