/** Arithmetic on planes of 16-bit samples or cells. Counts are rounded up to a multiple of eight. */
import { laneSum, productIm, productRe, zipHigh, zipLow } from '../../../../dsp/kernels/lib/lanes';

/** Two soft values may add up in one slot of the Viterbi decoder, which takes 511. */
const SOFT_LIMIT: i16 = 255;

function addWide(sum: v128, terms: v128): v128 {
  return i64x2.add(sum, i64x2.add(i64x2.extend_low_i32x4_s(terms), i64x2.extend_high_i32x4_s(terms)));
}

/** The exact sum of a × conj(b), as two 64-bit integers at `result`. */
export function correlate(aRe: usize, aIm: usize, bRe: usize, bIm: usize, count: i32, result: usize): void {
  let re = i64x2.splat(0);
  let im = i64x2.splat(0);
  let imLess = i64x2.splat(0);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const ar = v128.load(aRe + at);
    const ai = v128.load(aIm + at);
    const br = v128.load(bRe + at);
    const bi = v128.load(bIm + at);
    re = inline.always(addWide(re, i32x4.dot_i16x8_s(ar, br)));
    re = inline.always(addWide(re, i32x4.dot_i16x8_s(ai, bi)));
    im = inline.always(addWide(im, i32x4.dot_i16x8_s(ai, br)));
    imLess = inline.always(addWide(imLess, i32x4.dot_i16x8_s(ar, bi)));
  }
  im = i64x2.sub(im, imLess);
  v128.store(result, i64x2.add(i64x2.shuffle(re, im, 0, 2), i64x2.shuffle(re, im, 1, 3)));
}

/** a × b in Q15, saturated. */
export function multiply(aRe: usize, aIm: usize, bRe: usize, bIm: usize, re: usize, im: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const ar = v128.load(aRe + at);
    const ai = v128.load(aIm + at);
    const br = v128.load(bRe + at);
    const bi = v128.load(bIm + at);
    v128.store(re + at, inline.always(productRe(ar, ai, br, bi)));
    v128.store(im + at, inline.always(productIm(ar, ai, br, bi)));
  }
}

/** The squared magnitudes, as unsigned 32-bit integers. */
export function power(re: usize, im: usize, result: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const low = inline.always(zipLow(v128.load(re + at), v128.load(im + at)));
    const high = inline.always(zipHigh(v128.load(re + at), v128.load(im + at)));
    v128.store(result + 2 * at, i32x4.dot_i16x8_s(low, low));
    v128.store(result + 2 * at, i32x4.dot_i16x8_s(high, high), 16);
  }
}

/** (a × b + c × d) / 2^shift × gain, within the soft limit. */
function softSum(a: v128, b: v128, c: v128, d: v128, shift: i32, gainQ15: v128): v128 {
  const low = i32x4.dot_i16x8_s(inline.always(zipLow(a, c)), inline.always(zipLow(b, d)));
  const high = i32x4.dot_i16x8_s(inline.always(zipHigh(a, c)), inline.always(zipHigh(b, d)));
  const scaled = i16x8.q15mulr_sat_s(i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift)), gainQ15);
  return i16x8.max_s(i16x8.min_s(scaled, i16x8.splat(SOFT_LIMIT)), i16x8.splat(-SOFT_LIMIT));
}

/** Differential detection: a × conj(b) / 2^shift × gain, with each part clipped to ±255. */
export function detect(
  aRe: usize,
  aIm: usize,
  bRe: usize,
  bIm: usize,
  re: usize,
  im: usize,
  count: i32,
  shift: i32,
  gainQ15: i32,
): void {
  const gain = i16x8.splat(<i16>gainQ15);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const ar = v128.load(aRe + at);
    const ai = v128.load(aIm + at);
    const br = v128.load(bRe + at);
    const bi = v128.load(bIm + at);
    v128.store(re + at, inline.always(softSum(ar, br, ai, bi, shift, gain)));
    v128.store(im + at, inline.always(softSum(ai, br, ar, i16x8.sub_sat_s(i16x8.splat(0), bi), shift, gain)));
  }
}

/** Adds soft cells, each turned back by its nearest QPSK point (times √2), to two 32-bit sums at `result`. */
export function addResiduals(re: usize, im: usize, count: i32, result: usize): void {
  const one = i16x8.splat(1);
  let along = i32x4.splat(0);
  let across = i32x4.splat(0);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const x = v128.load(re + at);
    const y = v128.load(im + at);
    const xSign = v128.or(i16x8.shr_s(x, 15), one);
    const ySign = v128.or(i16x8.shr_s(y, 15), one);
    along = i32x4.add(along, i32x4.add(i32x4.dot_i16x8_s(x, xSign), i32x4.dot_i16x8_s(y, ySign)));
    across = i32x4.add(across, i32x4.sub(i32x4.dot_i16x8_s(y, xSign), i32x4.dot_i16x8_s(x, ySign)));
  }
  store<i32>(result, load<i32>(result) + laneSum(along));
  store<i32>(result, load<i32>(result, 4) + laneSum(across), 4);
}

/** Takes the cells that the 16-bit `order` names: first all their real parts, then all the imaginary ones. */
export function deinterleave(re: usize, im: usize, order: usize, soft: usize, count: i32): void {
  const bytes = <usize>count * 2;
  for (let at: usize = 0; at < bytes; at += 2) {
    const from = <usize>load<u16>(order + at) * 2;
    store<i16>(soft + at, load<i16>(re + from));
    store<i16>(soft + bytes + at, load<i16>(im + from));
  }
}
