import type { Arena } from '../../../dsp/arena.js';
import { CODE_133_171_145, outputTable } from '../../../fec/convolutional-code.js';
import { disperseEnergy } from '../../../fec/energy-dispersal.js';
import { Viterbi } from '../../../fec/viterbi.js';
import { CIF_BITS } from '../ofdm/modes.js';
import { codedSlots, frameBytes, type Protection, TAIL_STEPS } from './protection.js';

const OUTPUTS = outputTable(CODE_133_171_145);

/** One decoder serves every block in turn. The weakest protection, EEP 4-B, has a rate of 4/5. */
export function createViterbi(arena: Arena): Viterbi {
  return new Viterbi(arena, CODE_133_171_145, Math.ceil(0.8 * CIF_BITS) + TAIL_STEPS);
}

/** Undoes the puncturing, the convolutional code and the energy dispersal of a block (EN 300 401 §10 and 11). */
export class BlockDecoder {
  private readonly room: Int32Array;
  private slots: Int32Array;
  private protection?: Protection;

  constructor(
    arena: Arena,
    private readonly viterbi: Viterbi,
  ) {
    this.slots = this.room = arena.int32(CIF_BITS);
  }

  /** `soft` must lie in the arena. The result is valid until the Viterbi decoder is used again. */
  decode(soft: Int16Array, protection: Protection): Uint8Array {
    if (protection !== this.protection) {
      const slots = codedSlots(protection);
      this.room.set(slots);
      this.slots = this.room.subarray(0, slots.length);
      this.protection = protection;
    }
    const steps = 8 * frameBytes(protection) + TAIL_STEPS;
    this.viterbi.depuncture(soft, this.slots, steps);
    this.viterbi.decode(steps);
    const bytes = this.viterbi.bytes(frameBytes(protection));
    disperseEnergy(bytes);
    return bytes;
  }

  /** The share of the block just decoded that the decoder had to correct. */
  errorRatio(soft: Int16Array): number {
    const { slots, viterbi } = this;
    let [errors, history, step] = [0, 0, 0];
    for (let i = 0; i < slots.length; i++) {
      if (slots[i] >= 3 * step) history = ((history << 1) | viterbi.bits[step++]) & (OUTPUTS.length - 1);
      errors += ((OUTPUTS[history] >> (slots[i] % 3)) & 1) ^ Number(soft[i] < 0);
    }
    return errors / slots.length;
  }
}
