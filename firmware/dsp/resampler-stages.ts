import type { Arena } from './arena.js';
import { lowPassLength, lowPassTaps, polyphaseTaps } from './low-pass.js';
import { allocatePlanes, type Planes } from './planes.js';

export interface ResamplerKernel {
  halve(input: number, output: number, count: number, taps: number, tapCount: number): void;
  interpolate(
    re: number,
    im: number,
    toRe: number,
    toIm: number,
    count: number,
    taps: number,
    tapCount: number,
    fraction: number,
    stepWhole: number,
    stepFraction: number,
  ): void;
}

const PHASES = 64;
const MAX_TAPS = 256;
const Q32 = 2 ** 32;

/** A filter with its input and its history. It starts half full of silence, so that its output is not shifted in time. */
export abstract class Stage {
  protected readonly kernel: ResamplerKernel;
  protected readonly held: Planes;
  protected heldCount = 0;

  constructor(
    arena: Arena,
    protected readonly tapCount: number,
    maxFrames: number,
  ) {
    this.kernel = arena.load(new URL('./kernels/resampler.wasm', import.meta.url));
    this.held = allocatePlanes(arena, tapCount + maxFrames + 16);
    this.heldCount = tapCount / 2 - 1;
  }

  /** Where the next real samples go, as a byte offset. */
  get inputRe(): number {
    return this.held.re.byteOffset + 2 * this.heldCount;
  }

  get inputIm(): number {
    return this.held.im.byteOffset + 2 * this.heldCount;
  }

  reset(): void {
    this.heldCount = this.tapCount / 2 - 1;
    this.held.re.fill(0, 0, this.heldCount);
    this.held.im.fill(0, 0, this.heldCount);
  }

  /** Takes the `frames` that were put at its input, and returns how many it wrote. */
  abstract process(frames: number, toRe: number, toIm: number): number;

  protected discard(frames: number): void {
    this.held.re.copyWithin(0, frames, this.heldCount);
    this.held.im.copyWithin(0, frames, this.heldCount);
    this.heldCount -= frames;
  }
}

/** Halves the rate. Nothing folds onto frequencies below `keep`, a fraction of the input rate. */
export class HalvingStage extends Stage {
  private readonly taps: Int16Array;

  constructor(arena: Arena, keep: number, maxFrames: number) {
    // Short filters fall short of the estimate, hence the spare taps.
    const count = 2 * Math.ceil(lowPassLength(0.5 - 2 * keep) / 2) + 2;
    super(arena, count, maxFrames);
    this.taps = arena.int16(count);
    this.taps.set(lowPassTaps(count, count / 2 - 1, 0.25));
  }

  process(frames: number, toRe: number, toIm: number): number {
    const { held, taps, tapCount } = this;
    this.heldCount += frames;
    const count = Math.max(0, ((this.heldCount - tapCount) >> 1) + 1);
    this.kernel.halve(held.re.byteOffset, toRe, count, taps.byteOffset, tapCount);
    this.kernel.halve(held.im.byteOffset, toIm, count, taps.byteOffset, tapCount);
    this.discard(2 * count);
    return count;
  }
}

/** Changes the rate by any ratio. Band edges are fractions of the input rate. */
export class FractionalStage extends Stage {
  /** Input samples for each output sample. */
  step = 1;
  private fractionQ32 = 0;
  private readonly taps: Int16Array;

  constructor(arena: Arena, passEdge: number, stopEdge: number, maxFrames: number) {
    const count = Math.min(MAX_TAPS, 8 * Math.ceil(lowPassLength(stopEdge - passEdge) / 8));
    super(arena, count, maxFrames);
    this.taps = arena.int16((PHASES + 1) * count);
    this.taps.set(polyphaseTaps(count, PHASES, (passEdge + stopEdge) / 2));
  }

  override reset(): void {
    super.reset();
    this.fractionQ32 = 0;
  }

  process(frames: number, toRe: number, toIm: number): number {
    const { held, taps, tapCount, fractionQ32 } = this;
    this.heldCount += frames;
    const stepQ32 = Math.round(this.step * Q32);
    const count = Math.max(0, Math.ceil(((this.heldCount - tapCount + 1) * Q32 - fractionQ32) / stepQ32));
    this.kernel.interpolate(
      held.re.byteOffset,
      held.im.byteOffset,
      toRe,
      toIm,
      count,
      taps.byteOffset,
      tapCount,
      fractionQ32,
      Math.floor(stepQ32 / Q32),
      stepQ32 % Q32,
    );
    const endQ32 = fractionQ32 + count * stepQ32;
    this.fractionQ32 = endQ32 % Q32;
    this.discard(Math.floor(endQ32 / Q32));
    return count;
  }
}
