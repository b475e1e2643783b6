/** From FIBs and logical frames to the bits of the FIC and the CIFs (EN 300 401 §10 to 13). A bit takes a byte. */
import { codedSlots, ficProtection, type Protection, TAIL_STEPS } from '../../bearers/dab/coding/protection.js';
import { INTERLEAVER_DEPTH } from '../../bearers/dab/coding/subchannel-decoder.js';
import { FIB_BYTES } from '../../bearers/dab/fic/fig.js';
import type { Subchannel } from '../../bearers/dab/fic/organisation.js';
import { CIF_BITS, UNIT_BITS } from '../../bearers/dab/ofdm/modes.js';
import { CODE_133_171_145, outputTable } from '../../fec/convolutional-code.js';
import { disperseEnergy } from '../../fec/energy-dispersal.js';
import { recent } from '../timeline.js';

/** What a multiplexer hands to a transmitter. Any CIF can be asked for. */
export interface MultiplexSource {
  fibs(cif: number): Uint8Array;
  subchannels(cif: number): Subchannel[];
  /** Nothing at a time when the sub-channel does not exist. */
  logicalFrame(subchannel: number, frame: number): { bytes: Uint8Array; protection: Protection } | undefined;
}

const OUTPUTS = outputTable(CODE_133_171_145);
/** §12: how many CIFs a bit is delayed by, for each remainder of its index. */
const DELAYS = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];

const bitAt = (bytes: Uint8Array, index: number): number => (bytes[index >> 3] >> (7 - (index & 7))) & 1;

export class ChannelCoder {
  private readonly slots = new Map<string, Int32Array>();
  private readonly codewords = new Map<number, (frame: number) => Uint8Array | undefined>();
  private readonly padding: Uint8Array;
  private readonly cifBits = new Uint8Array(CIF_BITS);

  constructor(private readonly source: MultiplexSource) {
    const sequence = new Uint8Array(CIF_BITS / 8);
    disperseEnergy(sequence);
    this.padding = this.cifBits.map((_, index) => bitAt(sequence, index));
  }

  fic(cif: number): Uint8Array {
    const fibs = this.source.fibs(cif);
    return this.encode(fibs, ficProtection(fibs.length / FIB_BYTES));
  }

  /** The bits, valid until the next call, and how many of them reach to the end of the last sub-channel. */
  cif(cif: number): { bits: Uint8Array; used: number } {
    const bits = this.cifBits;
    let used = 0;
    bits.set(this.padding);
    for (const { id, start, protection } of this.source.subchannels(cif)) {
      const place = bits.subarray(start * UNIT_BITS, (start + protection.size) * UNIT_BITS);
      for (let delay = INTERLEAVER_DEPTH - 1; delay >= 0; delay--) {
        const codeword = this.codewordsOf(id)(cif - delay) ?? this.padding;
        const end = Math.min(place.length, codeword.length);
        for (let index = DELAYS[delay]; index < end; index += INTERLEAVER_DEPTH) place[index] = codeword[index];
      }
      used = Math.max(used, (start + protection.size) * UNIT_BITS);
    }
    return { bits, used };
  }

  private codewordsOf(id: number): (frame: number) => Uint8Array | undefined {
    const codewords =
      this.codewords.get(id) ??
      recent(INTERLEAVER_DEPTH, (frame) => {
        const logical = this.source.logicalFrame(id, frame);
        return logical && this.encode(logical.bytes, logical.protection);
      });
    this.codewords.set(id, codewords);
    return codewords;
  }

  private encode(bytes: Uint8Array, protection: Protection): Uint8Array {
    const name = `${protection.name} ${protection.kbps}`;
    const slots = this.slots.get(name) ?? codedSlots(protection);
    this.slots.set(name, slots);
    // The spare byte is the tail of zeros.
    const scrambled = new Uint8Array(bytes.length + Math.ceil(TAIL_STEPS / 8));
    scrambled.set(bytes);
    disperseEnergy(scrambled.subarray(0, bytes.length));
    const codeword = new Uint8Array(protection.size * UNIT_BITS);
    for (let index = 0, step = 0, history = 0; index < slots.length; index++) {
      if (slots[index] >= 3 * step) history = ((history << 1) | bitAt(scrambled, step++)) & (OUTPUTS.length - 1);
      codeword[index] = (OUTPUTS[history] >> (slots[index] - 3 * step + 3)) & 1;
    }
    return codeword;
  }
}
