/** Averaged amplitude spectra. Amplitudes, unlike powers, keep their whole range in 32 bits. */
import { laneSum } from '../../../../dsp/kernels/lib/lanes';

const BAND_BINS = 64;

/** Multiplies `count` samples by a Q15 window. */
export function applyWindow(from: usize, window: usize, count: i32, to: usize): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    v128.store(to + at, i16x8.q15mulr_sat_s(v128.load(from + at), v128.load(window + at)));
  }
}

/** Moves each mean by 1/2^memory of the way to its bin's amplitude times 2^shift. Amplitudes are right to 3 %. */
export function average(re: usize, im: usize, count: i32, shift: i32, memory: i32, means: usize): void {
  const up = max<i32>(shift, 0);
  const down = max<i32>(-shift, 0);
  for (let at: usize = 0; at < <usize>count * 2; at += 8, means += 16) {
    const a = i32x4.abs(v128.load16x4_s(re + at));
    const b = i32x4.abs(v128.load16x4_s(im + at));
    const larger = i32x4.max_s(a, b);
    const slanted = i32x4.add(i32x4.sub(larger, i32x4.shr_s(larger, 3)), i32x4.shr_s(i32x4.min_s(a, b), 1));
    const amplitude = i32x4.shr_s(i32x4.shl(i32x4.max_s(larger, slanted), up), down);
    const mean = v128.load(means);
    v128.store(means, i32x4.add(mean, i32x4.shr_s(i32x4.sub(amplitude, mean), memory)));
  }
}

function meanBelow(band: usize, limit: i32): i32 {
  let sum = i32x4.splat(0);
  for (let at: usize = 0; at < 4 * BAND_BINS; at += 16) {
    sum = i32x4.add(sum, i32x4.shr_s(i32x4.min_s(v128.load(band + at), i32x4.splat(limit)), 2));
  }
  return laneSum(sum) / (BAND_BINS / 4);
}

/** For each band of 64 means: their floor, which is their mean with the peaks cut off, and their highest peak. */
export function survey(means: usize, bands: i32, floors: usize, peaks: usize): void {
  for (let band = 0; band < bands; band++, means += 4 * BAND_BINS) {
    let peak = 0;
    for (let bin = 0; bin < BAND_BINS; bin++) peak = max<i32>(peak, load<i32>(means + 4 * bin));
    let floor = meanBelow(means, peak);
    for (let round = 0; round < 3 && peak > 3 * floor; round++) floor = meanBelow(means, 3 * floor);
    store<i32>(floors + 4 * band, floor);
    store<i32>(peaks + 4 * band, peak);
  }
}
