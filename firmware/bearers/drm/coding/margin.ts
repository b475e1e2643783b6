/** How much signal a coding needs, and how much more than that a set of cells has. */
import type { Constellation } from '../tables/constellations.js';

/**
 * The signal-to-noise ratio of a data cell at which one frame in ten is damaged, on a steady channel; by protection
 * level.
 */
const NEEDED_DB: Readonly<Record<Constellation | '16-QAM E', readonly number[]>> = {
  '4-QAM': [0, 1.5, 2.4, 3.4],
  '16-QAM E': [5, 7, 8.4, 10.3],
  '16-QAM': [7.9, 10.3],
  '64-QAM': [13, 14.3, 16.8, 18.5],
  HMsym: [13.9, 15.2, 16.9, 18.4],
  HMmix: [13.6, 14.6, 16.7, 18.4],
};

/** A cell is worth r / (r + this) to the decoder, where r is its signal-to-noise ratio over the needed one. */
const HALF_WORTH = 0.45;
const LEAST_MARGIN_DB = -30;

export function neededSnrDb(modeE: boolean, constellation: Constellation, protection: number): number {
  const levels = NEEDED_DB[modeE && constellation === '16-QAM' ? '16-QAM E' : constellation];
  return levels[Math.min(protection, levels.length - 1)];
}

/**
 * By how much cells with these signal-to-noise ratios could be weakened, until together they carried no more than
 * those of a steady channel at `neededDb`. Fading costs margin, because a strong cell cannot make up for a weak one.
 */
export function marginDb(ratios: Float32Array, neededDb: number): number {
  const needed = 10 ** (neededDb / 10);
  let gain = 1 / needed;
  // In dB, the odds of the mean worth rise no faster than the gain, so these steps close in without overshooting.
  for (let step = 0; step < 4; step++) {
    let sum = 1e-9;
    for (let i = 0; i < ratios.length; i++) sum += (gain * ratios[i]) / (gain * ratios[i] + HALF_WORTH);
    gain /= (HALF_WORTH * sum) / (ratios.length - sum);
  }
  return Math.max(LEAST_MARGIN_DB, -10 * Math.log10(gain * needed));
}
