/** The blocks of AMSS (TS 102 386): 36 bits and a check of 11, of two kinds that take turns. */
import { remainder } from '../../fec/polynomial.js';

export const AMSS_BIT_RATE_HZ = 46.875;
export const AMSS_DEVIATION_TURNS = 20 / 360;
export const AMSS_BLOCK_BITS = 47;
export const SEGMENT_BYTES = 4;
export const MAX_SEGMENTS = 16;

const CHECK_SPAN = 2 ** 11;
/** x^11 + x^8 + x^6 + 1. */
const GENERATOR = 0x941;
const OFFSET_WORDS = { identity: 0x2d5, segment: 0x5ab };

/** Block 1 and block 2. */
type BlockKind = keyof typeof OFFSET_WORDS;

export interface AmssBlock {
  kind: BlockKind;
  payload: number;
}

export function encodeAmssBlock({ kind, payload }: AmssBlock): number {
  return payload * CHECK_SPAN + (remainder(payload * CHECK_SPAN, GENERATOR) ^ OFFSET_WORDS[kind]);
}

/** Nothing, unless the check holds. */
export function readAmssBlock(bits: number): AmssBlock | undefined {
  const syndrome = remainder(bits, GENERATOR);
  const payload = Math.floor(bits / CHECK_SPAN);
  if (syndrome === OFFSET_WORDS.identity) return { kind: 'identity', payload };
  return syndrome === OFFSET_WORDS.segment ? { kind: 'segment', payload } : undefined;
}
