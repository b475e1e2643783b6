/** How the FIC and the sub-channels are punctured (EN 300 401 §11). */
import { UNIT_BITS } from '../ofdm/modes.js';
import { UEP_TABLE } from './uep-table.js';

/** A run of blocks, each of 32 data bits, with one puncturing index. */
type Part = readonly [blocks: number, index: number];

export interface Protection {
  /** Such as `EEP 3-A` or `UEP 2`. */
  name: string;
  kbps: number;
  /** Capacity units in each CIF. */
  size: number;
  parts: readonly Part[];
}

export type EepSet = 'A' | 'B';

const BLOCK_BITS = 32;
export const TAIL_STEPS = 6;
/** The mother code has four outputs, of which the last repeats the first. */
const GENERATOR_OF_OUTPUT = [0, 1, 2, 0];
/** Table 34 in short: each index keeps one more output than the one before, in the step of every eight named here. */
const STEP_RANK = [0, 4, 2, 6, 1, 5, 3, 7];

/** Tables 8 and 9: the step of the bit rate, and the capacity units that it takes at each level. */
export const EEP_SETS: Record<EepSet, { stepKbps: number; stepUnits: number[] }> = {
  A: { stepKbps: 8, stepUnits: [12, 8, 6, 4] },
  B: { stepKbps: 32, stepUnits: [27, 21, 18, 15] },
};

function protection(name: string, parts: Part[]): Protection {
  const dataBits = parts.reduce((sum, [blocks]) => sum + BLOCK_BITS * blocks, 0);
  const codedBits = parts.reduce((sum, [blocks, index]) => sum + 4 * blocks * (8 + index), 2 * TAIL_STEPS);
  return { name, kbps: dataBits / 24, size: Math.ceil(codedBits / UNIT_BITS), parts };
}

/** §11.2. */
export function ficProtection(fibs: number): Protection {
  return protection('FIC', [
    [8 * fibs - 3, 16],
    [3, 15],
  ]);
}

export function uepProtection(tableIndex: number): Protection {
  const [, level, ...runs] = UEP_TABLE[tableIndex];
  const parts = Array.from({ length: runs.length / 2 }, (_, part): Part => [runs[2 * part], runs[2 * part + 1]]);
  return protection(`UEP ${level}`, parts);
}

/** Tables 39 and 41, for `n` steps of the bit rate. */
function eepParts(set: EepSet, level: number, n: number): Part[] {
  const endingIn3 = (blocks: number, index: number): Part[] => [
    [blocks - 3, index],
    [3, index - 1],
  ];
  if (set === 'B') return endingIn3(24 * n, [10, 6, 4, 2][level - 1]);
  if (level === 1) return endingIn3(6 * n, 24);
  if (level === 3) return endingIn3(6 * n, 8);
  if (level === 4)
    return [
      [4 * n - 3, 3],
      [2 * n + 3, 2],
    ];
  return n === 1
    ? [
        [5, 13],
        [1, 12],
      ]
    : [
        [2 * n - 3, 14],
        [4 * n + 3, 13],
      ];
}

/** Undefined if no bit rate has that size. Levels run from 1 to 4. */
export function eepProtection(set: EepSet, level: number, size: number): Protection | undefined {
  const n = size / EEP_SETS[set].stepUnits[level - 1];
  return Number.isInteger(n) && n > 0 ? protection(`EEP ${level}-${set}`, eepParts(set, level, n)) : undefined;
}

/** A logical frame lasts 24 ms. */
export function frameBytes({ kbps }: Protection): number {
  return 3 * kbps;
}

/** For each bit that is sent, 3 × the encoder's step + the generator that it comes from. */
export function codedSlots({ parts }: Protection): Int32Array {
  const slots: number[] = [];
  let step = 0;
  const keep = (outputs: number): void => {
    for (let output = 0; output < outputs; output++) slots.push(3 * step + GENERATOR_OF_OUTPUT[output]);
    step++;
  };
  for (const [blocks, index] of parts) {
    for (let bit = 0; bit < BLOCK_BITS * blocks; bit++) keep(1 + ((index + 7 - STEP_RANK[bit & 7]) >> 3));
  }
  for (let tail = 0; tail < TAIL_STEPS; tail++) keep(2);
  return Int32Array.from(slots);
}
