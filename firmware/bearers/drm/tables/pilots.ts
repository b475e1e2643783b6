/** The reference cells (ES 201 980 §8.4). Phases are in 1024ths of a cycle. */
import { MODES, type RobustnessMode } from './modes.js';

export interface Pilot {
  carrier: number;
  /** Data cells have a mean power of 1. */
  amplitude: number;
  phase: number;
}

type PhaseTable = Readonly<{ carriers: number[]; phases: number[] }>;

/** In every symbol (tables 51 and 52). */
export const FREQUENCY_REFERENCES: Readonly<Record<RobustnessMode, PhaseTable>> = {
  A: { carriers: [18, 54, 72], phases: [205, 836, 215] },
  B: { carriers: [16, 48, 64], phases: [331, 651, 555] },
  C: { carriers: [11, 33, 44], phases: [214, 392, 242] },
  D: { carriers: [7, 21, 28], phases: [788, 1014, 332] },
  E: { carriers: [], phases: [] },
};

/** In the first symbol of a frame (tables 53 to 57). */
const TIME_REFERENCES: Readonly<Record<RobustnessMode, PhaseTable>> = {
  A: {
    carriers: [17, 18, 19, 21, 28, 29, 32, 33, 39, 40, 41, 53, 54, 55, 56, 60, 61, 63, 71, 72, 73],
    phases: [973, 205, 717, 264, 357, 357, 952, 440, 856, 88, 88, 68, 836, 836, 836, 1008, 1008, 752, 215, 215, 727],
  },
  B: {
    carriers: [14, 16, 18, 20, 24, 26, 32, 36, 42, 44, 48, 49, 50, 54, 56, 62, 64, 66, 68],
    phases: [304, 331, 108, 620, 192, 704, 44, 432, 588, 844, 651, 651, 651, 460, 460, 944, 555, 940, 428],
  },
  C: {
    carriers: [8, 10, 11, 12, 14, 16, 18, 22, 24, 28, 30, 32, 33, 36, 38, 42, 44, 45, 46],
    phases: [722, 466, 214, 214, 479, 516, 260, 577, 662, 3, 771, 392, 392, 37, 37, 474, 242, 242, 754],
  },
  D: {
    carriers: [5, 6, 7, 8, 9, 11, 12, 14, 15, 17, 18, 20, 21, 23, 24, 26, 27, 28, 29, 30, 32],
    phases: [636, 124, 788, 788, 200, 688, 152, 920, 920, 644, 388, 652, 1014, 176, 176, 752, 496, 332, 432, 964, 452],
  },
  E: {
    carriers: [-80, -79, -77, -53, -52, -51, -32, -31, 12, 13, 14, 21, 22, 23, 40, 41, 42, 67, 68, 79, 80],
    phases: [219, 475, 987, 652, 652, 140, 819, 819, 907, 907, 651, 903, 391, 903, 203, 203, 203, 797, 29, 508, 508],
  },
};

/** Mode E only, on every fourth carrier from -106, by symbol of the super frame (table 61). */
const AFS_REFERENCES: Readonly<Record<number, readonly number[]>> = {
  4: [
    134, 866, 588, 325, 77, 868, 649, 445, 256, 82, 946, 801, 671, 556, 455, 369, 298, 242, 200, 173, 161, 164, 181,
    213, 260, 322, 398, 489, 595, 716, 851, 1001, 142, 322, 516, 725, 949, 164, 417, 685, 968, 242, 554, 881, 199, 556,
    927, 289, 690, 82, 512, 957, 393, 868,
  ],
  159: [
    115, 135, 194, 293, 431, 608, 825, 57, 353, 688, 38, 452, 905, 373, 905, 452, 39, 689, 354, 59, 827, 610, 433, 295,
    197, 138, 118, 138, 197, 295, 433, 610, 827, 59, 354, 689, 39, 452, 905, 373, 905, 452, 38, 688, 353, 57, 825, 608,
    431, 293, 194, 135, 115, 134,
  ],
};

/** Gain references lie on carriers k0 + x·(s mod y) + x·y·p, for symbol s and any integer p (table 60). */
export const GAIN_GRID: Readonly<Record<RobustnessMode, { x: number; y: number; k0: number }>> = {
  A: { x: 4, y: 5, k0: 2 },
  B: { x: 2, y: 3, k0: 1 },
  C: { x: 2, y: 2, k0: 1 },
  D: { x: 1, y: 3, k0: 1 },
  E: { x: 4, y: 4, k0: 2 },
};

/** §8.4.4.3.2 to §8.4.4.3.5. */
const GAIN_PHASES = {
  A: {
    w: [
      [228, 341, 455],
      [455, 569, 683],
      [683, 796, 910],
      [910, 0, 114],
      [114, 228, 341],
    ],
    z: [
      [0, 81, 248],
      [18, 106, 106],
      [122, 116, 31],
      [129, 129, 39],
      [33, 32, 111],
    ],
    q: 36,
  },
  B: {
    w: [
      [512, 0, 512, 0, 512],
      [0, 512, 0, 512, 0],
      [512, 0, 512, 0, 512],
    ],
    z: [
      [0, 57, 164, 64, 12],
      [168, 255, 161, 106, 118],
      [25, 232, 132, 233, 38],
    ],
    q: 12,
  },
  C: {
    w: [
      [465, 372, 279, 186, 93, 0, 931, 838, 745, 652],
      [931, 838, 745, 652, 559, 465, 372, 279, 186, 93],
    ],
    z: [
      [0, 76, 29, 76, 9, 190, 161, 248, 33, 108],
      [179, 178, 83, 253, 127, 105, 101, 198, 250, 145],
    ],
    q: 12,
  },
  D: {
    w: [
      [366, 439, 512, 585, 658, 731, 805, 878],
      [731, 805, 878, 951, 0, 73, 146, 219],
      [73, 146, 219, 293, 366, 439, 512, 585],
    ],
    z: [
      [0, 240, 17, 60, 220, 38, 151, 101],
      [110, 7, 78, 82, 175, 150, 106, 25],
      [165, 7, 252, 124, 253, 177, 197, 142],
    ],
    q: 14,
  },
};

/** §8.4.4.3.6. */
const GAIN_PHASES_E = {
  r: [
    [39, 118, 197, 276, 354, 433, 39, 118, 197, 276],
    [37, 183, 402, 37, 183, 402, 37, 183, 402, 37],
    [110, 329, 475, 110, 329, 475, 110, 329, 475, 110],
    [79, 158, 236, 315, 394, 473, 79, 158, 236, 315],
  ],
  z: [
    [473, 394, 315, 236, 158, 79, 0, 0, 0, 0],
    [183, 914, 402, 37, 475, 841, 768, 768, 987, 183],
    [549, 622, 475, 110, 37, 622, 256, 768, 329, 549],
    [79, 158, 236, 315, 394, 473, 158, 315, 473, 630],
  ],
  q: [
    [329, 489, 894, 419, 607, 519, 1020, 942, 817, 939],
    [824, 1023, 74, 319, 225, 207, 348, 422, 395, 92],
    [959, 379, 7, 738, 500, 920, 440, 727, 263, 733],
    [907, 946, 924, 91, 189, 133, 910, 804, 1022, 433],
  ],
};

function listed({ carriers, phases }: PhaseTable): Pilot[] {
  return carriers.map((carrier, i) => ({ carrier, amplitude: Math.SQRT2, phase: phases[i] }));
}

export function frequencyReferences(mode: RobustnessMode, symbol: number): Pilot[] {
  const pilots = listed(FREQUENCY_REFERENCES[mode]);
  // Two tones of mode D make half a cycle more than a whole number in each symbol (§8.4.2.2).
  if (mode === 'D' && symbol % 2 === 1) for (const pilot of pilots.slice(0, 2)) pilot.phase ^= 512;
  return pilots;
}

export function timeReferences(mode: RobustnessMode, symbol: number): Pilot[] {
  return symbol === 0 ? listed(TIME_REFERENCES[mode]) : [];
}

/** Those at the edges of the band are boosted (§8.4.4.2). */
export function gainReferences(mode: RobustnessMode, symbol: number, lowest: number, highest: number): Pilot[] {
  const { x, y, k0 } = GAIN_GRID[mode];
  const origin = k0 + x * (symbol % y);
  const pilots: Pilot[] = [];
  for (let p = Math.ceil((lowest - origin) / (x * y)); origin + x * y * p <= highest; p++) {
    const carrier = origin + x * y * p;
    const amplitude = Math.min(carrier - lowest, highest - carrier) <= x ? 2 : Math.SQRT2;
    if (!MODES[mode].unusedCarriers.includes(carrier))
      pilots.push({ carrier, amplitude, phase: gainPhase(mode, symbol, p) });
  }
  return pilots;
}

function gainPhase(mode: RobustnessMode, symbol: number, p: number): number {
  const n = symbol % GAIN_GRID[mode].y;
  const m = Math.floor(symbol / GAIN_GRID[mode].y);
  if (mode === 'E') return (p * p * GAIN_PHASES_E.r[n][m] + p * GAIN_PHASES_E.z[n][m] + GAIN_PHASES_E.q[n][m]) & 1023;
  const { w, z, q } = GAIN_PHASES[mode];
  return (4 * z[n][m] + p * w[n][m] + p * p * (1 + symbol) * q) & 1023;
}

export function afsReferences(mode: RobustnessMode, superFrameSymbol: number): Pilot[] {
  const phases = (mode === 'E' && AFS_REFERENCES[superFrameSymbol]) || [];
  return phases.map((phase, i) => ({ carrier: 4 * i - 106, amplitude: 1, phase }));
}
