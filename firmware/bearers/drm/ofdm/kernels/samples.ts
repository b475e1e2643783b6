/** Work on the signal in time, before the FFT. Pairs are interleaved I and Q. */
import { laneSum } from '../../../../dsp/kernels/lib/lanes';

/**
 * A block this many times stronger than the level holds a click; in it, samples above the second factor are blanked.
 */
const CLICK_FACTOR: i64 = 7;
const SAMPLE_FACTOR: i64 = 3;
/** A click that lasts longer than this many blocks is a new level. */
const LONGEST_CLICK = 36;

/** Half the power of four pairs, which fits in 31 bits. */
function powers(pairs: usize): v128 {
  const samples = v128.load(pairs);
  return i32x4.shr_u(i32x4.dot_i16x8_s(samples, samples), 1);
}

function meanPower(pairs: usize, bytes: usize): i64 {
  let sum = i64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const four = inline.always(powers(pairs + at));
    sum = i64x2.add(sum, i64x2.add(i64x2.extend_low_i32x4_u(four), i64x2.extend_high_i32x4_u(four)));
  }
  return (i64x2.extract_lane(sum, 0) + i64x2.extract_lane(sum, 1)) / <i64>(bytes >> 2);
}

function blankAbove(pairs: usize, bytes: usize, limit: i64): i32 {
  const limits = i32x4.splat(<i32>min<i64>(limit, i32.MAX_VALUE));
  let count = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const loud = i32x4.gt_s(inline.always(powers(pairs + at)), limits);
    v128.store(pairs + at, v128.andnot(v128.load(pairs + at), loud));
    count = i32x4.sub(count, loud);
  }
  return laneSum(count);
}

/**
 * Blanks the clicks in `blocks` of `frames` pairs (a multiple of four), and counts each block's blanked samples in
 * `holes`. `state` holds the level (half the mean power) and the length of the click under way, in 32 bits each.
 * A negative length is the number of blocks for which the level is only learnt. Returns how many blocks held a click.
 */
export function blank(pairs: usize, blocks: i32, frames: i32, state: usize, holes: usize): i32 {
  let clicks = 0;
  const bytes = <usize>frames * 4;
  let level = <i64>load<i32>(state);
  let run = load<i32>(state, 4);
  for (let block = 0; block < blocks; block++, pairs += bytes) {
    const power = meanPower(pairs, bytes);
    if (run >= LONGEST_CLICK) run = -8;
    if (run < 0) level += (power - level) >> 2;
    const click = run >= 0 && power > (run > 0 ? SAMPLE_FACTOR : CLICK_FACTOR) * (level + 1);
    store<i16>(holes + 2 * block, click ? blankAbove(pairs, bytes, SAMPLE_FACTOR * level) : 0);
    clicks += i32(click);
    run = click || run < 0 ? run + 1 : 0;
    level += (min<i64>(power, SAMPLE_FACTOR * level + 32) - level + 16) >> 5;
  }
  store<i32>(state, <i32>level);
  store<i32>(state, run, 4);
  return clicks;
}

function accumulate(sum: usize, first: v128, second: v128): void {
  store<i32>(sum, load<i32>(sum) + ((laneSum(i32x4.add(i32x4.shr_s(first, 3), i32x4.shr_s(second, 3))) + 32) >> 6));
}

/**
 * For `count` groups of four samples, adds x[t + lag]·conj(x[t]) and |x[t]|², over 512, to three planes of `count`
 * sums.
 */
export function correlateGuard(re: usize, im: usize, count: i32, lag: i32, sums: usize): void {
  for (let i = 0; i < count; i++, re += 8, im += 8, sums += 4) {
    const earlyRe = v128.load16x4_s(re);
    const earlyIm = v128.load16x4_s(im);
    const lateRe = v128.load16x4_s(re + 2 * lag);
    const lateIm = v128.load16x4_s(im + 2 * lag);
    inline.always(accumulate(sums, i32x4.mul(lateRe, earlyRe), i32x4.mul(lateIm, earlyIm)));
    inline.always(accumulate(sums + 4 * count, i32x4.mul(lateIm, earlyRe), i32x4.neg(i32x4.mul(lateRe, earlyIm))));
    inline.always(accumulate(sums + 8 * count, i32x4.mul(earlyRe, earlyRe), i32x4.mul(earlyIm, earlyIm)));
  }
}

/**
 * Makes one period of `size` samples from `size + overlap`, by fading the end across to the start that it repeats.
 * The first sample lands at `start` in `to`, and the rest wrap around.
 */
export function fold(from: usize, size: i32, overlap: i32, start: i32, to: usize): void {
  const step = 32767 / (overlap + 1);
  for (let i = 0; i < overlap; i += 8) {
    const places = i16x8.add(i16x8.splat(<i16>i), i16x8(1, 2, 3, 4, 5, 6, 7, 8));
    const late = i16x8.mul(i16x8.sub_sat_u(i16x8.splat(<i16>(overlap + 1)), places), i16x8.splat(<i16>step));
    const early = v128.load(from + 2 * i);
    const repeat = v128.load(from + 2 * (i + size));
    const kept = i16x8.sub(early, i16x8.q15mulr_sat_s(early, late));
    v128.store(from + 2 * i, i16x8.add_sat_s(kept, i16x8.q15mulr_sat_s(repeat, late)));
  }
  memory.copy(to + 2 * start, from, 2 * (size - start));
  memory.copy(to, from + 2 * (size - start), 2 * start);
}

/** Subtracts `count` samples of `part`, times 2^shift, from `samples`. */
export function subtract(samples: usize, part: usize, count: i32, shift: i32): void {
  const up = max<i32>(shift, 0);
  const down = min<i32>(max<i32>(-shift, 0), 30);
  const half = i32x4.splat((1 << down) >> 1);
  for (let at: usize = 0; at < <usize>count * 2; at += 8) {
    const scaled = i32x4.shr_s(i32x4.add(i32x4.shl(v128.load16x4_s(part + at), up), half), down);
    const rest = i32x4.sub(v128.load16x4_s(samples + at), scaled);
    v128.store64_lane(samples + at, i16x8.narrow_i32x4_s(rest, rest), 0);
  }
}
