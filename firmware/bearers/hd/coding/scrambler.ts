/** Between the bytes of layer 2 and the bits that are coded: each byte goes lowest bit first, scrambled (§8). */

/** x^11 + x^2 + 1. It repeats every 2047 bits, and so every 2047 bytes. */
const SEQUENCE = new Uint8Array(2047);
for (let bit = 0, register = 0x3ff; bit < 8 * SEQUENCE.length; bit++) {
  const next = (register ^ (register >> 9)) & 1;
  register = (register >> 1) | (next << 10);
  SEQUENCE[bit >> 3] |= next << (7 - (bit & 7));
}

const REVERSED = new Uint8Array(256);
for (let byte = 1; byte < 256; byte++) REVERSED[byte] = (REVERSED[byte >> 1] >> 1) | ((byte & 1) << 7);

/** A last byte that is not full is reversed within the bits that it has. */
function reverse(frame: Uint8Array, bits: number): void {
  for (let i = 0; i < frame.length; i++) frame[i] = REVERSED[frame[i]];
  frame[frame.length - 1] <<= 8 * frame.length - bits;
}

function addSequence(frame: Uint8Array): void {
  for (let i = 0; i < frame.length; i++) frame[i] ^= SEQUENCE[i % SEQUENCE.length];
}

/** Both work in place, on a frame of `bits` that starts with the top bit of its first byte. */
export function scramble(frame: Uint8Array, bits: number): void {
  reverse(frame, bits);
  addSequence(frame);
}

export function descramble(frame: Uint8Array, bits: number): void {
  addSequence(frame);
  reverse(frame, bits);
}
