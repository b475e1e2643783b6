/** Counts and strides are in 16-bit values, and counts are multiples of eight unless a function says otherwise. */
import { productIm, productRe, zipHigh, zipLow } from '../../../../dsp/kernels/lib/lanes';

/** These repeat waveforms.ts and the layouts in coding/. */
const ROWS = 32;
const ROW_PLACES = 1024;
const PARTITIONS = 28;
const SIDE_COLUMNS = 80;

/**
 * Takes `level` from a pulse of `size` + `overlap` samples, weighs its two edges with Q15 `edges` (rising, then
 * falling), and wraps it around a plane of `size` so that sample `origin` comes first.
 */
export function fold(pulse: usize, level: i32, edges: usize, overlap: i32, size: i32, origin: i32, plane: usize): void {
  const less = i16x8.splat(<i16>level);
  for (let i = 0; i < size; i += 8) {
    let samples = i16x8.sub_sat_s(v128.load(pulse + 2 * i), less);
    if (i < overlap) {
      const late = i16x8.sub_sat_s(v128.load(pulse + 2 * (size + i)), less);
      samples = i16x8.add_sat_s(
        i16x8.q15mulr_sat_s(samples, v128.load(edges + 2 * i)),
        i16x8.q15mulr_sat_s(late, v128.load(edges + 2 * (overlap + i))),
      );
    }
    v128.store(plane + 2 * ((i - origin) & (size - 1)), samples);
  }
}

function listed(plane: usize, bins: usize): v128 {
  let values = v128.load16_splat(plane + 2 * <usize>load<u16>(bins));
  values = v128.load16_lane(plane + 2 * <usize>load<u16>(bins, 2), values, 1);
  values = v128.load16_lane(plane + 2 * <usize>load<u16>(bins, 4), values, 2);
  return v128.load16_lane(plane + 2 * <usize>load<u16>(bins, 6), values, 3);
}

/** Copies the listed bins, four at a time, times (`cos` + j `sin`) / 2^`shift`. The factor's magnitude is at most 2^14. */
export function pick(
  re: usize,
  im: usize,
  bins: usize,
  count: i32,
  cos: i32,
  sin: i32,
  shift: i32,
  toRe: usize,
  toIm: usize,
): void {
  const half = i32x4.splat(((<i32>1) << shift) >> 1);
  const forRe = inline.always(zipLow(i16x8.splat(<i16>cos), i16x8.splat(<i16>-sin)));
  const forIm = inline.always(zipLow(i16x8.splat(<i16>sin), i16x8.splat(<i16>cos)));
  for (let at: usize = 0; at < <usize>count * 2; at += 8) {
    const pairs = inline.always(zipLow(inline.always(listed(re, bins + at)), inline.always(listed(im, bins + at))));
    const turned = i16x8.narrow_i32x4_s(
      i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(pairs, forRe), half), shift),
      i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(pairs, forIm), half), shift),
    );
    const limited = i16x8.max_s(turned, i16x8.splat(-32767));
    v128.store64_lane(toRe + at, limited, 0);
    v128.store64_lane(toIm + at, limited, 1);
  }
}

/** a times the conjugate of b, in Q15. */
export function multiply(aRe: usize, aIm: usize, bRe: usize, bIm: usize, count: i32, toRe: usize, toIm: usize): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const re = v128.load(aRe + at);
    const im = v128.load(aIm + at);
    const cos = v128.load(bRe + at);
    const sin = i16x8.sub_sat_s(i16x8.splat(0), v128.load(bIm + at));
    v128.store(toRe + at, inline.always(productRe(re, im, cos, sin)));
    v128.store(toIm + at, inline.always(productIm(re, im, cos, sin)));
  }
}

function pairsAt(first: usize, second: usize): v128 {
  return zipLow(v128.load64_zero(first), v128.load64_zero(second));
}

/** For each column, four at a time, the 32-bit sum over up to 32 rows of a times the conjugate of b, over 64. */
export function correlate(
  aRe: usize,
  aIm: usize,
  bRe: usize,
  bIm: usize,
  columns: i32,
  stride: i32,
  rows: i32,
  toRe: usize,
  toIm: usize,
): void {
  const turn = i16x8(1, -1, 1, -1, 1, -1, 1, -1);
  for (let column = 0; column < columns; column += 4) {
    let sumRe = i32x4.splat(0);
    let sumIm = sumRe;
    for (let row = 0; row < rows; row++) {
      const at = <usize>(2 * (row * stride + column));
      const b = inline.always(pairsAt(bRe + at, bIm + at));
      const straight = inline.always(pairsAt(aRe + at, aIm + at));
      const crossed = i16x8.mul(inline.always(pairsAt(aIm + at, aRe + at)), turn);
      sumRe = i32x4.add(sumRe, i32x4.shr_s(i32x4.dot_i16x8_s(straight, b), 6));
      sumIm = i32x4.add(sumIm, i32x4.shr_s(i32x4.dot_i16x8_s(crossed, b), 6));
    }
    v128.store(toRe + 4 * column, sumRe);
    v128.store(toIm + 4 * column, sumIm);
  }
}

/** Of a square plane of 32 rows: each value's mean with those within `reach` rows, and what it differs from that. */
export function smooth(plane: usize, reach: i32, means: usize, residues: usize): void {
  for (let row = 0; row < ROWS; row++) {
    const from = max(0, row - reach);
    const to = min(ROWS, row + reach + 1);
    const share = i16x8.splat(<i16>(32767 / (to - from)));
    for (let at = 0; at < 2 * ROWS; at += 16) {
      let mean = i16x8.splat(0);
      for (let other = from; other < to; other++) {
        mean = i16x8.add_sat_s(mean, i16x8.q15mulr_sat_s(v128.load(plane + 2 * ROWS * other + at), share));
      }
      const here = 2 * ROWS * row + at;
      v128.store(means + here, mean);
      v128.store(residues + here, i16x8.sub_sat_s(v128.load(plane + here), mean));
    }
  }
}

/** A straight line from the value at `ends` to the next, at the Q15 fractions `along`. */
function between(ends: usize, along: v128): v128 {
  const near = i16x8.q15mulr_sat_s(v128.load16_splat(ends), i16x8.sub(i16x8.splat(32767), along));
  return i16x8.add_sat_s(near, i16x8.q15mulr_sat_s(v128.load16_splat(ends, 2), along));
}

/**
 * The soft bits of an FM block. A row of cells gives each partition 24 columns, and a row of the channel each
 * reference one of 32. A bit is its cell's projection on the channel (Q15), times the partition's Q15 weight.
 * Writes 12 bytes too many after each partition.
 */
export function demapQpsk(re: usize, im: usize, channelRe: usize, channelIm: usize, weights: usize, soft: usize): void {
  const firstCells = i16x8.mul(i16x8(1, 2, 3, 4, 5, 6, 7, 8), i16x8.splat(1725));
  for (let row = 0; row < ROWS; row++) {
    for (let partition = 0; partition < PARTITIONS; partition++) {
      const ends = 2 * (ROWS * row + partition + i32(partition >= PARTITIONS / 2));
      const weight = v128.load16_splat(weights + 2 * partition);
      let along = firstCells;
      for (let at = 0; at < 48; at += 16, re += 16, im += 16) {
        const cos = inline.always(between(channelRe + ends, along));
        const sin = i16x8.sub_sat_s(i16x8.splat(0), inline.always(between(channelIm + ends, along)));
        const a = inline.always(productRe(v128.load(re), v128.load(im), cos, sin));
        const b = inline.always(productIm(v128.load(re), v128.load(im), cos, sin));
        // The references lie on a diagonal of the constellation.
        const i = i16x8.q15mulr_sat_s(i16x8.add_sat_s(a, b), weight);
        const q = i16x8.q15mulr_sat_s(i16x8.sub_sat_s(a, b), weight);
        const bits = i8x16.narrow_i16x8_s(inline.always(zipLow(i, q)), inline.always(zipHigh(i, q)));
        v128.store(soft + ROW_PLACES * row + 8 + 36 * partition + at, bits);
        along = i16x8.add_sat_s(along, i16x8.splat(8 * 1725));
      }
    }
  }
}

/**
 * A row of AM cells holds 80 of the upper sideband and 80 of the lower. Turns the lower into their negative conjugates,
 * and gives both the mean of the two where `paired` is -1, which cancels an analogue host.
 */
export function reflect(re: usize, im: usize, paired: usize): void {
  const side: usize = 2 * SIDE_COLUMNS;
  for (let row = 0; row < ROWS; row++, re += 2 * side, im += 2 * side) {
    for (let at: usize = 0; at < side; at += 16) {
      const mask = v128.load(paired + at);
      inline.always(pair(re + at, i16x8.neg(v128.load(re + side + at)), mask));
      inline.always(pair(im + at, v128.load(im + side + at), mask));
    }
  }
}

function pair(at: usize, lower: v128, mask: v128): void {
  const upper = v128.load(at);
  const mean = i16x8.add(i16x8.shr_s(upper, 1), i16x8.shr_s(lower, 1));
  v128.store(at, v128.bitselect(mean, upper, mask));
  v128.store(at + 2 * SIDE_COLUMNS, v128.bitselect(mean, lower, mask));
}

/** The three Gray-coded bits of an axis whose first fold is at ±128. Smaller constellations use the first one or two. */
function sliceAxis(value: v128, weight: v128, soft: usize): void {
  for (let bit = 0; bit < 3; bit++) {
    const weighted = i16x8.q15mulr_sat_s(value, weight);
    v128.store64_lane(soft + SIDE_COLUMNS * bit, i8x16.narrow_i16x8_s(weighted, weighted), 0);
    value = i16x8.sub(i16x8.splat(<i16>((<i32>128) >> bit)), i16x8.abs(value));
  }
}

/** The soft bits of an AM block. Each of the 160 columns has a complex Q15 gain and a Q15 weight. */
export function demapQam(re: usize, im: usize, gainRe: usize, gainIm: usize, weights: usize, soft: usize): void {
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < 2 * SIDE_COLUMNS; column += 8, re += 16, im += 16) {
      const cos = v128.load(gainRe + 2 * column);
      const sin = v128.load(gainIm + 2 * column);
      const weight = v128.load(weights + 2 * column);
      const to = soft + ROW_PLACES * row + (column < SIDE_COLUMNS ? column : column - SIDE_COLUMNS + ROW_PLACES / 2);
      sliceAxis(inline.always(productRe(v128.load(re), v128.load(im), cos, sin)), weight, to);
      sliceAxis(inline.always(productIm(v128.load(re), v128.load(im), cos, sin)), weight, to + 3 * SIDE_COLUMNS);
    }
  }
}
