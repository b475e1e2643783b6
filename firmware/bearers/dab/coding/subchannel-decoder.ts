import type { Arena } from '../../../dsp/arena.js';
import type { Viterbi } from '../../../fec/viterbi.js';
import type { Subchannel } from '../fic/organisation.js';
import { CIF_BITS, UNIT_BITS } from '../ofdm/modes.js';
import { BlockDecoder } from './block-decoder.js';
import type { Protection } from './protection.js';

export interface DeinterleaverKernel {
  collect(ring: number, stride: number, oldest: number, soft: number, count: number): void;
}

/** A logical frame is spread over this many CIFs (EN 300 401 §12). */
export const INTERLEAVER_DEPTH = 16;

/** From CIFs of soft bits to the logical frames of one sub-channel, which come out 15 CIFs late. */
export class SubchannelDecoder {
  private readonly kernel: DeinterleaverKernel;
  private readonly blocks: BlockDecoder;
  private readonly ring: Int16Array;
  private readonly soft: Int16Array;
  /** For each CIF in the ring, the protection that was in force, and whether it was received. */
  private readonly protections: (Protection | undefined)[] = [];
  private readonly received = new Uint8Array(INTERLEAVER_DEPTH);
  private row = 0;

  constructor(arena: Arena, viterbi: Viterbi) {
    this.kernel = arena.load(new URL('./kernels/time-deinterleaver.wasm', import.meta.url));
    this.blocks = new BlockDecoder(arena, viterbi);
    this.ring = arena.int16(INTERLEAVER_DEPTH * CIF_BITS);
    this.soft = arena.int16(CIF_BITS);
  }

  reset(): void {
    this.protections.length = 0;
  }

  /**
   * Takes a CIF, or word that it is missing. Returns the logical frame that it completes, if there is
   * any hope for it.
   */
  process(cif: Int16Array | undefined, { start, protection }: Subchannel): Uint8Array | undefined {
    const { ring, row, received } = this;
    const bits = protection.size * UNIT_BITS;
    if (cif) ring.set(cif.subarray(start * UNIT_BITS, start * UNIT_BITS + bits), row * CIF_BITS);
    else ring.fill(0, row * CIF_BITS, row * CIF_BITS + bits);
    this.protections[row] = protection;
    received[row] = Number(cif !== undefined);

    const oldest = (this.row = (row + 1) % INTERLEAVER_DEPTH);
    const then = this.protections[oldest];
    if (!then) return undefined;
    // §6.5: a sub-channel that shrinks changes its coding 15 frames ahead; any other does so at the reconfiguration.
    const coding = protection.size < then.size ? protection : then;
    const codedBits = coding.size * UNIT_BITS;
    const bitsHeard = (codedBits * received.reduce((sum, flag) => sum + flag)) / INTERLEAVER_DEPTH;
    if (bitsHeard <= 24 * coding.kbps) return undefined;
    this.kernel.collect(ring.byteOffset, 2 * CIF_BITS, oldest, this.soft.byteOffset, codedBits);
    return this.blocks.decode(this.soft, coding);
  }
}
