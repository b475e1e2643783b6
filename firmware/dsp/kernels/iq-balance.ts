import { evenLanes, oddLanes, zipHigh, zipLow } from './lib/lanes';

function accumulate(sum: v128, products: v128): v128 {
  return i64x2.add(sum, i64x2.add(i64x2.extend_low_i32x4_s(products), i64x2.extend_high_i32x4_s(products)));
}

function storeTotal(at: usize, sum: v128): void {
  store<i64>(at, i64x2.extract_lane(sum, 0) + i64x2.extract_lane(sum, 1));
}

/**
 * Takes the offsets from `count` pairs, a multiple of eight, and then adds (`gain` × Q + `leak` × I) / 2^15 to Q, in place.
 * `sums` gets the 64-bit sums of I, Q, I², Q² and I × Q, taken between these two steps.
 */
export function balance(pairs: usize, count: i32, offsetI: i16, offsetQ: i16, gain: i16, leak: i16, sums: usize): void {
  const ones = i16x8.splat(1);
  // Two squares of -2^15 would overflow a lane.
  const lowest = i16x8.splat(-32767);
  let sumI = i64x2.splat(0);
  let sumQ = sumI;
  let sumII = sumI;
  let sumQQ = sumI;
  let sumIQ = sumI;
  for (let at = pairs; at < pairs + <usize>count * 4; at += 32) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const i = i16x8.max_s(i16x8.sub_sat_s(inline.always(evenLanes(low, high)), i16x8.splat(offsetI)), lowest);
    const q = i16x8.max_s(i16x8.sub_sat_s(inline.always(oddLanes(low, high)), i16x8.splat(offsetQ)), lowest);
    sumI = inline.always(accumulate(sumI, i32x4.dot_i16x8_s(i, ones)));
    sumQ = inline.always(accumulate(sumQ, i32x4.dot_i16x8_s(q, ones)));
    sumII = inline.always(accumulate(sumII, i32x4.dot_i16x8_s(i, i)));
    sumQQ = inline.always(accumulate(sumQQ, i32x4.dot_i16x8_s(q, q)));
    sumIQ = inline.always(accumulate(sumIQ, i32x4.dot_i16x8_s(i, q)));
    const change = i16x8.add_sat_s(
      i16x8.q15mulr_sat_s(q, i16x8.splat(gain)),
      i16x8.q15mulr_sat_s(i, i16x8.splat(leak)),
    );
    const balanced = i16x8.add_sat_s(q, change);
    v128.store(at, inline.always(zipLow(i, balanced)));
    v128.store(at, inline.always(zipHigh(i, balanced)), 16);
  }
  storeTotal(sums, sumI);
  storeTotal(sums + 8, sumQ);
  storeTotal(sums + 16, sumII);
  storeTotal(sums + 24, sumQQ);
  storeTotal(sums + 32, sumIQ);
}
