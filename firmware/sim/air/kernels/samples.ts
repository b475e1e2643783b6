import { zipHigh, zipLow } from '../../../dsp/kernels/lib/lanes';

/** Times factor / 2^shift, rounded and saturated. */
function scale(lanes: v128, factor: v128, shift: i32): v128 {
  const half = i32x4.splat((1 << shift) >> 1);
  const low = i32x4.shr_s(i32x4.add(i32x4.extmul_low_i16x8_s(lanes, factor), half), shift);
  const high = i32x4.shr_s(i32x4.add(i32x4.extmul_high_i16x8_s(lanes, factor), half), shift);
  return i16x8.narrow_i32x4_s(low, high);
}

/** Adds two planes, times factor / 2^shift, to pairs. It saturates, as a converter does. Eight at a time. */
export function addScaled(re: usize, im: usize, pairs: usize, count: i32, factor: i32, shift: i32): void {
  const factors = i16x8.splat(<i16>factor);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const i = inline.always(scale(v128.load(re + at), factors, shift));
    const q = inline.always(scale(v128.load(im + at), factors, shift));
    const to = pairs + 2 * at;
    v128.store(to, i16x8.add_sat_s(v128.load(to), inline.always(zipLow(i, q))));
    v128.store(to, i16x8.add_sat_s(v128.load(to, 16), inline.always(zipHigh(i, q))), 16);
  }
}

/** The top byte of each sample of `count` pairs, as an unsigned number centred on 127.5. Eight pairs at a time. */
export function toBytes(pairs: usize, bytes: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const low = i16x8.shr_s(v128.load(pairs + 2 * at), 8);
    const high = i16x8.shr_s(v128.load(pairs + 2 * at, 16), 8);
    v128.store(bytes + at, v128.xor(i8x16.narrow_i16x8_s(low, high), i8x16.splat(-128)));
  }
}
