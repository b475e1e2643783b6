/** The dimensions of the five robustness modes (ES 201 980 §8.1 to §8.3). */

export type RobustnessMode = 'A' | 'B' | 'C' | 'D' | 'E';

/** Times count the elementary period T, of which a second has this many. */
export const PERIODS_PER_SECOND = 12_000;

export interface ModeDimensions {
  usefulPeriods: number;
  guardPeriods: number;
  symbolsPerFrame: number;
  framesPerSuperFrame: number;
  /** The SDC fills this many symbols at the start of a super frame. */
  sdcSymbols: number;
  unusedCarriers: readonly number[];
  /** The lowest and highest carrier of each spectrum occupancy that the mode has (table 49). */
  carriers: Readonly<Record<number, readonly [number, number]>>;
}

export const MODES: Readonly<Record<RobustnessMode, ModeDimensions>> = {
  A: {
    usefulPeriods: 288,
    guardPeriods: 32,
    symbolsPerFrame: 15,
    framesPerSuperFrame: 3,
    sdcSymbols: 2,
    unusedCarriers: [-1, 0, 1],
    carriers: { 0: [2, 102], 1: [2, 114], 2: [-102, 102], 3: [-114, 114], 4: [-98, 314], 5: [-110, 350] },
  },
  B: {
    usefulPeriods: 256,
    guardPeriods: 64,
    symbolsPerFrame: 15,
    framesPerSuperFrame: 3,
    sdcSymbols: 2,
    unusedCarriers: [0],
    carriers: { 0: [1, 91], 1: [1, 103], 2: [-91, 91], 3: [-103, 103], 4: [-87, 279], 5: [-99, 311] },
  },
  C: {
    usefulPeriods: 176,
    guardPeriods: 64,
    symbolsPerFrame: 20,
    framesPerSuperFrame: 3,
    sdcSymbols: 3,
    unusedCarriers: [0],
    carriers: { 3: [-69, 69], 5: [-67, 213] },
  },
  D: {
    usefulPeriods: 112,
    guardPeriods: 88,
    symbolsPerFrame: 24,
    framesPerSuperFrame: 3,
    sdcSymbols: 3,
    unusedCarriers: [0],
    carriers: { 3: [-44, 44], 5: [-43, 135] },
  },
  E: {
    usefulPeriods: 27,
    guardPeriods: 3,
    symbolsPerFrame: 40,
    framesPerSuperFrame: 4,
    sdcSymbols: 5,
    unusedCarriers: [],
    carriers: { 0: [-106, 106] },
  },
};

/** The nominal channel width (table 48). */
export function bandwidthHz(mode: RobustnessMode, occupancy: number): number {
  return mode === 'E' ? 100_000 : [4500, 5000, 9000, 10_000, 18_000, 20_000][occupancy];
}

export function carrierSpacingHz(mode: RobustnessMode): number {
  return PERIODS_PER_SECOND / MODES[mode].usefulPeriods;
}

/** The guard interval included. */
export function symbolSeconds(mode: RobustnessMode): number {
  return (MODES[mode].usefulPeriods + MODES[mode].guardPeriods) / PERIODS_PER_SECOND;
}
