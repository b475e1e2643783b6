import { laneSum } from './lib/lanes';

/** Multiplies a plane by a Q15 window, eight samples at a time. */
export function taper(plane: usize, window: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    v128.store(plane + at, i16x8.q15mulr_sat_s(v128.load(plane + at), v128.load(window + at)));
  }
}

/** Writes a sixteenth of the summed power of each eight bins, as 32 bits. */
export function slicePowers(re: usize, im: usize, slices: i32, powers: usize): void {
  for (let slice: usize = 0; slice < <usize>slices; slice++) {
    const real = v128.load(re + 16 * slice);
    const imaginary = v128.load(im + 16 * slice);
    const squares = i32x4.add(
      i32x4.shr_u(i32x4.dot_i16x8_s(real, real), 4),
      i32x4.shr_u(i32x4.dot_i16x8_s(imaginary, imaginary), 4),
    );
    store<i32>(powers + 4 * slice, laneSum(squares));
  }
}
