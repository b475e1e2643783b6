/** Work on the cells of a symbol. A cell is a pair of 16 bits, real part first; strides are in cells. */
import { zipHigh, zipLow } from '../../../../dsp/kernels/lib/lanes';

/** The weight of a soft cell stays below this, so that the demapper's products fit in 32 bits. */
const SOFT_LIMIT = 1 << 20;

function pair(low: i32, high: i32): v128 {
  return i32x4.splat((low & 0xffff) | (high << 16));
}

/** (re, im) becomes (-im, re), so that a dot product with it gives the imaginary part of a·conj(b). */
function timesJ(cells: v128): v128 {
  return i16x8.mul(i16x8.shuffle(cells, cells, 1, 0, 3, 2, 5, 4, 7, 6), i16x8(-1, 1, -1, 1, -1, 1, -1, 1));
}

function rounded(values: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(values, i32x4.splat((1 << shift) >> 1)), shift);
}

/** Four cells of a·conj(b) / 2^shift, saturated. */
function conjugateProduct(a: v128, b: v128, shift: i32): v128 {
  const re = inline.always(rounded(i32x4.dot_i16x8_s(a, b), shift));
  const im = inline.always(rounded(i32x4.dot_i16x8_s(a, inline.always(timesJ(b))), shift));
  return inline.always(zipLow(i16x8.narrow_i32x4_s(re, re), i16x8.narrow_i32x4_s(im, im)));
}

/** Makes cells of two planes, multiplied by (cos - j·sin) / 2^shift. */
export function pick(re: usize, im: usize, count: i32, cos: i32, sin: i32, shift: i32, to: usize): void {
  const turn = pair(cos, sin);
  for (let at: usize = 0; at < <usize>count * 2; at += 16, to += 32) {
    const first = v128.load(re + at);
    const second = v128.load(im + at);
    v128.store(to, inline.always(conjugateProduct(inline.always(zipLow(first, second)), turn, shift)));
    v128.store(to, inline.always(conjugateProduct(inline.always(zipHigh(first, second)), turn, shift)), 16);
  }
}

/** Four cells, `step` bytes apart. */
function spaced(cells: usize, step: usize): v128 {
  const two = v128.load32_lane(cells + step, v128.load32_splat(cells), 1);
  return v128.load32_lane(cells + 3 * step, v128.load32_lane(cells + 2 * step, two, 2), 3);
}

/** Multiplies every `stride`-th cell by the conjugate of its Q13 reference, and so takes the modulation off. */
export function strip(cells: usize, stride: i32, references: usize, count: i32, to: usize): void {
  for (let at: usize = 0; at < <usize>count * 4; at += 16, cells += 16 * stride) {
    const four = inline.always(spaced(cells, 4 * stride));
    v128.store(to + at, inline.always(conjugateProduct(four, v128.load(references + at), 13)));
  }
}

function storeMean(to: usize, sum: i64, count: i32): void {
  store<i32>(to, <i32>max<i64>(min<i64>(sum / count, i32.MAX_VALUE), -i32.MAX_VALUE));
}

/** Writes four means of 32 bits: the real and imaginary parts of a·conj(b), |a - b|² and |a|². */
export function compare(a: usize, b: usize, count: i32, means: usize): void {
  let re: i64 = 0;
  let im: i64 = 0;
  let powerA: i64 = 0;
  let powerB: i64 = 0;
  for (const end = a + 4 * count; a < end; a += 4, b += 4) {
    const aRe = <i64>load<i16>(a);
    const aIm = <i64>load<i16>(a, 2);
    const bRe = <i64>load<i16>(b);
    const bIm = <i64>load<i16>(b, 2);
    re += aRe * bRe + aIm * bIm;
    im += aIm * bRe - aRe * bIm;
    powerA += aRe * aRe + aIm * aIm;
    powerB += bRe * bRe + bIm * bIm;
  }
  storeMean(means, re, count);
  storeMean(means + 4, im, count);
  storeMean(means + 8, powerA + powerB - 2 * re, count);
  storeMean(means + 12, powerA, count);
}

/**
 * A weighted sum of rows, written to every `stride`-th cell. `taps` holds 32-bit pairs: a row's address and Q13 weight.
 */
export function blend(taps: usize, tapCount: i32, count: i32, to: usize, stride: i32): void {
  for (let at: usize = 0; at < <usize>count * 4; at += 8, to += 8 * stride) {
    let sum = i32x4.splat(0);
    for (let tap = taps; tap < taps + 8 * tapCount; tap += 8) {
      sum = i32x4.add(sum, i32x4.mul(v128.load16x4_s(load<u32>(tap) + at), v128.load32_splat(tap, 4)));
    }
    sum = inline.always(rounded(sum, 13));
    const two = i16x8.narrow_i32x4_s(sum, sum);
    v128.store32_lane(to, two, 0);
    v128.store32_lane(to + 4 * stride, two, 1);
  }
}

/**
 * Draws the grid's disturbed cells towards an earlier estimate, which like `trust` has `stride` cells to each of the
 * grid's. Both parts of a cell of `trust` are the same Q15 value; from a quarter up, the grid is left as it is.
 */
export function mend(grid: usize, estimate: usize, trust: usize, stride: i32, count: i32, to: usize): void {
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    const earlier = inline.always(spaced(estimate + at * stride, 4 * stride));
    const share = i16x8.shl(i16x8.min_s(inline.always(spaced(trust + at * stride, 4 * stride)), i16x8.splat(8191)), 2);
    const change = i16x8.q15mulr_sat_s(i16x8.sub_sat_s(v128.load(grid + at), earlier), share);
    v128.store(to + at, i16x8.add_sat_s(earlier, change));
  }
}

/**
 * Filters a grid into `count` cells. For each, `plan` has two 32-bit values: the byte offset of its first grid cell,
 * and the address of its `tapCount` conjugated Q14 weights.
 */
export function smooth(grid: usize, plan: usize, tapCount: i32, count: i32, to: usize): void {
  for (const end = to + 4 * count; to < end; to += 4, plan += 8) {
    const cells = grid + load<u32>(plan);
    const weights = <usize>load<u32>(plan, 4);
    let re = i32x4.splat(0);
    let im = re;
    for (let at: usize = 0; at < <usize>tapCount * 4; at += 16) {
      const four = v128.load(cells + at);
      re = i32x4.add(re, i32x4.dot_i16x8_s(four, v128.load(weights + at)));
      im = i32x4.add(im, i32x4.dot_i16x8_s(four, inline.always(timesJ(v128.load(weights + at)))));
    }
    let sums = i32x4.add(i32x4.shuffle(re, im, 0, 4, 1, 5), i32x4.shuffle(re, im, 2, 6, 3, 7));
    sums = inline.always(rounded(i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1)), 14));
    v128.store32_lane(to, i16x8.narrow_i32x4_s(sums, sums), 0);
  }
}

/**
 * Writes |pilot - estimate|² for every `stride`-th cell of the estimate, and returns their mean, weighted by `trust`.
 */
export function residuals(pilots: usize, estimate: usize, trust: usize, stride: i32, count: i32, to: usize): i32 {
  let sum: i64 = 0;
  for (let i = 0; i < count; i++, estimate += 4 * stride, trust += 4 * stride) {
    const re = <i64>load<i16>(pilots + 4 * i) - load<i16>(estimate);
    const im = <i64>load<i16>(pilots + 4 * i, 2) - load<i16>(estimate, 2);
    const power = min<i64>(re * re + im * im, i32.MAX_VALUE);
    store<i32>(to + 4 * i, <i32>power);
    sum += power * load<i16>(trust);
  }
  return <i32>((sum / count) >> 15);
}

/** Adds each of `count` powers, over `level` and in Q6, to every `stride`-th of the 32-bit `sums`. */
export function tally(powers: usize, count: i32, level: i32, sums: usize, stride: i32): void {
  for (let i = 0; i < count; i++, sums += 4 * stride) {
    store<i32>(sums, load<i32>(sums) + <i32>min<i64>(((<i64>load<i32>(powers + 4 * i)) << 6) / level, 1 << 20));
  }
}

function softValues(products: v128, shift: i32): v128 {
  return i32x4.max_s(
    i32x4.min_s(inline.always(rounded(products, shift)), i32x4.splat(SOFT_LIMIT)),
    i32x4.splat(-SOFT_LIMIT),
  );
}

/**
 * Makes soft cells, four at a time: y·conj(h) and twice over |h|², all times `trust` and `gain` (both Q15) over
 * 2^shift.
 */
export function weigh(cells: usize, channel: usize, trust: usize, count: i32, gain: i32, shift: i32, to: usize): void {
  for (let at: usize = 0; at < <usize>count * 4; at += 16, to += 64) {
    const y = v128.load(cells + at);
    const h = v128.load(channel + at);
    const scaled = i16x8.q15mulr_sat_s(h, i16x8.q15mulr_sat_s(v128.load(trust + at), i16x8.splat(<i16>gain)));
    const re = inline.always(softValues(i32x4.dot_i16x8_s(y, scaled), shift));
    const im = inline.always(softValues(i32x4.dot_i16x8_s(y, inline.always(timesJ(scaled))), shift));
    const weight = inline.always(softValues(i32x4.dot_i16x8_s(h, scaled), shift));
    const low = i32x4.shuffle(re, im, 0, 4, 1, 5);
    const high = i32x4.shuffle(re, im, 2, 6, 3, 7);
    v128.store(to, i32x4.shuffle(low, weight, 0, 1, 4, 4));
    v128.store(to, i32x4.shuffle(low, weight, 2, 3, 5, 5), 16);
    v128.store(to, i32x4.shuffle(high, weight, 0, 1, 6, 6), 32);
    v128.store(to, i32x4.shuffle(high, weight, 2, 3, 7, 7), 48);
  }
}

/**
 * Compares the steps between two symbols' pilots with those that `references` (Q13) expects. Adds to three 32-bit
 * `sums`: the real and imaginary parts of the match, and the steps' energy over 256.
 */
export function matchSteps(steps: usize, stride: i32, references: usize, count: i32, sums: usize): void {
  let re = 0;
  let im = 0;
  let energy = 0;
  for (const end = references + 4 * count; references < end; references += 4, steps += 4 * stride) {
    const stepRe = <i32>load<i16>(steps);
    const stepIm = <i32>load<i16>(steps, 2);
    re += (stepRe * load<i16>(references) + stepIm * load<i16>(references, 2)) >> 13;
    im += (stepIm * load<i16>(references) - stepRe * load<i16>(references, 2)) >> 13;
    energy += ((stepRe * stepRe) >> 8) + ((stepIm * stepIm) >> 8);
  }
  store<i32>(sums, load<i32>(sums) + re);
  store<i32>(sums, load<i32>(sums, 4) + im, 4);
  store<i32>(sums, load<i32>(sums, 8) + energy, 8);
}
