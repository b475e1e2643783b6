/** Measures what came out of the loudspeaker against the programme that was sent. Shares no code with the playout. */
import { FloatFft } from '../../firmware/sim/fft.js';

const RATE = 48_000;
/** Below -66 dBFS, sound counts as absent. */
const SILENT = 16;

export function firstSoundSeconds(stereo: Int16Array): number {
  const at = stereo.findIndex((sample) => Math.abs(sample) > SILENT);
  return at < 0 ? Infinity : at / 2 / RATE;
}

/** The silences of at least `leastMs` after the first sound. */
export function gapsIn(stereo: Int16Array, leastMs = 20): { seconds: number; ms: number }[] {
  const gaps = [];
  let last = Infinity;
  for (let frame = 0; frame <= stereo.length / 2; frame++) {
    if (Math.abs(stereo[2 * frame]) <= SILENT && Math.abs(stereo[2 * frame + 1]) <= SILENT) continue;
    if (frame - last > 48 * leastMs) gaps.push({ seconds: last / RATE, ms: (frame - last) / 48 });
    last = frame;
  }
  return gaps;
}

/** After the first fade-in. */
export function longestGapMs(stereo: Int16Array): number {
  const start = 2 * Math.round(RATE * (firstSoundSeconds(stereo) + 0.05));
  return gapsIn(stereo.subarray(start), 0.5).reduce((most, { ms }) => Math.max(most, ms), 0);
}

/** Comparisons are made at 12 kHz. */
const STRIDE = 4;

/** The mono sound from about 0.5 to 2.5 kHz, where every system is faithful. */
function whiten(stereo: ArrayLike<number>, scale: number): Float32Array {
  const sums = new Float32Array(Math.floor(stereo.length / 2 / STRIDE));
  for (let at = 0; at < 2 * STRIDE * sums.length; at++) sums[Math.floor(at / (2 * STRIDE))] += scale * stereo[at];
  return sums
    .subarray(5)
    .map((last, at) => sums[at] + sums[at + 1] + sums[at + 2] - sums[at + 3] - sums[at + 4] - last);
}

const transforms = new Map<number, FloatFft>();

/** The products of `needle` with `haystack`, for each lag. Both go through one transform, as its two parts. */
function correlate(needle: Float32Array, haystack: Float32Array): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(haystack.length));
  const fft = transforms.get(size) ?? new FloatFft(size, 'forward');
  transforms.set(size, fft);
  const { data } = fft;
  data.fill(0);
  haystack.forEach((value, at) => (data[2 * at] = value));
  needle.forEach((value, at) => (data[2 * ((size - at) % size) + 1] = value));
  fft.run();
  // The square of h + jn has 2 h * n as its imaginary part.
  for (let at = 0; at < data.length; at += 2) {
    const [re, im] = [data[at], data[at + 1]];
    data[at] = re * re - im * im;
    data[at + 1] = -2 * re * im;
  }
  fft.run();
  return new Float64Array(haystack.length - needle.length).map((_, lag) => -data[2 * lag + 1] / (2 * size));
}

/** How far the output at `seconds` lags the programme, and how well and how loud it fits there. */
export function locate(
  stereo: Int16Array,
  seconds: number,
  programme,
  [leastLag, mostLag] = [0, 8],
  windowSeconds = 0.4,
) {
  const from = Math.round(seconds * RATE);
  const frames = Math.round(windowSeconds * RATE);
  const needle = whiten(stereo.subarray(2 * from, 2 * (from + frames)), 1 / 32768);
  const reach = Math.round(mostLag * RATE);
  const sent = new Float32Array(2 * (Math.round((mostLag - leastLag) * RATE) + frames));
  programme.read(from - reach, sent);
  const haystack = whiten(sent, 1);
  const powerOf = (samples: Float32Array) => samples.reduce((sum, value) => sum + value * value, 0);
  const needlePower = powerOf(needle);
  let power = powerOf(haystack.subarray(0, needle.length));
  let best = { lagMs: NaN, score: 0, gain: 0 };
  const products = correlate(needle, haystack);
  products.forEach((product, lag) => {
    // A held note has many peaks of nearly the same height, so each is judged by its top, between the samples.
    const sign = Math.sign(product);
    const [before, middle, after] = [sign * products[lag - 1], sign * product, sign * products[lag + 1]];
    const shift = middle > before && middle >= after ? (after - before) / (2 * (2 * middle - before - after)) : 0;
    const score = (middle + (shift && (shift * (after - before)) / 4)) / Math.sqrt(needlePower * power);
    if (needlePower > 0 && score > best.score) {
      best = { lagMs: (reach - STRIDE * (lag + shift)) / 48, score, gain: product / power };
    }
    power += haystack[lag + needle.length] ** 2 - haystack[lag] ** 2;
  });
  return best;
}
