/** Scalar twins of the SIMD operations, for the plain references of kernels. */
import { Random } from '../../firmware/sim/random.js';

export const saturate = (value: number) => Math.max(-32768, Math.min(32767, value));
export const q15mul = (a: number, b: number) => saturate((a * b + 0x4000) >> 15);

export function q15product(aRe: number, aIm: number, bRe: number, bIm: number): [number, number] {
  return [saturate(q15mul(aRe, bRe) - q15mul(aIm, bIm)), saturate(q15mul(aRe, bIm) + q15mul(aIm, bRe))];
}

/** Fills an array with seeded values from -limit up to, but not including, limit. */
export function fillRandom<T extends { length: number; [index: number]: number }>(
  array: T,
  seed: number,
  limit = 32768,
): T {
  const random = new Random(seed);
  for (let i = 0; i < array.length; i++) array[i] = random.integer(2 * limit) - limit;
  return array;
}

/** Interleaved I/Q of one complex tone. */
export function tone(frames: number, turnsPerFrame: number, amplitude: number): Int16Array {
  return Int16Array.from({ length: 2 * frames }, (_, i) =>
    Math.round(amplitude * (i & 1 ? Math.sin : Math.cos)(2 * Math.PI * turnsPerFrame * (i >> 1))),
  );
}

/** How far the difference between two signals lies below the wanted one. */
export function fidelityDb(found: ArrayLike<number>, wanted: ArrayLike<number>, from = 0, to = found.length): number {
  let signal = 0;
  let error = 0;
  for (let i = from; i < to; i++) {
    signal += wanted[i] ** 2;
    error += (found[i] - wanted[i]) ** 2;
  }
  return 10 * Math.log10(signal / error);
}
