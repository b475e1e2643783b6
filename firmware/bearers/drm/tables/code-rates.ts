/** The code rate of each level, by protection level (ES 201 980 §7.5). */
import type { Constellation } from './constellations.js';
import type { RobustnessMode } from './modes.js';
import type { CodeRate } from './puncturing.js';

type RateTable = readonly (readonly CodeRate[])[];

/** Table 29. */
const QAM4_E: RateTable = [['1/4'], ['1/3'], ['2/5'], ['1/2']];
/** Table 30. */
const QAM16: RateTable = [
  ['1/3', '2/3'],
  ['1/2', '3/4'],
];
/** Table 31. */
const QAM16_E: RateTable = [['1/6', '1/2'], ['1/4', '4/7'], ...QAM16];
/** Table 32. */
const QAM64: RateTable = [
  ['1/4', '1/2', '3/4'],
  ['1/3', '2/3', '4/5'],
  ['1/2', '3/4', '7/8'],
  ['2/3', '4/5', '8/9'],
];
/** Levels 1 and 2 of a hierarchical axis. */
const HIERARCHICAL: RateTable = [
  ['3/10', '3/5'],
  ['4/11', '8/11'],
  ['4/7', '7/8'],
  ['2/3', '8/9'],
];

/** Level 0 of a hierarchical axis: the very strongly protected part. */
export const VERY_STRONG_RATES: readonly CodeRate[] = ['1/2', '4/7', '3/5', '2/3'];

/**
 * For each protection level, the rates of the coders of the main part; empty if the mode lacks the constellation.
 * Those of HMmix are in the order 0 Im, 1 Re, 1 Im, 2 Re, 2 Im.
 */
export function mscRates(mode: RobustnessMode, constellation: Constellation): RateTable {
  if (constellation === '4-QAM') return mode === 'E' ? QAM4_E : [];
  if (constellation === '16-QAM') return mode === 'E' ? QAM16_E : QAM16;
  if (mode === 'E') return [];
  if (constellation === '64-QAM') return QAM64;
  if (constellation === 'HMsym') return HIERARCHICAL;
  return QAM64.map((im, protection) => [im[0], HIERARCHICAL[protection][0], im[1], HIERARCHICAL[protection][1], im[2]]);
}

/** Tables 36 to 38, by the SDC mode bit of the FAC. */
export function sdcRates(mode: RobustnessMode, sdcMode: number): readonly CodeRate[] {
  if (mode === 'E') return sdcMode === 0 ? ['1/2'] : ['1/4'];
  return sdcMode === 0 ? ['1/3', '2/3'] : ['1/2'];
}
