/** A transfer frame is a payload with a header sprinkled through it, which says what it holds (layer 2 §5.2). */
import { BitReader, BitWriter } from '../../../fec/bits.js';

export interface Contents {
  audio: boolean;
  fixed: boolean;
  opportunistic: boolean;
}

export const HEADERS: (Contents & { word: number })[] = [
  { word: 0x38d8d3, audio: true, fixed: false, opportunistic: false },
  { word: 0xce3634, audio: true, fixed: false, opportunistic: true },
  { word: 0xe3634c, audio: true, fixed: true, opportunistic: false },
  { word: 0x8d8d33, audio: true, fixed: true, opportunistic: true },
  { word: 0x3634ce, audio: false, fixed: true, opportunistic: false },
];
/** Any two words differ in about half of their bits. */
const MAX_HEADER_ERRORS = 3;

/** Table 5-7, for the lengths that the standard modes have: the payload bits before each header bit, and after the last. */
export function payloadRuns(frameBits: number): number[] {
  const headerBits = frameBits % 8 ? 22 : 24;
  const long = frameBits >= 72_000;
  const first = long ? frameBits - 30_000 : 120;
  const between = long ? 1247 : 8 * Math.floor(Math.ceil((frameBits - first) / 8) / headerBits) - 1;
  const rest = frameBits - headerBits - first - (headerBits - 1) * between;
  return [first, ...new Array<number>(headerBits - 1).fill(between), rest];
}

/** Takes the nearest header. `sure` says that it was close. */
export function splitFrame(
  frame: Uint8Array,
  frameBits: number,
): { contents: Contents; sure: boolean; payload: Uint8Array } {
  const [bits, payload] = [new BitReader(frame), new BitWriter()];
  const errors = HEADERS.map(() => 0);
  for (const [index, run] of payloadRuns(frameBits).entries()) {
    if (index > 0) {
      const bit = bits.read(1);
      HEADERS.forEach(({ word }, at) => (errors[at] += bit ^ ((word >> (24 - index)) & 1)));
    }
    payload.copy(bits, run);
  }
  const least = Math.min(...errors);
  return { contents: HEADERS[errors.indexOf(least)], sure: least <= MAX_HEADER_ERRORS, payload: payload.toBytes() };
}
