import { zipHigh, zipLow } from '../../dsp/kernels/lib/lanes';

/** Keeps the spread of the path metrics below 2^15, so that they may wrap and never need rescaling. */
const SOFT_LIMIT = 511;

/** Adds each of `count` 16-bit values to the slot that its 32-bit target names. */
export function scatter(values: usize, targets: usize, count: i32, slots: usize): void {
  for (let i: usize = 0; i < <usize>count; i++) {
    const slot = slots + 2 * <usize>load<u32>(targets + 4 * i);
    store<i16>(slot, load<i16>(slot) + load<i16>(values + 2 * i));
  }
}

function limited(slot: usize): v128 {
  const value = v128.load16_splat(slot);
  return i16x8.max_s(i16x8.min_s(value, i16x8.splat(<i16>SOFT_LIMIT)), i16x8.splat(<i16>-SOFT_LIMIT));
}

/**
 * Add, compare, select. The newest bit is the lowest of a state, so states j and j + states/2 lead to 2j and 2j + 1.
 * `signs` holds, for each eight j, a vector per generator: 1 or -1 as it sends 0 or 1 on the way from j to 2j.
 * `metrics` has room for two sets, and holds the current one first. Each step leaves a decision bit for each state.
 */
export function advance(soft: usize, steps: i32, signs: usize, states: i32, metrics: usize, decisions: usize): void {
  const half = <usize>states;
  const zero = i16x8.splat(0);
  let from = metrics;
  let to = metrics + 2 * half;
  for (let step = 0; step < steps; step++, soft += 6) {
    const first = inline.always(limited(soft));
    const second = inline.always(limited(soft + 2));
    const third = inline.always(limited(soft + 4));
    for (let at: usize = 0; at < half; at += 16, decisions += 2) {
      const sign = signs + 3 * at;
      const branch = i16x8.add(
        i16x8.add(i16x8.mul(first, v128.load(sign)), i16x8.mul(second, v128.load(sign, 16))),
        i16x8.mul(third, v128.load(sign, 32)),
      );
      const low = v128.load(from + at);
      const high = v128.load(from + half + at);
      const evenByHigh = i16x8.sub(high, branch);
      const oddByHigh = i16x8.add(high, branch);
      const evenLead = i16x8.sub(i16x8.add(low, branch), evenByHigh);
      const oddLead = i16x8.sub(i16x8.sub(low, branch), oddByHigh);
      const even = i16x8.add(evenByHigh, i16x8.max_s(evenLead, zero));
      const odd = i16x8.add(oddByHigh, i16x8.max_s(oddLead, zero));
      v128.store(to + 2 * at, inline.always(zipLow(even, odd)));
      v128.store(to + 2 * at, inline.always(zipHigh(even, odd)), 16);
      store<u16>(decisions, i8x16.bitmask(i8x16.narrow_i16x8_s(evenLead, oddLead)));
    }
    const spare = from;
    from = to;
    to = spare;
  }
  if (from !== metrics) memory.copy(metrics, from, 2 * half);
}

/** Follows the decisions back from `state` after the last step, and writes a byte for each step's input bit. */
export function traceBack(decisions: usize, steps: i32, states: i32, state: i32, bits: usize): void {
  for (let step = steps - 1; step >= 0; step--) {
    store<u8>(bits + step, state & 1);
    const j = state >> 1;
    const word = <i32>load<u16>(decisions + step * (states >> 3) + 2 * (j >> 3));
    state = j + ((word >> ((j & 7) + 8 * (state & 1))) & 1) * (states >> 1);
  }
}

/** Packs a byte per bit into `count` bytes, first bit highest. */
export function pack(bits: usize, bytes: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count; i++) {
    store<u8>(bytes + i, <u8>((load<u64>(bits + 8 * i) * 0x8040201008040201) >> 56));
  }
}
