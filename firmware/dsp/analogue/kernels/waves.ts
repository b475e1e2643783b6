/** Arithmetic on planes of 16-bit samples. Counts are rounded up to a multiple of eight. */
import { laneSum, largestLane, zipHigh, zipLow } from '../../kernels/lib/lanes';

/** The largest size among the samples, looking only at the bits of each pair that `mask` has set. */
export function peak(input: usize, count: i32, mask: i32): i32 {
  let most = i16x8.splat(0);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) most = i16x8.max_u(most, i16x8.abs(v128.load(input + at)));
  return largestLane(v128.and(most, i32x4.splat(mask)));
}

/** Stores the sum of the squares (64 bits), and returns the sum of the samples. */
export function moments(input: usize, count: i32, squaresAt: usize): i32 {
  let sum = i32x4.splat(0);
  let squares = sum;
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const lanes = v128.load(input + at);
    const pairs = i32x4.dot_i16x8_s(lanes, lanes);
    sum = i32x4.add(sum, i32x4.extadd_pairwise_i16x8_s(lanes));
    squares = i64x2.add(squares, i64x2.add(i64x2.extend_low_i32x4_u(pairs), i64x2.extend_high_i32x4_u(pairs)));
  }
  store<i64>(squaresAt, i64x2.extract_lane(squares, 0) + i64x2.extract_lane(squares, 1));
  return laneSum(sum);
}

/** Several times faster than JavaScript's own copy within shared memory. */
export function copy(input: usize, output: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) v128.store(output + at, v128.load(input + at));
}

/** Wraps round, as angles need. */
export function subtract(from: usize, what: usize, output: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    v128.store(output + at, i16x8.sub(v128.load(from + at), v128.load(what + at)));
  }
}

/** `weights` are Q15. */
export function weigh(input: usize, weights: usize, output: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    v128.store(output + at, i16x8.q15mulr_sat_s(v128.load(input + at), v128.load(weights + at)));
  }
}

/** Output n is the sum of inputs n onwards, weighted by Q14 taps, rounded and saturated. */
export function filter(input: usize, output: usize, count: i32, taps: usize, tapCount: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    let low = i32x4.splat(1 << 13);
    let high = low;
    for (let tap: usize = 0; tap < <usize>tapCount * 2; tap += 2) {
      const lanes = v128.load(input + at + tap);
      const weight = v128.load16_splat(taps + tap);
      low = i32x4.add(low, i32x4.extmul_low_i16x8_s(lanes, weight));
      high = i32x4.add(high, i32x4.extmul_high_i16x8_s(lanes, weight));
    }
    v128.store(output + at, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 14), i32x4.shr_s(high, 14)));
  }
}

/** Stores eight 32-bit sums: for each lane, that of a × b / 64. Exact for a count of up to 1000. */
export function laneProducts(a: usize, b: usize, count: i32, sums: usize): void {
  let low = i32x4.splat(0);
  let high = low;
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    low = i32x4.add(low, i32x4.shr_s(i32x4.extmul_low_i16x8_s(v128.load(a + at), v128.load(b + at)), 6));
    high = i32x4.add(high, i32x4.shr_s(i32x4.extmul_high_i16x8_s(v128.load(a + at), v128.load(b + at)), 6));
  }
  v128.store(sums, low);
  v128.store(sums, high, 16);
}

/** Left and right in turn, saturated. */
export function matrix(sum: usize, difference: usize, pairs: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const left = i16x8.add_sat_s(v128.load(sum + at), v128.load(difference + at));
    const right = i16x8.sub_sat_s(v128.load(sum + at), v128.load(difference + at));
    v128.store(pairs + 2 * at, inline.always(zipLow(left, right)));
    v128.store(pairs + 2 * at, inline.always(zipHigh(left, right)), 16);
  }
}

/**
 * In place, for exactly `count` samples: takes out the mean of the last 2^`meanShift`, filters with one pole and one
 * zero (Q15), and applies a gain (Q16) that grows by `gainStep`. `state` holds the mean, the last input and the last
 * output, each in Q12. It is recursive, so it has no lanes.
 */
export function shape(
  samples: usize,
  count: i32,
  state: usize,
  meanShift: i32,
  pole: i32,
  zero: i32,
  gain: i32,
  gainStep: i32,
): void {
  let mean = load<i32>(state);
  let before = load<i32>(state, 4);
  let output = load<i32>(state, 8);
  for (let at: usize = 0; at < <usize>count * 2; at += 2, gain += gainStep) {
    const now = ((<i32>load<i16>(samples + at)) << 12) - mean;
    mean += now >> meanShift;
    output = <i32>((<i64>(0x8000 - pole - zero) * now + <i64>zero * before + <i64>pole * output) >> 15);
    before = now;
    store<i16>(samples + at, <i16>max<i64>(-0x8000, min<i64>(0x7fff, (<i64>output * gain + (1 << 27)) >> 28)));
  }
  store<i32>(state, mean);
  store<i32>(state, before, 4);
  store<i32>(state, output, 8);
}
