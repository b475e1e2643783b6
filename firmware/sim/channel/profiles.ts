/** The channel profiles of ES 201 980 annex B. */

export type DopplerSpectrum =
  /** Without spread, the path does not fade. */
  | { shape: 'gaussian'; shiftHz: number; sigmaHz: number }
  /** Waves from all directions (B.7). */
  | { shape: 'classical'; maxHz: number };

export interface Path {
  delaySeconds: number;
  /** Root mean square, relative to the other paths. */
  gain: number;
  doppler: DopplerSpectrum;
}

/** Table B.1, channels 1 to 6. The spread is twice the deviation (B.4). */
const IONOSPHERIC: [delayMs: number, gain: number, shiftHz: number, spreadHz: number][][] = [
  [[0, 1, 0, 0]],
  [
    [0, 1, 0, 0],
    [1, 0.5, 0, 0.1],
  ],
  [
    [0, 1, 0.1, 0.1],
    [0.7, 0.7, 0.2, 0.5],
    [1.5, 0.5, 0.5, 1],
    [2.2, 0.25, 1, 2],
  ],
  [
    [0, 1, 0, 1],
    [2, 1, 0, 1],
  ],
  [
    [0, 1, 0, 2],
    [4, 1, 0, 2],
  ],
  [
    [0, 0.5, 0, 0.1],
    [2, 1, 1.2, 2.4],
    [4, 0.25, 2.4, 4.8],
    [6, 0.0625, 3.6, 7.2],
  ],
];

/** Table B.2, channels 7 to 12. In `types`, c is classical, + is Gauss1 and − is Gauss2. */
const MOBILE = [
  { speedKmh: 0, delaysUs: [0], powersDb: [0], types: '+' },
  {
    speedKmh: 60,
    delaysUs: [0, 0.2, 0.5, 0.9, 1.2, 1.4, 2, 2.4, 3],
    powersDb: [-2, 0, -3, -4, -2, 0, -3, -5, -10],
    types: 'ccccccccc',
  },
  {
    speedKmh: 150,
    delaysUs: [0, 0.3, 0.5, 0.9, 1.2, 1.9, 2.1, 2.5, 3],
    powersDb: [-4, -8, 0, -5, -16, -18, -14, -20, -25],
    types: 'ccccccccc',
  },
  {
    speedKmh: 60,
    delaysUs: [0, 1, 2.5, 3.5, 5, 8, 12, 14, 16],
    powersDb: [-8, -2, 0, -1, -2, -3, 0, -6, -3],
    types: 'ccccccccc',
  },
  {
    speedKmh: 100,
    delaysUs: [0, 0.5, 1.3, 1.9, 30, 31.3, 34.9, 37.2, 39.1, 40, 80, 82.7],
    powersDb: [0, -5.7, -12.7, -20.6, -3.1, -5.4, -11.6, -15.9, -18.9, -25.7, -4.5, -11.5],
    types: 'cccc++++++−−',
  },
  {
    speedKmh: 150,
    delaysUs: [0, 100, 220, 290, 385, 480, 600],
    powersDb: [0, -13, -18, -22, -26, -31, -32],
    types: 'c+−+−+−',
  },
];

export const PROFILE_COUNT = IONOSPHERIC.length + MOBILE.length;
const LIGHT_KMH = 1_079_252_849;

/** What sets the Doppler frequency of channels 8 to 12. */
export interface Motion {
  /** The table's speed if absent. */
  speedKmh?: number;
  /** 100 MHz if absent. */
  frequencyHz?: number;
}

export function profilePaths(profile: number, motion: Motion = {}): Path[] {
  if (profile <= IONOSPHERIC.length) {
    return IONOSPHERIC[profile - 1].map(([delayMs, gain, shiftHz, spreadHz]) => ({
      delaySeconds: delayMs / 1e3,
      gain,
      doppler: { shape: 'gaussian', shiftHz, sigmaHz: spreadHz / 2 },
    }));
  }
  const { speedKmh, delaysUs, powersDb, types } = MOBILE[profile - IONOSPHERIC.length - 1];
  const maxHz = speedKmh && ((motion.speedKmh ?? speedKmh) * (motion.frequencyHz ?? 100e6)) / LIGHT_KMH;
  return delaysUs.map((delayUs, path) => ({
    delaySeconds: delayUs / 1e6,
    gain: 10 ** (powersDb[path] / 20),
    doppler:
      types[path] === 'c'
        ? { shape: 'classical', maxHz }
        : { shape: 'gaussian', shiftHz: (types[path] === '+' ? 0.7 : -0.7) * maxHz, sigmaHz: 0.1 * maxHz }, // (B.10)
  }));
}
