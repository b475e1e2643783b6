/** The 32 bits that the reference subcarriers send in every block (layer 1 FM and AM, §11). Bit 0 comes first. */
import { times } from './coding/logical-channel.js';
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

const FIELDS: { name: keyof Control; first: number; width: number }[] = [
  { name: 'indicator', first: 7, width: 1 },
  { name: 'options', first: 10, width: 3 },
  { name: 'reduced', first: 15, width: 1 },
  { name: 'block', first: 16, width: 4 },
  { name: 'advanced', first: 23, width: 2 },
  { name: 'mode', first: 25, width: 6 },
];

/** Runs of even parity, each with its parity bit last. The first two are the same in every block and subcarrier. */
const RUNS = [
  { from: 7, to: 9 },
  { from: 23, to: 32 },
  { from: 15, to: 21 },
  { from: 10, to: 14 },
];
const STEADY_RUNS = RUNS.slice(0, 2);
/** It differs between FM's subcarriers, so their sum says nothing of it. */
const OPTIONS_PARITY = 13;

/** In a word, bit 0 is the highest. */
const SYNC_WORD = parseInt(SYNC.replaceAll('.', '0'), 2);
const fieldOf = (word: number, first: number, width: number): number => (word << first) >>> (BLOCK_SYMBOLS - width);
const inPlace = (value: number, first: number, width: number): number => (value << (BLOCK_SYMBOLS - width)) >>> first;

function parityOf(value: number): number {
  let parity = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) parity ^= 1;
  return parity;
}

function wordOf(control: Control): number {
  let word = SYNC_WORD;
  for (const { name, first, width } of FIELDS) word |= inPlace(control[name], first, width);
  for (const { from, to } of RUNS) word |= inPlace(parityOf(fieldOf(word, from, to - 1 - from)), to - 1, 1);
  return word;
}

export function writeControl(control: Control): number[] {
  const word = wordOf(control);
  return times(BLOCK_SYMBOLS, (bit) => fieldOf(word, bit, 1));
}

/** `soft` is positive for a one. Gives nothing unless the sync and parity bits are right. */
export function readControl(soft: Float64Array): Control | undefined {
  const word = soft.reduce((bits, value) => (bits << 1) | (value > 0 ? 1 : 0), 0);
  const control = {} as Control;
  for (const { name, first, width } of FIELDS) control[name] = fieldOf(word, first, width);
  return (word ^ wordOf(control)) & ~inPlace(1, OPTIONS_PARITY, 1) ? undefined : control;
}

/** How much of the evidence in 32 bits speaks against a block starting at `start`. They may span two blocks. */
export function doubtOfStart(soft: Float64Array, start: number): number {
  const turned = times(BLOCK_SYMBOLS, (i) => soft[(start + i) % BLOCK_SYMBOLS]);
  let doubt = 0;
  turned.forEach((value, i) => {
    if (SYNC[i] === (value > 0 ? '0' : '1')) doubt += Math.abs(value);
  });
  for (const { from, to } of STEADY_RUNS) {
    const run = turned.slice(from, to);
    if (run.filter((value) => value > 0).length % 2) doubt += Math.min(...run.map(Math.abs));
  }
  return doubt;
}
