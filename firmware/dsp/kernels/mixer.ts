import { evenLanes, oddLanes, productIm, productRe } from './lib/lanes';

/** Where a phase, with 2^32 to the turn, lies in a table of 4096 (cosine, sine) pairs. */
function entry(table: usize, phase: i32): usize {
  return table + 4 * <usize>((phase + (1 << 19)) >>> 20);
}

/** Times 2^shift, saturated. */
function scale(lanes: v128, shift: i32): v128 {
  if (shift <= 0) return i16x8.shr_s(lanes, -shift);
  const factor = i16x8.splat(<i16>((<i32>1) << shift));
  return i16x8.narrow_i32x4_s(i32x4.extmul_low_i16x8_s(lanes, factor), i32x4.extmul_high_i16x8_s(lanes, factor));
}

/** Scales pairs, turns them by a phase that grows by `step` each, and splits them into planes, eight at a time. */
export function mix(
  pairs: usize,
  re: usize,
  im: usize,
  count: i32,
  table: usize,
  phase: i32,
  step: i32,
  shift: i32,
): void {
  // The turn of each lane against the first. They are gathered in the output, before it is written.
  for (let lane = 0; lane < 8; lane++) {
    store<i16>(re + 2 * lane, load<i16>(entry(table, lane * step)));
    store<i16>(im + 2 * lane, load<i16>(entry(table, lane * step), 2));
  }
  const laneCos = v128.load(re);
  const laneSin = v128.load(im);
  const turning = (phase | step) !== 0;

  for (let at: usize = 0; at < <usize>count * 2; at += 16, phase += 8 * step) {
    const low = inline.always(scale(v128.load(pairs + 2 * at), shift));
    const high = inline.always(scale(v128.load(pairs + 2 * at, 16), shift));
    let i = inline.always(evenLanes(low, high));
    let q = inline.always(oddLanes(low, high));
    if (turning) {
      const first = inline.always(entry(table, phase));
      const firstCos = v128.load16_splat(first);
      const firstSin = v128.load16_splat(first, 2);
      const cos = inline.always(productRe(firstCos, firstSin, laneCos, laneSin));
      const sin = inline.always(productIm(firstCos, firstSin, laneCos, laneSin));
      const turned = inline.always(productRe(i, q, cos, sin));
      q = inline.always(productIm(i, q, cos, sin));
      i = turned;
    }
    v128.store(re + at, i);
    v128.store(im + at, q);
  }
}
