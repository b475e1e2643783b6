import { AMSS_BLOCK_BITS, type AmssBlock, readAmssBlock } from './amss-blocks.js';

const GROUP_BITS = 2 * AMSS_BLOCK_BITS;
const BLOCK_SPAN = 2 ** AMSS_BLOCK_BITS;
/** Two good blocks that are in step and at most this far apart are taken for the rhythm. */
const PAIRING_BITS = 2 * GROUP_BITS;
const HOLD_BITS = 8 * GROUP_BITS;

/** One guess at where groups end and which way round the bits are. */
interface Rhythm {
  last: AmssBlock;
  heardAt: number;
  believed: boolean;
}

/**
 * Finds the blocks in a stream of bits. Chance passes a check every few seconds, and data that repeats can do so in
 * step, so a rhythm is believed only when it has shown both kinds of block.
 */
export class AmssSync {
  /** By the bit of the cycle at which a group ends, plus a cycle if the bits are inverted. */
  private readonly rhythms = new Map<number, Rhythm>();
  private bits = 0;
  private count = 0;

  constructor(private readonly sink: (block: AmssBlock) => void) {}

  reset(): void {
    this.rhythms.clear();
    this.bits = this.count = 0;
  }

  push(bit: number): void {
    this.bits = (2 * this.bits + bit) % BLOCK_SPAN;
    if (++this.count < AMSS_BLOCK_BITS) return;
    this.vote(readAmssBlock(this.bits), 0);
    this.vote(readAmssBlock(BLOCK_SPAN - 1 - this.bits), GROUP_BITS);
  }

  private vote(block: AmssBlock | undefined, sense: number): void {
    if (!block) return;
    const { count } = this;
    const key = sense + ((count + (block.kind === 'identity' ? AMSS_BLOCK_BITS : 0)) % GROUP_BITS);
    const before = this.rhythms.get(key);
    const age = count - (before?.heardAt ?? -Infinity);
    const held = before?.believed === true && age <= HOLD_BITS;
    const found = !held && before && age <= PAIRING_BITS && before.last.kind !== block.kind && !this.rivalSince(before);
    this.rhythms.set(key, { last: block, heardAt: count, believed: held || found === true });
    if (found) this.sink(before.last);
    if (found || held) this.sink(block);
  }

  private rivalSince({ heardAt }: Rhythm): boolean {
    return [...this.rhythms.values()].some((rhythm) => rhythm.believed && rhythm.heardAt > heardAt);
  }
}
