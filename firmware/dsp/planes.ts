import type { Arena } from './arena.js';

/** Two channels in an arena, each unbroken: the real and imaginary parts of a signal, or left and right. */
export interface Planes {
  re: Int16Array;
  im: Int16Array;
}

/** Pointers are byte offsets in the arena. Both round `count` up to a multiple of eight. */
export interface PlanesKernel {
  split(pairs: number, re: number, im: number, count: number): void;
  join(re: number, im: number, pairs: number, count: number): void;
}

export function allocatePlanes(arena: Arena, length: number): Planes {
  return { re: arena.int16(length), im: arena.int16(length) };
}

export function loadPlanesKernel(arena: Arena): PlanesKernel {
  return arena.load(new URL('./kernels/planes.wasm', import.meta.url));
}

export function toQ15(value: number): number {
  return Math.max(-32767, Math.min(32767, Math.round(value * 32768)));
}
