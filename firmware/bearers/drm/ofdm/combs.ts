import type { Arena } from '../../../dsp/arena.js';
import { GAIN_GRID } from '../tables/pilots.js';
import type { Geometry } from './geometry.js';
import { allocateCells } from './kernels.js';
import { modulo, TURN } from './maths.js';

export const REFERENCE_UNIT = 8192;

/** The gain references of one symbol. */
export interface Comb {
  /** The first one's carrier, from the lowest. The others follow at `gridStep · period`. */
  first: number;
  count: number;
  /** Each cell over its own power, in Q13, so that `strip` leaves the channel. Zero on an unused carrier. */
  references: Int16Array;
}

/** One for each symbol of a frame. */
export function allocateCombs(arena: Arena, geometry: Geometry): Comb[] {
  const { map, lowest, carriers, gridStep, period } = geometry;
  const stride = gridStep * period;
  return map.symbols.slice(0, geometry.symbolsPerFrame).map(({ pilots }, symbol) => {
    const first = modulo(GAIN_GRID[map.mode].k0 + gridStep * symbol - lowest, stride);
    const count = Math.ceil((carriers - first) / stride);
    const references = allocateCells(arena, count);
    for (const { carrier, amplitude, phase } of pilots) {
      const tooth = (carrier - lowest - first) / stride;
      if (!Number.isInteger(tooth) || tooth < 0 || tooth >= count) continue;
      references[2 * tooth] = Math.round((REFERENCE_UNIT / amplitude) * Math.cos((TURN * phase) / 1024));
      references[2 * tooth + 1] = Math.round((REFERENCE_UNIT / amplitude) * Math.sin((TURN * phase) / 1024));
    }
    return { first, count, references };
  });
}
