/** The kernels of this folder. Pointers are byte offsets in the arena; the kernel files give scales and limits. */
import type { Arena } from '../arena.js';

export interface AnglesKernel {
  polar(re: number, im: number, magnitudes: number, angles: number, count: number, gain: number, table: number): void;
  modulate(input: number, output: number, count: number, phase: number, step: number): void;
  derotate(re: number, im: number, angles: number, toRe: number, toIm: number, count: number): void;
}

export interface WavesKernel {
  peak(input: number, count: number, mask: number): number;
  moments(input: number, count: number, squaresAt: number): number;
  copy(input: number, output: number, count: number): void;
  subtract(from: number, what: number, output: number, count: number): void;
  weigh(input: number, weights: number, output: number, count: number): void;
  filter(input: number, output: number, count: number, taps: number, tapCount: number): void;
  laneProducts(a: number, b: number, count: number, sums: number): void;
  matrix(sum: number, difference: number, pairs: number, count: number): void;
  shape(
    samples: number,
    count: number,
    state: number,
    meanShift: number,
    pole: number,
    zero: number,
    gain: number,
    gainStep: number,
  ): void;
}

/** A whole turn of the angles in planes, and of the phases that `modulate` takes. */
export const ANGLE_TURN = 2 ** 16;
export const PHASE_TURN = 2 ** 32;

export function loadAngles(arena: Arena): AnglesKernel {
  return arena.load(new URL('./kernels/angles.wasm', import.meta.url));
}

export function loadWaves(arena: Arena): WavesKernel {
  return arena.load(new URL('./kernels/waves.wasm', import.meta.url));
}
