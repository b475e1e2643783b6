import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { type CellMath, slice } from './cell-math.js';
import type { Mode } from './modes.js';
import { referencePhase } from './phase-reference.js';
import type { Spectrum } from './symbol-reader.js';

interface OffsetGuess {
  carriers: number;
  score: number;
}

/**
 * Finds the whole carriers of a frequency offset. It compares the phase steps between neighbouring carriers with
 * those of the phase reference, because a timing error turns all such steps alike.
 */
export class OffsetSearch {
  private readonly expected: Planes;
  private readonly steps: Planes;

  constructor(
    arena: Arena,
    private readonly mode: Mode,
    private readonly math: CellMath,
  ) {
    this.expected = allocatePlanes(arena, mode.carriers);
    this.steps = allocatePlanes(arena, mode.useful);
    for (let index = 0, carrier = -mode.carriers / 2; index < mode.carriers; index++, carrier++) {
      if (carrier === -1 || carrier === 0) continue;
      const angle = (Math.PI / 2) * (referencePhase(mode, carrier + 1) - referencePhase(mode, carrier));
      this.expected.re[index] = Math.round(Math.cos(angle));
      this.expected.im[index] = Math.round(Math.sin(angle));
    }
  }

  /** A score for every offset within `reach` carriers. The steps repeat every 128 carriers, so the best is not sure. */
  scores({ bins, power }: Spectrum, reach: number): OffsetGuess[] {
    const { math, mode, expected, steps } = this;
    const margin = (mode.useful - mode.carriers) / 2;
    const most = Math.min(margin, Math.ceil(reach));
    math.detect(slice(bins, 1, mode.useful), bins, steps, power + 1);
    return Array.from({ length: 2 * most + 1 }, (_, index) => {
      const { re, im } = math.correlate(expected, steps, margin + index - most);
      return { carriers: index - most, score: Math.hypot(re, im) };
    });
  }
}
