/** What demodulators learn of their signal, once a block. */
import type { Arena } from '../arena.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

export const toDb = (ratio: number): number => 10 * Math.log10(ratio);

/** 0 at `none` and beyond, 1 at `full` and beyond, and a straight line between. */
export function ramp(value: number, none: number, full: number): number {
  return Math.max(0, Math.min(1, (value - none) / (full - none)));
}

/** The mean of all values until there are `memory` of them, and then of about the last so many. */
export class Average {
  value = 0;
  count = 0;

  constructor(private readonly memory: number) {}

  add(value: number): number {
    this.count = Math.min(this.count + 1, this.memory);
    return (this.value += (value - this.value) / this.count);
  }

  reset(): void {
    this.value = this.count = 0;
  }
}

/** The mean and the variance of the plane that was last measured. */
export class Moments {
  mean = 0;
  variance = 0;
  private readonly kernel: WavesKernel;
  private readonly squares: Int32Array;

  constructor(arena: Arena) {
    this.kernel = loadWaves(arena);
    this.squares = arena.int32(2);
  }

  /** The plane's length is a multiple of eight. */
  of(plane: Int16Array): this {
    const { kernel, squares } = this;
    this.mean = kernel.moments(plane.byteOffset, plane.length, squares.byteOffset) / plane.length;
    this.variance = Math.max(0, (squares[1] * 2 ** 32 + (squares[0] >>> 0)) / plane.length - this.mean ** 2);
    return this;
  }
}
