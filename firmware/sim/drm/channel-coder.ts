/** From a block of bits to cells: energy dispersal, multilevel coding and mapping (ES 201 980 §7.2 to §7.4). */
import type { CodePlan, Coder } from '../../bearers/drm/tables/code-plan.js';
import { axisValues } from '../../bearers/drm/tables/constellations.js';
import { CODE_133_171_145, outputTable } from '../../fec/convolutional-code.js';
import { disperseEnergy } from '../../fec/energy-dispersal.js';

/** The mother code sends its three generators twice. */
const OUTPUTS = outputTable(CODE_133_171_145).map((outputs) => outputs | (outputs << 3));

function dispersed(block: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(block);
  disperseEnergy(copy);
  return copy;
}

/** The punctured code word, one bit in each byte. */
function codeWord({ runs, puncturing, order }: Coder, block: Uint8Array): Uint8Array {
  const inputs = new Uint8Array(puncturing.length);
  let step = 0;
  for (const { start, bits } of runs) {
    for (let at = start; at < start + bits; at++) inputs[step++] = (block[at >> 3] >> (~at & 7)) & 1;
  }
  const word = new Uint8Array(order.length);
  for (let i = 0, sent = 0, history = 0; i < inputs.length; i++) {
    history = ((history << 1) | inputs[i]) & (OUTPUTS.length - 1);
    for (let mask = puncturing[i], outputs = OUTPUTS[history]; mask !== 0; mask >>= 1, outputs >>= 1) {
      if (mask & 1) word[sent++] = outputs & 1;
    }
  }
  return word;
}

/** Returns the cells as interleaved pairs, at a mean power of 1. */
export function encodeCells(
  plan: CodePlan,
  main: Uint8Array,
  veryStrong: Uint8Array = new Uint8Array(0),
): Float32Array {
  const blocks = { main: dispersed(main), veryStrong: dispersed(veryStrong) };
  const labels = new Uint8Array(2 * plan.cells);
  for (const coder of plan.coders) {
    const { axes, level, order } = coder;
    const word = codeWord(coder, blocks[coder.block]);
    const stride = axes === 'both' ? 1 : 2;
    for (let i = 0, at = axes === 'imaginary' ? 1 : 0; i < order.length; i++, at += stride)
      labels[at] |= word[order[i]] << level;
  }
  const real = axisValues(plan.constellation, 'real');
  const imaginary = axisValues(plan.constellation, 'imaginary');
  const cells = new Float32Array(labels.length);
  for (let i = 0; i < cells.length; i += 2) {
    cells[i] = real[labels[i]];
    cells[i + 1] = imaginary[labels[i + 1]];
  }
  return cells;
}
