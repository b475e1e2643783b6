import { largestLane, productIm, productRe, zipHigh, zipLow } from './lib/lanes';

/** A butterfly can grow a component by 2√2, so a pass needs its input below 2^15 / 2√2. */
const SAFE_PEAK = 11580;

function widen(peak: v128, a: v128, b: v128): v128 {
  return i16x8.max_u(peak, i16x8.max_u(i16x8.abs(a), i16x8.abs(b)));
}

function peakOf(re: usize, im: usize, bytes: usize): i32 {
  let peak = i16x8.splat(0);
  for (let at: usize = 0; at < bytes; at += 16)
    peak = inline.always(widen(peak, v128.load(re + at), v128.load(im + at)));
  return largestLane(peak);
}

function copyShifted(from: usize, to: usize, bytes: usize, shift: i32): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, i16x8.shl(v128.load(from + at), shift));
}

/** Stores sums and differences in alternate runs of `run` bytes, which is what sorts a Stockham transform. */
function storeRuns(plane: usize, at: usize, run: usize, sum: v128, difference: v128): void {
  const to = plane + 2 * at;
  if (run >= 16) {
    v128.store(to - (at & (run - 1)), sum);
    v128.store(to - (at & (run - 1)) + run, difference);
  } else if (run === 8) {
    v128.store(to, i64x2.shuffle(sum, difference, 0, 2));
    v128.store(to, i64x2.shuffle(sum, difference, 1, 3), 16);
  } else if (run === 4) {
    v128.store(to, i32x4.shuffle(sum, difference, 0, 4, 1, 5));
    v128.store(to, i32x4.shuffle(sum, difference, 2, 6, 3, 7), 16);
  } else {
    v128.store(to, inline.always(zipLow(sum, difference)));
    v128.store(to, inline.always(zipHigh(sum, difference)), 16);
  }
}

/** One radix-2 pass on input divided by 2^shift. Returns the peak of its output. */
function pass(
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  twiddles: usize,
  half: usize,
  run: usize,
  shift: i32,
): i32 {
  const scale = i16x8.splat(<i16>(32768 >> shift));
  let peak = i16x8.splat(0);
  for (let at: usize = 0; at < half; at += 16) {
    let aRe = v128.load(re + at);
    let aIm = v128.load(im + at);
    let bRe = v128.load(re + half + at);
    let bIm = v128.load(im + half + at);
    if (shift > 0) {
      aRe = i16x8.q15mulr_sat_s(aRe, scale);
      aIm = i16x8.q15mulr_sat_s(aIm, scale);
      bRe = i16x8.q15mulr_sat_s(bRe, scale);
      bIm = i16x8.q15mulr_sat_s(bIm, scale);
    }
    const sumRe = i16x8.add(aRe, bRe);
    const sumIm = i16x8.add(aIm, bIm);
    const lessRe = i16x8.sub(aRe, bRe);
    const lessIm = i16x8.sub(aIm, bIm);
    const cos = v128.load(twiddles + at);
    const sin = v128.load(twiddles + half + at);
    const turnedRe = inline.always(productRe(lessRe, lessIm, cos, sin));
    const turnedIm = inline.always(productIm(lessRe, lessIm, cos, sin));
    peak = inline.always(widen(inline.always(widen(peak, sumRe, sumIm)), turnedRe, turnedIm));
    inline.always(storeRuns(toRe, at, run, sumRe, turnedRe));
    inline.always(storeRuns(toIm, at, run, sumIm, turnedIm));
  }
  return largestLane(peak);
}

/** Transforms `size` points in place, and returns the exponent of the result. `scratch` holds two planes. */
export function transform(re: usize, im: usize, scratch: usize, twiddles: usize, size: i32): i32 {
  const bytes = <usize>size * 2;
  let peak = peakOf(re, im, bytes);
  let exponent = 0;
  for (; peak > 0 && 2 * peak <= SAFE_PEAK; peak *= 2) exponent--;

  // Passes go back and forth, so start on the side that makes the last one end in place.
  const odd = (ctz(size) & 1) === 1;
  let fromRe = odd ? scratch : re;
  let fromIm = odd ? scratch + bytes : im;
  copyShifted(re, fromRe, bytes, -exponent);
  copyShifted(im, fromIm, bytes, -exponent);

  for (let run: usize = 2; run < bytes; run *= 2, twiddles += bytes) {
    const toRe = fromRe === re ? scratch : re;
    const toIm = fromRe === re ? scratch + bytes : im;
    const shift = i32(peak > SAFE_PEAK) + i32(peak > 2 * SAFE_PEAK);
    peak = pass(fromRe, fromIm, toRe, toIm, twiddles, bytes / 2, run, shift);
    exponent += shift;
    fromRe = toRe;
    fromIm = toIm;
  }
  return exponent;
}
