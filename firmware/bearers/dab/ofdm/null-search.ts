import type { Arena } from '../../../dsp/arena.js';
import { type Mode, MODES } from './modes.js';
import type { SampleBuffer } from './sample-buffer.js';

export interface EnvelopeKernel {
  envelope(pairs: number, blocks: number, sums: number): void;
}

/** How far one search moves on: 8 ms. */
export const SEARCH_STEP = 16_384;
/** The kernel's block. */
const BLOCK = 16;
const LONGEST_NULL = MODES.I.nullSymbol;
/** A rise counts if noise would have to stray by this many standard deviations to make it. */
const SIGNIFICANCE = 4;

/** Finds where the level steps up as it does at the end of a null symbol. */
export class NullSearch {
  private readonly kernel: EnvelopeKernel;
  private readonly sums: Int32Array;
  private from = 0;

  constructor(
    arena: Arena,
    private readonly samples: SampleBuffer,
  ) {
    this.kernel = arena.load(new URL('./kernels/envelope.wasm', import.meta.url));
    this.sums = arena.int32((SEARCH_STEP + 3 * LONGEST_NULL) / BLOCK + 1);
  }

  /** Takes the level of one step, from `from` on, and of a null symbol's length before and two after. */
  scan(from: number): void {
    this.from = from;
    this.kernel.envelope(this.samples.pointer(from - LONGEST_NULL), this.sums.length - 1, this.sums.byteOffset);
  }

  /** The likeliest end of a null symbol of this mode within the step, if there is any. */
  nullEnd({ nullSymbol }: Mode): number | undefined {
    const { sums } = this;
    const length = Math.floor(nullSymbol / BLOCK);
    const first = LONGEST_NULL / BLOCK;
    const beyond = first + SEARCH_STEP / BLOCK;
    let [best, bestRise] = [beyond, 0];
    // Looking past the step tells a true edge from the slope that leads up to one in the next step.
    for (let edge = first; edge < beyond + length; edge++) {
      const rise = (sums[edge + length] - 2 * sums[edge] + sums[edge - length]) | 0;
      if (rise <= bestRise) continue;
      best = edge;
      bestRise = rise;
    }
    const level = (sums[best + length] - sums[best]) | 0;
    // Neighbouring magnitudes of smoothed noise, taken together, scatter by 0.9 of their mean.
    const deviation = (0.9 * level) / Math.sqrt(nullSymbol);
    return best < beyond && bestRise > SIGNIFICANCE * deviation ? this.from + (best - first) * BLOCK : undefined;
  }
}
