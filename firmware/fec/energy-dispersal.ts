/** x^9 + x^5 + 1 from all ones (ES 201 980 §7.2.2, EN 300 401 §10). It repeats every 511 bits, and so every 511 bytes. */
const SEQUENCE = new Uint8Array(511);
for (let bit = 0, register = 0x1ff; bit < 8 * SEQUENCE.length; bit++) {
  const next = ((register >> 8) ^ (register >> 4)) & 1;
  register = ((register << 1) | next) & 0x1ff;
  SEQUENCE[bit >> 3] |= next << (7 - (bit & 7));
}

/** Scrambles or unscrambles a block in place. */
export function disperseEnergy(block: Uint8Array): void {
  for (let i = 0; i < block.length; i++) block[i] ^= SEQUENCE[i % SEQUENCE.length];
}
