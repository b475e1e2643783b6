import type { Arena } from './arena.js';
import { lowPassLength, polyphaseTaps } from './low-pass.js';
import { Stage } from './resampler-stages.js';

interface PolyphaseKernel {
  polyphase(
    re: number,
    im: number,
    toRe: number,
    toIm: number,
    count: number,
    taps: number,
    tapCount: number,
    phase: number,
    phases: number,
    step: number,
  ): void;
}

const MAX_PHASES = 64;
const MAX_TAPS = 256;

/** Changes the rate by a simple fraction. It has taps for every phase, and so takes half the time of interpolating. */
export class RationalStage extends Stage {
  private readonly polyphase: PolyphaseKernel['polyphase'];
  private readonly taps: Int16Array;
  private phase = 0;

  /** Nothing, if the ratio is not simple. Band edges are fractions of the input rate. */
  static of(arena: Arena, ratio: number, passEdge: number, stopEdge: number, maxFrames: number): Stage | undefined {
    for (let phases = 1; phases <= MAX_PHASES; phases++) {
      const step = Math.round(phases * ratio);
      if (step / phases === ratio) return new RationalStage(arena, step, phases, passEdge, stopEdge, maxFrames);
    }
    return undefined;
  }

  /** It makes `phases` outputs from every `step` inputs. */
  private constructor(
    arena: Arena,
    private readonly step: number,
    private readonly phases: number,
    passEdge: number,
    stopEdge: number,
    maxFrames: number,
  ) {
    const count = Math.min(MAX_TAPS, 16 * Math.ceil(lowPassLength(stopEdge - passEdge) / 16));
    super(arena, count, maxFrames);
    this.polyphase = arena.load<PolyphaseKernel>(new URL('./kernels/polyphase.wasm', import.meta.url)).polyphase;
    this.taps = arena.int16((phases + 1) * count);
    this.taps.set(polyphaseTaps(count, phases, (passEdge + stopEdge) / 2));
  }

  override reset(): void {
    super.reset();
    this.phase = 0;
  }

  process(frames: number, toRe: number, toIm: number): number {
    const { held, taps, tapCount, phase, phases, step } = this;
    this.heldCount += frames;
    const count = Math.max(0, Math.ceil(((this.heldCount - tapCount + 1) * phases - phase) / step));
    this.polyphase(
      held.re.byteOffset,
      held.im.byteOffset,
      toRe,
      toIm,
      count,
      taps.byteOffset,
      tapCount,
      phase,
      phases,
      step,
    );
    const end = phase + count * step;
    this.phase = end % phases;
    this.discard(Math.floor(end / phases));
    return count;
  }
}
