import { Arena } from '../../firmware/dsp/arena.js';
import { Downconverter } from '../../firmware/dsp/downconverter.js';
import { bestLikeness, likeness } from './likeness.js';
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

/** How well our sound correlates with a reference after its first two seconds, at the best single lag within ±6 s. */
export function audioMatch(ourPath: string, referencePath: string): number {
  const [reference, ours] = [lowBand(referencePath), lowBand(ourPath)];
  const middle = reference.length >> 1;
  const from = Math.max(0, middle - 6 * RATE_HZ);
  const excerpt = reference.subarray(middle, middle + RATE_HZ);
  const lag = from + bestLikeness(excerpt, ours.subarray(from, middle + 7 * RATE_HZ), 23).offset - middle;
  const start = Math.max(2 * RATE_HZ, -lag);
  return likeness(reference.subarray(start, ours.length - lag), ours, start + lag);
}
