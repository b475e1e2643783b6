/**
 * The mean product of two runs of 16-bit samples within ±32767, rounded towards zero. `count` is a multiple of eight.
 * The sum has 64 bits, so there is no limit to its length.
 */
export function meanProduct(a: usize, b: usize, count: i32): i32 {
  let sums = i64x2.splat(0);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const pairs = i32x4.dot_i16x8_s(v128.load(a + at), v128.load(b + at));
    sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_s(pairs), i64x2.extend_high_i32x4_s(pairs)));
  }
  return <i32>((i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1)) / count);
}
