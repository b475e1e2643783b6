/** The signal constellations (ES 201 980 §7.4). Each axis carries one bit of every level. */

/** `HMsym` and `HMmix` are the hierarchical forms of 64-QAM, which editions before V4 have. */
export type Constellation = '4-QAM' | '16-QAM' | '64-QAM' | 'HMsym' | 'HMmix';
export type Axis = 'real' | 'imaginary';

const STANDARD_64 = [1, 2, 4];
/** Level 0 chooses the half plane, so that it survives where the others fail. */
const HIERARCHICAL_64 = [4, 1, 2];

/** How many points towards the negative end of an axis a 1 of each level moves. The mapping is not Gray's. */
export function levelSteps(constellation: Constellation, axis: Axis): readonly number[] {
  if (constellation === '4-QAM') return [1];
  if (constellation === '16-QAM') return [1, 2];
  const hierarchical = constellation === 'HMsym' || (constellation === 'HMmix' && axis === 'real');
  return hierarchical ? HIERARCHICAL_64 : STANDARD_64;
}

/** Half the distance between neighbouring points, for a mean cell power of 1. */
export function constellationUnit(constellation: Constellation): number {
  const points = 4 ** levelSteps(constellation, 'real').length;
  return Math.sqrt(1.5 / (points - 1));
}

/** The values of an axis, for a mean cell power of 1. Bit p of the index is the bit of level p. */
export function axisValues(constellation: Constellation, axis: Axis): number[] {
  const steps = levelSteps(constellation, axis);
  const points = 2 ** steps.length;
  return Array.from({ length: points }, (_, bits) => {
    const moved = steps.reduce((sum, step, level) => sum + step * ((bits >> level) & 1), 0);
    return (points - 1 - 2 * moved) * constellationUnit(constellation);
  });
}
