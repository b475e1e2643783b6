/** The 32 bits that the reference subcarriers send in every block (layer 1 FM and AM, §11). Bit 0 comes first. */
import { BLOCK_SYMBOLS } from './waveforms.js';

export interface Control {
  /** The block's place in its frame. */
  block: number;
  mode: number;
  /** Bit 7. FM: there are secondary sidebands. AM: the inner subcarriers have more power. */
  indicator: number;
  /** Bits 10 to 12. FM: the subcarrier's own id, and an option. AM: bit 12 says that the host is 8 kHz wide. */
  options: number;
  /** Bit 15. AM: only the primary subcarriers are sent. */
  reduced: number;
  /** Bits 23 and 24. FM sends 2 in all standard modes. */
  advanced: number;
}

const SYNC = '0110010..1....0......11.........';

/** The first bit and the width of each field. */
const FIELDS = Object.entries({
  indicator: [7, 1],
  options: [10, 3],
  reduced: [15, 1],
  block: [16, 4],
  advanced: [23, 2],
  mode: [25, 6],
}) as [keyof Control, [number, number]][];

/** Runs of even parity, each with its parity bit last. The first two are the same in every block and subcarrier. */
// prettier-ignore
const RUNS = [[7, 9], [23, 32], [15, 21], [10, 14]];
const STEADY_RUNS = RUNS.slice(0, 2);
/** It differs between FM's subcarriers, so their sum says nothing of it. */
const OPTIONS_PARITY = 13;

export function writeControl(control: Control): number[] {
  const bits = [...SYNC].map((bit) => Number(bit === '1'));
  for (const [name, [first, width]] of FIELDS) {
    for (let i = 0; i < width; i++) bits[first + i] = (control[name] >> (width - 1 - i)) & 1;
  }
  for (const [from, to] of RUNS) bits[to - 1] = bits.slice(from, to - 1).reduce((a, b) => a ^ b);
  return bits;
}

/** `soft` is positive for a one. Gives nothing unless the sync and parity bits are right. */
export function readControl(soft: Float64Array): Control | undefined {
  const bits = Array.from(soft, (value) => Number(value > 0));
  const numberAt = ([first, width]: number[]): number => bits.slice(first, first + width).reduce((a, b) => 2 * a + b);
  const control = Object.fromEntries(FIELDS.map(([name, field]) => [name, numberAt(field)])) as unknown as Control;
  return writeControl(control).every((bit, i) => bit === bits[i] || i === OPTIONS_PARITY) ? control : undefined;
}

/** How much of the evidence in 32 bits speaks against a block starting at `start`. They may span two blocks. */
export function doubtOfStart(soft: Float64Array, start: number): number {
  const turned = Array.from(soft, (_, i) => soft[(start + i) % BLOCK_SYMBOLS]);
  let doubt = 0;
  turned.forEach((value, i) => {
    if (SYNC[i] === (value > 0 ? '0' : '1')) doubt += Math.abs(value);
  });
  for (const [from, to] of STEADY_RUNS) {
    const run = turned.slice(from, to);
    if (run.filter((value) => value > 0).length % 2) doubt += Math.min(...run.map(Math.abs));
  }
  return doubt;
}
