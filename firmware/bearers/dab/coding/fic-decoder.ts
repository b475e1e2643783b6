import type { Arena } from '../../../dsp/arena.js';
import type { Viterbi } from '../../../fec/viterbi.js';
import { type Mode, UNIT_BITS } from '../ofdm/modes.js';
import { BlockDecoder } from './block-decoder.js';
import { ficProtection } from './protection.js';

const PROTECTIONS = { three: ficProtection(3), four: ficProtection(4) };

/** The fast information channel, which is coded CIF by CIF and not interleaved in time (EN 300 401 §11.2). */
export class FicDecoder {
  private readonly blocks: BlockDecoder;
  private soft: Int16Array = new Int16Array(0);

  constructor(arena: Arena, viterbi: Viterbi) {
    this.blocks = new BlockDecoder(arena, viterbi);
  }

  /** The FIBs of one of a frame's CIFs. */
  decode(frameSoft: Int16Array, { fibsPerCif }: Mode, cif: number): Uint8Array {
    const protection = fibsPerCif === 3 ? PROTECTIONS.three : PROTECTIONS.four;
    this.soft = frameSoft.subarray(cif * protection.size * UNIT_BITS);
    return this.blocks.decode(this.soft, protection);
  }

  /** Before correction. To be asked straight after `decode`. */
  errorRatio(): number {
    return this.blocks.errorRatio(this.soft);
  }
}
