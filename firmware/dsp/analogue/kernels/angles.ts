/** Angles have 2^16 to the turn in planes, and 2^32 in arguments. Counts are multiples of eight. */
import { productIm, productRe } from '../../kernels/lib/lanes';

const QUARTER_TURN: i16 = 0x4000;
const CORDIC_STEPS = 14;

/** Q15, within 0.0003: an odd polynomial of the angle folded into the first and last quarter turn. */
function sine(angle: v128): v128 {
  const size = i16x8.abs(angle);
  const folded = i16x8.min_u(size, i16x8.sub(i16x8.splat(-0x8000), size));
  const x = i16x8.add_sat_s(folded, folded);
  const square = i16x8.q15mulr_sat_s(x, x);
  let terms = i16x8.add(i16x8.q15mulr_sat_s(square, i16x8.splat(2355)), i16x8.splat(-21040));
  terms = i16x8.add(i16x8.q15mulr_sat_s(square, terms), i16x8.splat(18685));
  return inline.always(withSign(i16x8.add_sat_s(x, i16x8.q15mulr_sat_s(x, terms)), i16x8.shr_s(angle, 15)));
}

/** Negates the lanes in which `negative` is all ones. */
function withSign(lanes: v128, negative: v128): v128 {
  return i16x8.sub(v128.xor(lanes, negative), negative);
}

function amplify(lanes: v128, gainQ16: v128): v128 {
  const half = i32x4.splat(0x8000);
  const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_s(lanes), gainQ16), half);
  const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_s(lanes), gainQ16), half);
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 16), i32x4.shr_s(high, 16));
}

/**
 * The angle of each sample by CORDIC, and its magnitude times 1.65 times the gain, which must bring no component
 * above 6900. `arctangents` holds atan(2^-step). The residue y is doubled at each step, so that it loses no bits.
 */
export function polar(
  re: usize,
  im: usize,
  magnitudes: usize,
  angles: usize,
  count: i32,
  gainQ16: i32,
  arctangents: usize,
): void {
  const gain = i32x4.splat(gainQ16);
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    let x = inline.always(amplify(v128.load(re + at), gain));
    const leftHalf = i16x8.shr_s(x, 15);
    let y = inline.always(withSign(inline.always(amplify(v128.load(im + at), gain)), leftHalf));
    let angle = i16x8.shl(leftHalf, 15);
    x = i16x8.abs(x);
    for (let step = 0; step < CORDIC_STEPS; step++) {
      const below = i16x8.shr_s(y, 15);
      const size = i16x8.abs(y);
      const residue = inline.always(withSign(i16x8.sub(size, x), below));
      angle = i16x8.add(angle, inline.always(withSign(v128.load16_splat(arctangents + 2 * step), below)));
      if (step < 7) x = i16x8.add(x, i16x8.shr_u(size, 2 * step));
      y = i16x8.add(residue, residue);
    }
    v128.store(magnitudes + at, x);
    v128.store(angles + at, angle);
  }
}

/** Multiplies a plane by the sine of an angle that starts at `phase` and grows by `step`. */
export function modulate(input: usize, output: usize, count: i32, phase: i32, step: i32): void {
  const steps = i32x4.splat(step);
  let low = i32x4.add(i32x4.splat(phase), i32x4.mul(steps, i32x4(0, 1, 2, 3)));
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const high = i32x4.add(low, i32x4.shl(steps, 2));
    const angle = i16x8.narrow_i32x4_s(i32x4.shr_s(low, 16), i32x4.shr_s(high, 16));
    v128.store(output + at, i16x8.q15mulr_sat_s(v128.load(input + at), inline.always(sine(angle))));
    low = i32x4.add(low, i32x4.shl(steps, 3));
  }
}

/** Turns each sample back by its own angle. Unit gain, saturating. */
export function derotate(re: usize, im: usize, angles: usize, toRe: usize, toIm: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const back = i16x8.neg(v128.load(angles + at));
    const sin = inline.always(sine(back));
    const cos = inline.always(sine(i16x8.add(back, i16x8.splat(QUARTER_TURN))));
    const x = v128.load(re + at);
    const y = v128.load(im + at);
    v128.store(toRe + at, inline.always(productRe(x, y, cos, sin)));
    v128.store(toIm + at, inline.always(productIm(x, y, cos, sin)));
  }
}
