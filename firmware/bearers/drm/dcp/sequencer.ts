import { isDeepStrictEqual } from 'node:util';
import { BitReader } from '../../../fec/bits.js';
import type { AfPacket, Tags } from './af.js';

/** How many packets may overtake one before it is given up. */
const REORDER_DEPTH = 3;
/** A greater jump, in frames, is a sender that has restarted rather than a loss or a late packet. */
const LONGEST_GAP = 150;
const LONGEST_DELAY = 16;

const frameCounter = ({ tags }: AfPacket): number => new BitReader(tags.get('dlfc') ?? new Uint8Array()).read(32);

/** In frames. Some senders leave the frame counter at zero, or the sequence number too. */
function distance(from: AfPacket, to: AfPacket): number {
  const byCounter = (frameCounter(to) - frameCounter(from)) | 0;
  const bySequence = ((to.sequence - from.sequence) << 16) >> 16;
  return byCounter || bySequence || (isDeepStrictEqual(from, to) ? 0 : 1);
}

/** Undoes what a network does to packets: puts them in order, drops repeated ones and marks the place of lost ones. */
export class Sequencer {
  private readonly waiting = new Map<number, Tags>();
  private latest?: { packet: AfPacket; position: number };
  private nextPosition = 0;

  constructor(private readonly deliver: (tags: Tags | undefined) => void) {}

  push(packet: AfPacket): void {
    let position = this.latest ? this.latest.position + distance(this.latest.packet, packet) : 0;
    if (position > this.nextPosition + LONGEST_GAP || position < this.nextPosition - LONGEST_DELAY) {
      this.flush();
      position = this.nextPosition;
    }
    this.latest = { packet, position };
    if (position >= this.nextPosition) this.waiting.set(position, packet.tags);
    while (this.waiting.has(this.nextPosition) || this.waiting.size > REORDER_DEPTH) this.release();
  }

  flush(): void {
    while (this.waiting.size > 0) this.release();
  }

  private release(): void {
    const tags = this.waiting.get(this.nextPosition);
    this.waiting.delete(this.nextPosition++);
    this.deliver(tags);
  }
}
