/** Forms of field that recur in the signalling of several systems. */
import type { BitReader } from '../fec/bits.js';

const MJD_OF_1970 = 40_587;
const DAY_MS = 86_400_000;

/** Reads items of `width` bits for as long as a whole one is left. */
export function readEach<Item>(bits: BitReader, width: number, read: () => Item): Item[] {
  return Array.from({ length: Math.max(0, Math.floor(bits.remaining / width)) }, read);
}

/** The whole bytes that are left. */
export function readRest(bits: BitReader): Uint8Array {
  return bits.bytes(Math.max(0, bits.remaining >> 3));
}

/** The start of a Modified Julian Date, in milliseconds since 1970. */
export function mjdToUtcMs(mjd: number): number {
  return (mjd - MJD_OF_1970) * DAY_MS;
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
