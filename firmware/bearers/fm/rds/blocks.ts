/** The baseband coding of RDS (IEC 62106): groups of four blocks, each a word and a check that also marks its place. */
import { remainder } from '../../../fec/polynomial.js';

export const SUBCARRIER_HZ = 57_000;
export const BIT_RATE_HZ = SUBCARRIER_HZ / 48;
export const CHECK_BITS = 10;
export const BLOCK_BITS = 26;
export const GROUP_BITS = 4 * BLOCK_BITS;
export const GROUP_SECONDS = GROUP_BITS / BIT_RATE_HZ;

/** x^10 + x^8 + x^7 + x^5 + x^4 + x^3 + 1. */
const GENERATOR = 0x5b9;

/** The offset words of blocks A to D, in groups of version A and of version B. */
export const OFFSET_WORDS = [
  [0x0fc, 0x198, 0x168, 0x1b4],
  [0x0fc, 0x198, 0x350, 0x1b4],
] as const;

/** `sure` is false for a block that needed correction, and so is wrong now and then. */
export interface Block {
  word: number;
  sure: boolean;
}

/** Blocks A to D. One that was lost is absent. */
export type Group = readonly [a?: Block, b?: Block, c?: Block, d?: Block];

/** 0 for version A and 1 for version B, from block B. */
export function versionOf(wordB: number): number {
  return (wordB >> 11) & 1;
}

/** The offset word, for a block without errors. */
export function syndromeOf(block: number): number {
  return remainder(block, GENERATOR);
}

export function encodeBlock(word: number, offsetWord: number): number {
  return (word << CHECK_BITS) | (syndromeOf(word << CHECK_BITS) ^ offsetWord);
}
