import t from 'tap';
import { Arena } from '../../../firmware/dsp/arena.js';
import { Downconverter } from '../../../firmware/dsp/downconverter.js';
import { Mixer } from '../../../firmware/dsp/mixer.js';
import { allocatePlanes, loadPlanesKernel, toQ15 } from '../../../firmware/dsp/planes.js';
import { fidelityDb, fillRandom, q15mul, q15product, saturate, tone } from '../../support/fixed-point.js';

const arena = new Arena();
const resampler = arena.load(new URL('../../../firmware/dsp/kernels/resampler.wasm', import.meta.url));
const range = (length: number) => [...Array(length).keys()];
const filter = (input, at: number, taps) =>
  saturate(taps.reduce((sum, tap, i) => sum + tap * input[at + i], 8192) >> 14);

t.test('split and join equal their plain references', async (t) => {
  const [pairs, again, { re, im }] = [fillRandom(arena.int16(64), 1), arena.int16(64), allocatePlanes(arena, 32)];
  loadPlanesKernel(arena).split(pairs.byteOffset, re.byteOffset, im.byteOffset, 32);
  t.same([re, im], [pairs.filter((_, i) => i % 2 === 0), pairs.filter((_, i) => i % 2 === 1)]);
  loadPlanesKernel(arena).join(re.byteOffset, im.byteOffset, again.byteOffset, 32);
  t.same(again, pairs);
});

t.test('the mixer equals its plain reference', async (t) => {
  const [pairs, { re, im }] = [fillRandom(arena.int16(400), 2), allocatePlanes(arena, 200)];
  const phasor = (phase: number) => {
    const angle = (2 * Math.PI * ((phase + 2 ** 19) >>> 20)) / 4096;
    return [toQ15(Math.cos(angle)), toQ15(Math.sin(angle))];
  };
  for (const gainShift of [-1, 0, 2]) {
    const step = -987654321;
    const mixer = Object.assign(new Mixer(arena, 2 ** 32), { shiftHz: step, gainShift });
    mixer.process(pairs.byteOffset, re.byteOffset, im.byteOffset, 200);
    const scaled = (i: number) => saturate(Math.floor(pairs[i] * 2 ** gainShift));
    const turn = (n: number) => q15product(...phasor((n & ~7) * step), ...phasor((n & 7) * step));
    t.same(
      range(200).map((n) => [re[n], im[n]]),
      range(200).map((n) => q15product(scaled(2 * n), scaled(2 * n + 1), ...turn(n))),
    );
  }
});

t.test('halving equals its plain reference', async (t) => {
  const [input, taps, output] = [
    fillRandom(arena.int16(200), 3),
    fillRandom(arena.int16(14), 4, 6000),
    arena.int16(80),
  ];
  resampler.halve(input.byteOffset, output.byteOffset, 80, taps.byteOffset, 14);
  t.same(
    [...output],
    range(80).map((n) => filter(input, 2 * n, [...taps])),
  );
});

t.test('interpolation equals its plain reference', async (t) => {
  const [re, im] = [5, 6].map((seed) => fillRandom(arena.int16(200), seed));
  const [taps, to] = [fillRandom(arena.int16(65 * 16), 7, 5000), allocatePlanes(arena, 100)];
  const pointers = [re, im, to.re, to.im].map((plane) => plane.byteOffset);
  resampler.interpolate(...pointers, 100, taps.byteOffset, 16, 4e9, 1, 3e9);
  const plain = (plane) =>
    range(100).map((n) => {
      const position = 4e9 + n * (2 ** 32 + 3e9);
      const row = 16 * (position >>> 26);
      const weight = (i) => taps[row + i] + q15mul(taps[row + 16 + i] - taps[row + i], (position >>> 11) & 0x7fff);
      return filter(plane, Math.floor(position / 2 ** 32), range(16).map(weight));
    });
  t.same([[...to.re], [...to.im]], [plain(re), plain(im)]);
});

function convert(spec, iq: Int16Array, shiftHz = 0, clockPpm = 0): number[] {
  const output: number[] = [];
  const converter = new Downconverter(arena, { maxFrames: 1000, ...spec }, ({ re, im }, frames) => {
    for (let i = 0; i < frames; i++) output.push(re[i], im[i]);
  });
  converter.mixer.shiftHz = shiftHz;
  converter.resampler.clockPpm = clockPpm;
  for (let at = 0, size = 2; at < iq.length; at += size, size = 2 * ((size * 7) % 1531) + 2) {
    converter.process(iq.subarray(at, at + size));
  }
  return output;
}

for (const [inputRateHz, outputRateHz, fixedRatio] of [
  [12001, 12000],
  [12000, 48000],
  [44100, 12000],
  [48000, 12000, true],
  [12000, 12000, true],
  [2400000, 12000],
]) {
  t.test(`from ${inputRateHz} to ${outputRateHz} Hz`, async (t) => {
    const spec = { inputRateHz, outputRateHz, passHz: 5000, fixedRatio };
    const frames = Math.round(inputRateHz / 8);
    // The mixer's step is exact for a shift of a sixteenth of the rate.
    const output = convert(spec, tone(frames, 4900 / inputRateHz - 1 / 16, 20000), inputRateHz / 16);
    t.ok(Math.abs(output.length / 2 - outputRateHz / 8) < 100, 'the length is kept');
    t.ok(
      fidelityDb(output, tone(outputRateHz, 4900 / outputRateHz, 20000), 400) > 45,
      'a tone keeps its level and time',
    );
    for (const aliasHz of [7100, 16000, 21000].filter((hz) => hz < inputRateHz / 2)) {
      const alias = convert(spec, tone(frames, aliasHz / inputRateHz, 20000)).slice(400);
      t.ok(Math.max(...alias) < 20, `${aliasHz} Hz is 60 dB down`);
    }
  });
}

t.test('a fast sample clock is corrected', async (t) => {
  const spec = { inputRateHz: 12000, outputRateHz: 12000, passHz: 5000 };
  const output = convert(spec, tone(6000, 3000 / 12006, 20000), 0, 500);
  t.ok(fidelityDb(output, tone(6000, 3000 / 12000, 20000), 100) > 55);
});
