/** The error protection of data (AAS transport §6.3 to §6.5). */
import { ReedSolomon } from '../../../fec/reed-solomon.js';
import { type Deframer, packetDeframer, type PacketSink } from './hdlc.js';

export const BLOCK_BYTES = 255;
export const MARKER = 0x7d3ae242;
/** A marker comes before every block or before every fourth. If none has come after twice that, step has been lost. */
const MAX_UNMARKED_BLOCKS = 8;

export interface Protection {
  parityBytes: number;
  /** Of the interleaver, in blocks. */
  depth: number;
}

export const MAX_PROTECTION = 64;

/** Finds the blocks in a stream of bytes, deinterleaves and mends them, and delivers the packets inside. */
export class BlockStream {
  private readonly deframer: Deframer;
  private readonly code?: ReedSolomon;
  /** The latest blocks, in a ring. */
  private readonly blocks: Uint8Array[];
  private count = 0;
  private filled = 0;
  private lastFour = 0;
  private unmarked = Infinity;

  constructor(
    private readonly protection: Protection,
    sink: PacketSink,
  ) {
    const { parityBytes, depth } = protection;
    this.deframer = packetDeframer(sink);
    if (parityBytes > 0) this.code = new ReedSolomon({ parityBytes, firstRoot: 1 });
    this.blocks = Array.from({ length: depth + 1 }, () => new Uint8Array(BLOCK_BYTES));
  }

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.lastFour = (this.lastFour << 8) | byte;
      this.blocks[this.count][this.filled++] = byte;

      if (this.lastFour === MARKER) this.filled = this.unmarked = 0;
      else if (this.filled === BLOCK_BYTES) this.endBlock();
    }
  }

  private endBlock(): void {
    this.filled = 0;
    this.count = (this.count + 1) % this.blocks.length;
    if (this.unmarked++ >= MAX_UNMARKED_BLOCKS) return;
    const word = this.protection.depth > 0 ? this.oldestWord() : this.blocks[0];
    this.code?.correct(word);
    this.deframer.push(word.subarray(0, BLOCK_BYTES - this.protection.parityBytes));
  }

  /** Byte j of a block is column 53 j of a row that lies j further on, and that was last written up to `depth` blocks ago. */
  private oldestWord(): Uint8Array {
    const { depth } = this.protection;
    const word = new Uint8Array(BLOCK_BYTES);
    for (let j = 0; j < BLOCK_BYTES; j++) {
      const column = (53 * j) % BLOCK_BYTES;
      const delay = j % depth === 0 && column <= j ? 0 : depth - (j % depth);
      word[column] = this.blocks[(this.count + delay) % this.blocks.length][j];
    }
    return word;
  }
}
