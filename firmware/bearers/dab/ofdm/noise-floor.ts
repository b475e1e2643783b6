/** Powers under this many times the floor are noise. Leaving out the others lowers the mean by only 0.3 %. */
const NOISE_LIMIT = 8;
const PASSES = 3;

/** The mean power of the noise among `powers`, of which a few may be far stronger. At least 1. */
export function noiseFloor(powers: Uint32Array, mean: number): number {
  let floor = mean;
  for (let pass = 0; pass < PASSES; pass++) {
    let sum = 0;
    let count = 0;
    for (let i = 0; i < powers.length; i++) {
      if (powers[i] > NOISE_LIMIT * floor) continue;
      sum += powers[i];
      count++;
    }
    floor = sum / count;
  }
  return Math.max(floor, 1);
}
