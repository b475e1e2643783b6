/** The bit and cell interleavers (ES 201 980 §7.3.3 and §7.6). */
import type { RobustnessMode } from './modes.js';

/** The transmitter sends `out[i] = in[order[i]]`. */
export function permutation(length: number, multiplier: number): Uint16Array {
  const modulus = Math.max(8, 2 ** Math.ceil(Math.log2(length)));
  const order = new Uint16Array(length);
  for (let i = 1, value = 0; i < length; i++) {
    do value = (multiplier * value + modulus / 4 - 1) & (modulus - 1);
    while (value >= length);
    order[i] = value;
  }
  return order;
}

/** Cell i of interleaved frame f is cell `order[i]` of multiplex frame f - (i mod depth). */
export function cellPermutation(multiplexCells: number): Uint16Array {
  return permutation(multiplexCells, 5);
}

/** In multiplex frames. */
export function interleaverDepth(mode: RobustnessMode, interleaving: 'long' | 'short'): number {
  if (mode === 'E') return 6;
  return interleaving === 'long' ? 5 : 1;
}
