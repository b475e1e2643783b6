import { BLOCK_BITS, type Group, GROUP_BITS, OFFSET_WORDS, syndromeOf, versionOf } from './blocks.js';
import { BLOCK_SYMBOLS, decodeBlock } from './correction.js';

const PLACES = new Map<number, number>(OFFSET_WORDS.flatMap((words) => words.map((word, place) => [word, place])));
/** Two good blocks that are in step and at most this far apart are taken for the rhythm. */
const PAIRING_BITS = 2 * GROUP_BITS;
/** The rhythm is kept through a fade of this length, unless another turns up. */
const HOLD_BITS = 24 * GROUP_BITS;

/** Finds the groups in a stream of soft symbols. It never stops looking, so that a slipped bit costs only one group. */
export class BlockSync {
  /** The last group's symbols and the one before, twice over, so that they can be read in one piece. */
  private readonly symbols = new Int32Array(2 * (GROUP_BITS + 1));
  /** For each bit at which groups might end: when a good block last spoke for it, and how many did in a row. */
  private readonly heardAt = new Float64Array(GROUP_BITS);
  private readonly runs = new Uint8Array(GROUP_BITS);
  private groupEnd?: number;
  private count = 0;
  private bits = 0;

  constructor(private readonly sink: (group: Group) => void) {
    this.reset();
  }

  reset(): void {
    this.symbols.fill(0);
    this.heardAt.fill(-Infinity);
    this.groupEnd = undefined;
    this.count = this.bits = 0;
  }

  push(soft: number): void {
    const { symbols } = this;
    const at = ++this.count % (GROUP_BITS + 1);
    this.bits = ((this.bits << 1) | ((soft ^ symbols[at + GROUP_BITS]) >>> 31)) & (2 ** BLOCK_BITS - 1);
    symbols[at] = symbols[at + GROUP_BITS + 1] = soft;

    const place = PLACES.get(syndromeOf(this.bits));
    if (place !== undefined) this.vote((this.count + (3 - place) * BLOCK_BITS) % GROUP_BITS);
    if (this.count % GROUP_BITS !== this.groupEnd) return;
    if (this.count - this.heardAt[this.groupEnd] > HOLD_BITS) this.groupEnd = undefined;
    else this.sink(readGroup(symbols.subarray(at + 1)));
  }

  /** Chance makes a pair every few seconds, so one only replaces a rhythm that has not been heard since it began. */
  private vote(groupEnd: number): void {
    const { heardAt, runs, count } = this;
    const before = heardAt[groupEnd];
    heardAt[groupEnd] = count;
    runs[groupEnd] = count - before <= PAIRING_BITS ? Math.min(runs[groupEnd] + 1, 3) : 1;
    if (this.groupEnd === undefined) this.groupEnd = runs[groupEnd] > 1 ? groupEnd : undefined;
    else if (runs[groupEnd] > 1 && heardAt[this.groupEnd] < before) {
      if (runs[groupEnd] >= runs[this.groupEnd]) this.groupEnd = groupEnd;
    }
  }
}

/** The offset word of block C depends on the version, so that block is of no use without block B. */
function readGroup(symbols: Int32Array): Group {
  const read = (place: number, version = 0): Group[number] =>
    decodeBlock(symbols.subarray(place * BLOCK_BITS, place * BLOCK_BITS + BLOCK_SYMBOLS), OFFSET_WORDS[version][place]);
  const b = read(1);
  return [read(0), b, b && read(2, versionOf(b.word)), read(3)];
}
