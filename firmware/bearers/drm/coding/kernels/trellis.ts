/**
 * Max-log forward-backward decoding of the 64-state mother code: the decisions of a Viterbi decoder, and with them
 * how sure each input and output bit is. The newest bit is the lowest of a state, so states j and j + 32 lead to
 * 2j and 2j + 1. Eight vectors hold the states.
 */
import { evenLanes, oddLanes, zipHigh, zipLow } from '../../../../dsp/kernels/lib/lanes';

const STATE_BYTES: usize = 128;
const UNREACHED: i16 = -8000;

/**
 * Each lane is 1 or -1 as a generator sends 0 or 1 on the way from j to 2j, for j below 8.
 * Adding 16 to j inverts the first generator, and adding 8 the third.
 */
function signs(generator: i32): v128 {
  if (generator === 0) return i16x8(1, 1, -1, -1, -1, -1, 1, 1);
  return generator === 1 ? i16x8(1, -1, -1, 1, -1, 1, 1, -1) : i16x8(1, -1, 1, -1, 1, -1, 1, -1);
}

function signed(step: usize, generator: i32): v128 {
  return i16x8.mul(v128.load16_splat(step + 2 * generator), inline.always(signs(generator)));
}

function startInStateZero(metrics: usize): void {
  for (let at: usize = 0; at < STATE_BYTES; at += 16) v128.store(metrics + at, i16x8.splat(UNREACHED));
  store<i16>(metrics, 0);
}

/** Done every fourth step, this keeps the metrics within 16 bits. */
function normalise(metrics: usize): void {
  const first = v128.load16_splat(metrics);
  for (let at: usize = 0; at < STATE_BYTES; at += 16) {
    v128.store(metrics + at, i16x8.sub(v128.load(metrics + at), first));
  }
}

function butterfly(from: usize, to: usize, branch: v128): void {
  const low = v128.load(from);
  const high = v128.load(from, 64);
  const even = i16x8.max_s(i16x8.add(low, branch), i16x8.sub(high, branch));
  const odd = i16x8.max_s(i16x8.sub(low, branch), i16x8.add(high, branch));
  v128.store(to, inline.always(zipLow(even, odd)));
  v128.store(to, inline.always(zipHigh(even, odd)), 16);
}

/**
 * `soft` has four values a step: the log-likelihood ratios of the three generators, within ±254, and a spare.
 * Leaves the metrics of all states before each step, and after the last, in `history`.
 */
export function forward(soft: usize, steps: i32, history: usize): void {
  startInStateZero(history);
  for (let step = 0; step < steps; step++, soft += 8, history += STATE_BYTES) {
    const first = inline.always(signed(soft, 0));
    const second = inline.always(signed(soft, 1));
    const third = inline.always(signed(soft, 2));
    const next = history + STATE_BYTES;
    inline.always(butterfly(history, next, i16x8.add(i16x8.add(second, first), third)));
    inline.always(butterfly(history + 16, next + 32, i16x8.sub(i16x8.add(second, first), third)));
    inline.always(butterfly(history + 32, next + 64, i16x8.add(i16x8.sub(second, first), third)));
    inline.always(butterfly(history + 48, next + 96, i16x8.sub(i16x8.sub(second, first), third)));
    if ((step & 3) === 3) inline.always(normalise(next));
  }
}

/**
 * One step back for eight butterflies. Leaves in `paths` the best whole path through their straight branches, through
 * their crossing branches (which send the opposite bits), and from their low and their high states.
 */
function butterflyBack(before: usize, after: usize, to: usize, paths: usize, branch: v128): void {
  const even = inline.always(evenLanes(v128.load(after), v128.load(after, 16)));
  const odd = inline.always(oddLanes(v128.load(after), v128.load(after, 16)));
  const lowStraight = i16x8.add(even, branch);
  const lowCrossing = i16x8.sub(odd, branch);
  const highCrossing = i16x8.sub(even, branch);
  const highStraight = i16x8.add(odd, branch);
  const fromLow = i16x8.max_s(lowStraight, lowCrossing);
  const fromHigh = i16x8.max_s(highStraight, highCrossing);
  v128.store(to, fromLow);
  v128.store(to, fromHigh, 64);
  const low = v128.load(before);
  const high = v128.load(before, 64);
  v128.store(paths, i16x8.max_s(i16x8.add_sat_s(low, lowStraight), i16x8.add_sat_s(high, highStraight)));
  v128.store(paths, i16x8.max_s(i16x8.add_sat_s(low, lowCrossing), i16x8.add_sat_s(high, highCrossing)), 16);
  v128.store(paths, i16x8.add_sat_s(low, fromLow), 32);
  v128.store(paths, i16x8.add_sat_s(high, fromHigh), 48);
}

/** The best of one entry of `paths` from each of the four groups of butterflies. */
function best(paths: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  const early = i16x8.max_s(v128.load(paths + 16 * a), v128.load(paths + 16 * b, 64));
  return i16x8.max_s(early, i16x8.max_s(v128.load(paths + 16 * c, 128), v128.load(paths + 16 * d, 192)));
}

/** Halves the lanes of two vectors by taking maxima. The even lanes of the result stand for `a`, the odd for `b`. */
function contest(a: v128, b: v128): v128 {
  return i16x8.max_s(inline.always(zipLow(a, b)), inline.always(zipHigh(a, b)));
}

/** The best paths on which a generator sends 0 and 1, from those on which it agrees with `signs` and does not. */
function byOutput(generator: i32, agreeing: v128, opposed: v128): v128 {
  const inverted = i16x8.shr_s(inline.always(signs(generator)), 15);
  const swap = v128.and(v128.xor(agreeing, opposed), inverted);
  return inline.always(contest(v128.xor(agreeing, swap), v128.xor(opposed, swap)));
}

function contestPairs(a: v128, b: v128): v128 {
  return i16x8.max_s(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
}

/**
 * Follows `forward`. For each step, `posterior` gets twice the log-likelihood ratios of the three generators and of
 * the input bit six steps earlier. `scratch` has 512 bytes.
 */
export function backward(soft: usize, steps: i32, history: usize, scratch: usize, posterior: usize): void {
  const paths = scratch + 2 * STATE_BYTES;
  startInStateZero(scratch + STATE_BYTES * <usize>(steps & 1));
  for (let step = steps - 1; step >= 0; step--) {
    const first = inline.always(signed(soft + 8 * step, 0));
    const second = inline.always(signed(soft + 8 * step, 1));
    const third = inline.always(signed(soft + 8 * step, 2));
    const before = history + STATE_BYTES * <usize>step;
    const after = scratch + STATE_BYTES * <usize>(~step & 1);
    const to = scratch + STATE_BYTES * <usize>(step & 1);
    const sum = i16x8.add(second, first);
    const less = i16x8.sub(second, first);
    inline.always(butterflyBack(before, after, to, paths, i16x8.add(sum, third)));
    inline.always(butterflyBack(before + 16, after + 32, to + 16, paths + 64, i16x8.sub(sum, third)));
    inline.always(butterflyBack(before + 32, after + 64, to + 32, paths + 128, i16x8.add(less, third)));
    inline.always(butterflyBack(before + 48, after + 96, to + 48, paths + 192, i16x8.sub(less, third)));
    if ((step & 3) === 0) inline.always(normalise(to));

    const a = inline.always(
      byOutput(0, inline.always(best(paths, 0, 0, 1, 1)), inline.always(best(paths, 1, 1, 0, 0))),
    );
    const b = inline.always(
      byOutput(1, inline.always(best(paths, 0, 0, 0, 0)), inline.always(best(paths, 1, 1, 1, 1))),
    );
    const c = inline.always(
      byOutput(2, inline.always(best(paths, 0, 1, 0, 1)), inline.always(best(paths, 1, 0, 1, 0))),
    );
    const d = inline.always(contest(inline.always(best(paths, 2, 2, 2, 2)), inline.always(best(paths, 3, 3, 3, 3))));
    const ab = inline.always(contestPairs(a, b));
    const cd = inline.always(contestPairs(c, d));
    const pairs = i16x8.max_s(i64x2.shuffle(ab, cd, 0, 2), i64x2.shuffle(ab, cd, 1, 3));
    const ratios = i32x4.dot_i16x8_s(pairs, i16x8(1, -1, 1, -1, 1, -1, 1, -1));
    v128.store64_lane(posterior + 8 * step, i16x8.narrow_i32x4_s(ratios, ratios), 0);
  }
}

/** Adds `count` values, `stride` bytes apart, to the 16-bit slots of `soft` that `slots` names. */
export function depuncture(values: usize, stride: usize, slots: usize, count: i32, soft: usize): void {
  for (const end = slots + 2 * count; slots < end; slots += 2, values += stride) {
    const slot = soft + 2 * <usize>load<u16>(slots);
    store<i16>(slot, load<i16>(slot) + load<i16>(values));
  }
}

/** The way back: what the code adds to each value. Max-log decoding is too sure of itself, hence only 3/4 of it. */
export function extrinsic(values: usize, stride: usize, slots: usize, count: i32, posterior: usize, to: usize): void {
  for (const end = slots + 2 * count; slots < end; slots += 2, values += stride, to += stride) {
    const added = <i32>load<i16>(posterior + 2 * <usize>load<u16>(slots)) - 2 * <i32>load<i16>(values);
    store<i16>(to, (3 * added + 4) >> 3);
  }
}

/** How many of the first `count` input bits are expected to be wrong, in Q16. The ratios are in eighths of a nat. */
export function doubt(posterior: usize, count: i32): i32 {
  let sum = 0;
  for (let bit = 0; bit < count; bit++) {
    const sureness = abs<i32>(load<i16>(posterior + 8 * (bit + 6), 6));
    sum += 0x8000 >> min<i32>((3 * sureness) >> 5, 16);
  }
  return sum;
}

/** Decides `count` input bits from `first` on, and sets the ones among them in `block`, from its bit `start`. */
export function deliver(posterior: usize, first: i32, count: i32, block: usize, start: i32): void {
  for (let bit = 0; bit < count; bit++) {
    const one = (<i32>load<u16>(posterior + 8 * (first + bit + 6), 6)) >> 15;
    const byte = block + ((start + bit) >> 3);
    store<u8>(byte, (<i32>load<u8>(byte)) | (one << (7 - ((start + bit) & 7))));
  }
}
