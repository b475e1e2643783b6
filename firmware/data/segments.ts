import { concatenate } from './fields.js';

/** What holding a segment costs beside its bytes, so that a flood of tiny ones counts against a limit too. */
const SEGMENT_OVERHEAD_BYTES = 256;

/** Collects the numbered pieces of something that is repeated on the air: in any order, and over several repetitions. */
export class Segments {
  /** The length of all that is held. */
  bytes = 0;
  private readonly pieces = new Map<number, Uint8Array>();
  private highest = -1;
  private last?: number;

  get memoryBytes(): number {
    return this.bytes + SEGMENT_OVERHEAD_BYTES * this.pieces.size;
  }

  /** A piece that contradicts what is held belongs to new content, so it replaces all of it. */
  add(number: number, last: boolean, piece: Uint8Array): void {
    const held = this.pieces.get(number);
    if (held && Buffer.compare(held, piece) === 0 && last === (number === this.last)) return;
    const pastTheEnd = this.last !== undefined && number > this.last;
    if (held || pastTheEnd || (last && number < this.highest)) this.clear();
    this.pieces.set(number, Uint8Array.from(piece));
    this.bytes += piece.length;
    this.highest = Math.max(this.highest, number);
    if (last) this.last = number;
  }

  /** Nothing while a piece is missing. */
  whole(): Uint8Array | undefined {
    if (this.last === undefined || this.pieces.size <= this.last) return undefined;
    return concatenate([...this.pieces].sort(([a], [b]) => a - b).map(([, piece]) => piece));
  }

  clear(): void {
    this.pieces.clear();
    this.bytes = 0;
    this.highest = -1;
    this.last = undefined;
  }
}
