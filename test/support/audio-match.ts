import { Arena } from '../../firmware/dsp/arena.js';
import { Downconverter } from '../../firmware/dsp/downconverter.js';
import { readRecording } from './recordings.js';

const RATE_HZ = 8000;

/** A sound file below 3.5 kHz, as mono at 8 kHz. */
function lowBand(path: string): Float64Array {
  const { rateHz, iq } = readRecording(path, { keepLevel: true });
  const mono: number[] = [];
  const spec = { inputRateHz: rateHz, outputRateHz: RATE_HZ, passHz: 3500, maxFrames: 4096 };
  new Downconverter(new Arena(), spec, ({ re, im }, frames) => {
    for (let i = 0; i < frames; i++) mono.push(re[i] + im[i]);
  }).process(iq);
  return Float64Array.from(mono);
}

function correlation(a: Float64Array, b: Float64Array, lag: number, from: number, to: number, stride = 1): number {
  let [ab, aa, bb] = [0, 1, 1];
  for (let i = Math.max(from, -lag); i < Math.min(to, b.length - lag); i += stride) {
    ab += a[i] * b[i + lag];
    aa += a[i] ** 2;
    bb += b[i + lag] ** 2;
  }
  return ab / Math.sqrt(aa * bb);
}

/** How well our sound correlates with a reference after its first two seconds, at the best single lag within ±6 s. */
export function audioMatch(ourPath: string, referencePath: string): number {
  const [reference, ours] = [lowBand(referencePath), lowBand(ourPath)];
  const middle = reference.length >> 1;
  let best = { lag: 0, score: -1 };
  for (let lag = Math.max(-6 * RATE_HZ, -middle); lag < Math.min(6 * RATE_HZ, ours.length - middle - RATE_HZ); lag++) {
    const score = correlation(reference, ours, lag, middle, middle + RATE_HZ, 17);
    if (score > best.score) best = { lag, score };
  }
  return correlation(reference, ours, best.lag, 2 * RATE_HZ, reference.length);
}
