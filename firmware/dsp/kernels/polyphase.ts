/**
 * Computes `count` outputs of both planes, the first `phase` / `phases` after the first input and each later one
 * `step` / `phases` further on. `taps` has a row of Q14 for each phase, of `tapCount`, a multiple of sixteen.
 */
export function polyphase(
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
  phase: u32,
  phases: u32,
  step: u32,
): void {
  const rowBytes = <usize>tapCount * 2;
  const wholeBytes = <usize>(step / phases) * 2;
  const part = step % phases;
  for (let at: usize = 0, start: usize = 0; at < <usize>count * 2; at += 2) {
    const row = taps + <usize>phase * rowBytes;
    let sumRe = i32x4.splat(1 << 11);
    let sumIm = sumRe;
    for (let tap: usize = 0; tap < rowBytes; tap += 32) {
      const first = v128.load(row + tap);
      const second = v128.load(row + tap, 16);
      sumRe = i32x4.add(sumRe, inline.always(weighted(re + start + tap, first, second)));
      sumIm = i32x4.add(sumIm, inline.always(weighted(im + start + tap, first, second)));
    }
    let sums = i32x4.add(i32x4.shuffle(sumRe, sumIm, 0, 4, 1, 5), i32x4.shuffle(sumRe, sumIm, 2, 6, 3, 7));
    sums = i32x4.shr_s(i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1)), 14);
    const samples = i16x8.narrow_i32x4_s(sums, sums);
    v128.store16_lane(toRe + at, samples, 0);
    v128.store16_lane(toIm + at, samples, 1);
    start += wholeBytes;
    phase += part;
    if (phase >= phases) {
      phase -= phases;
      start += 2;
    }
  }
}

function weighted(input: usize, first: v128, second: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(v128.load(input), first), i32x4.dot_i16x8_s(v128.load(input, 16), second));
}
