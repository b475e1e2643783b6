/** Taps are Q14. Sums have 32 bits, and are rounded and saturated to 16. */

const HALF = 1 << 13;

/** Filters a plane and keeps every second sample, eight outputs at a time. `tapCount` is even. */
export function halve(input: usize, output: usize, count: i32, taps: usize, tapCount: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    let low = i32x4.splat(HALF);
    let high = low;
    for (let tap: usize = 0; tap < <usize>tapCount * 2; tap += 4) {
      const pair = v128.load32_splat(taps + tap);
      low = i32x4.add(low, i32x4.dot_i16x8_s(v128.load(input + 2 * at + tap), pair));
      high = i32x4.add(high, i32x4.dot_i16x8_s(v128.load(input + 2 * at + tap, 16), pair));
    }
    v128.store(output + at, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 14), i32x4.shr_s(high, 14)));
  }
}

/**
 * Computes `count` outputs of both planes, the first `fraction` (Q32) after the first input and each later one
 * `stepWhole` + `stepFraction` further on. `taps` has 65 rows of `tapCount`, a multiple of eight, for the fractions
 * 0, 1/64, … 1; between rows the taps are interpolated.
 */
export function interpolate(
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
  fraction: u32,
  stepWhole: u32,
  stepFraction: u32,
): void {
  const rowBytes = <usize>tapCount * 2;
  const step = ((<u64>stepWhole) << 32) | (<u64>stepFraction);
  let position = <u64>fraction;
  for (let at: usize = 0; at < <usize>count * 2; at += 2, position += step) {
    const start = <usize>(position >> 32) * 2;
    const row = taps + <usize>((<u32>position) >> 26) * rowBytes;
    const between = i16x8.splat(<i16>(((<u32>position) >> 11) & 0x7fff));
    let sumRe = i32x4.splat(HALF / 4);
    let sumIm = sumRe;
    for (let tap: usize = 0; tap < rowBytes; tap += 16) {
      const early = v128.load(row + tap);
      const slope = i16x8.sub(v128.load(row + rowBytes + tap), early);
      const weights = i16x8.add(early, i16x8.q15mulr_sat_s(slope, between));
      sumRe = i32x4.add(sumRe, i32x4.dot_i16x8_s(v128.load(re + start + tap), weights));
      sumIm = i32x4.add(sumIm, i32x4.dot_i16x8_s(v128.load(im + start + tap), weights));
    }
    let sums = i32x4.add(i32x4.shuffle(sumRe, sumIm, 0, 4, 1, 5), i32x4.shuffle(sumRe, sumIm, 2, 6, 3, 7));
    sums = i32x4.shr_s(i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1)), 14);
    const samples = i16x8.narrow_i32x4_s(sums, sums);
    v128.store16_lane(toRe + at, samples, 0);
    v128.store16_lane(toIm + at, samples, 1);
  }
}
