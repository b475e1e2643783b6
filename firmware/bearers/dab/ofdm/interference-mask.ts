import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { noiseFloor } from './noise-floor.js';

/** Noise exceeds this many times its mean twice running in one cell of 3000. */
const OVER_NOISE = 4;
/** Interference this far below the signal does no harm. */
const UNDER_SIGNAL = 1 / 16;

/**
 * Turns down the carriers that something else is sitting on, such as a spur of the tuner. Their soft bits would
 * otherwise be both wrong and confident. Interference shows in every null symbol; TII, only in every other one.
 */
export class InterferenceMask {
  /** A real Q15 factor for each cell. */
  readonly weights: Planes;
  private readonly earlier: Float32Array;

  constructor(arena: Arena, cells: number) {
    this.weights = allocatePlanes(arena, cells);
    this.earlier = new Float32Array(cells);
  }

  reset(): void {
    this.earlier.fill(Infinity);
  }

  /** Takes the powers of a null symbol's cells with their mean, and the signal's power on the same scale. */
  update(powers: Uint32Array, mean: number, signalPower: number): void {
    const { earlier, weights } = this;
    const limit = Math.max(OVER_NOISE * noiseFloor(powers, mean), UNDER_SIGNAL * signalPower);
    for (let cell = 0; cell < powers.length; cell++) {
      const excess = powers[cell] / limit;
      weights.re[cell] = 32767 / Math.max(1, Math.min(excess, earlier[cell]));
      earlier[cell] = excess;
    }
  }
}
