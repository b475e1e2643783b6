import { laneSum } from '../../../../dsp/kernels/lib/lanes';

/** Four I/Q pairs, each added to the next. That has a zero at half the rate, where a neighbouring block reaches in. */
function smoothed(pairs: usize): v128 {
  return i16x8.add_sat_s(v128.load(pairs), v128.load(pairs, 4));
}

/**
 * The running sum, block by block of 16 I/Q pairs, of how far the smoothed samples lie from their block's mean. That
 * measures the level whatever its size, and is blind to DC. `sums` gets `blocks` + 1 values, which may wrap.
 */
export function envelope(pairs: usize, blocks: i32, sums: usize): void {
  let sum = 0;
  store<i32>(sums, 0);
  for (let block = 1; block <= blocks; block++, pairs += 64) {
    let totals = i32x4.splat(0);
    for (let at: usize = 0; at < 64; at += 8) totals = i32x4.add(totals, v128.load16x4_s(pairs + at));
    totals = i32x4.shr_s(i32x4.add(totals, i32x4.shuffle(totals, totals, 2, 3, 0, 1)), 3);
    const mean = i16x8.narrow_i32x4_s(totals, totals);
    let deviations = i32x4.splat(0);
    for (let at: usize = 0; at < 64; at += 16) {
      const distance = i16x8.abs(i16x8.sub_sat_s(inline.always(smoothed(pairs + at)), mean));
      deviations = i32x4.add(deviations, i32x4.extadd_pairwise_i16x8_u(distance));
    }
    sum += inline.always(laneSum(deviations));
    store<i32>(sums + 4 * <usize>block, sum);
  }
}
