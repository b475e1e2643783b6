import type { Arena } from '../arena.js';
import { allocatePlanes, type Planes } from '../planes.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

/** Cuts a stream into blocks of one length, so that what follows does not depend on how the stream arrives. */
export class BlockCutter {
  private readonly block: Planes;
  private readonly kernel: WavesKernel;
  private filled = 0;

  constructor(
    arena: Arena,
    private readonly frames: number,
    private readonly sink: (block: Planes) => void,
  ) {
    this.kernel = loadWaves(arena);
    this.block = allocatePlanes(arena, frames);
  }

  reset(): void {
    this.filled = 0;
  }

  /** The planes are in the same arena. */
  push({ re, im }: Planes, count: number): void {
    for (let at = 0; at < count;) {
      const end = Math.min(count, at + this.frames - this.filled);
      this.kernel.copy(re.byteOffset + 2 * at, this.block.re.byteOffset + 2 * this.filled, end - at);
      this.kernel.copy(im.byteOffset + 2 * at, this.block.im.byteOffset + 2 * this.filled, end - at);
      this.filled = (this.filled + end - at) % this.frames;
      at = end;
      if (this.filled === 0) this.sink(this.block);
    }
  }
}

/** A filter of an odd number of taps for both planes of such blocks. Its delay is half of one tap less. */
export class BlockFilter {
  readonly output: Planes;
  /** The input with the same delay. */
  readonly delayed: Planes;
  private readonly held: Planes;
  private readonly taps: Int16Array;
  private readonly kernel: WavesKernel;

  constructor(
    arena: Arena,
    private readonly frames: number,
    taps: readonly number[],
  ) {
    const delay = taps.length >> 1;
    this.kernel = loadWaves(arena);
    this.taps = arena.int16(taps.length);
    this.taps.set(taps.map((tap) => Math.round(16_384 * tap)));
    this.held = allocatePlanes(arena, 2 * delay + frames);
    this.output = allocatePlanes(arena, frames);
    this.delayed = { re: this.held.re.subarray(delay, -delay), im: this.held.im.subarray(delay, -delay) };
  }

  reset(): void {
    this.held.re.fill(0);
    this.held.im.fill(0);
  }

  process(block: Planes): Planes {
    this.filter(block.re, this.held.re, this.output.re);
    this.filter(block.im, this.held.im, this.output.im);
    return this.output;
  }

  private filter(input: Int16Array, held: Int16Array, output: Int16Array): void {
    const { frames, taps } = this;
    held.copyWithin(0, frames).set(input, taps.length - 1);
    this.kernel.filter(held.byteOffset, output.byteOffset, frames, taps.byteOffset, taps.length);
  }
}
