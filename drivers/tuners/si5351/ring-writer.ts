import type { SampleRing, StreamMark } from '../../../hal/ring.js';

/**
 * Takes a sound card's periods into a ring. The card is always a little behind the oscillator, so whatever happens
 * to the oscillator is applied `lagFrames` later, at the very sample that it happened at.
 */
export class RingWriter {
  /** Stands in for the ring while that has no unbroken room for a period. */
  private readonly spare: Int16Array;
  private period: Int16Array;
  private skipFrames = Infinity;
  private readonly marks: { mark: StreamMark; inFrames: number }[] = [];

  constructor(
    private readonly ring: SampleRing,
    private readonly periodFrames: number,
    private readonly swapIq: boolean,
  ) {
    this.period = this.spare = new Int16Array(2 * periodFrames);
  }

  room(): Int16Array {
    const free = this.ring.writable();
    this.period = free.length < this.spare.length ? this.spare : free.subarray(0, this.spare.length);
    return this.period;
  }

  filled(): void {
    if (this.skipFrames > 0) {
      this.skipFrames -= this.periodFrames;
      return;
    }
    if (this.swapIq) swapPairs(this.period);
    let done = 0;
    for (let next = this.marks.at(0); next && next.inFrames < this.periodFrames; next = this.marks.at(0)) {
      this.deliver(done, next.inFrames);
      done = Math.max(done, next.inFrames);
      this.ring.mark(next.mark);
      this.marks.shift();
    }
    this.deliver(done, this.periodFrames);
    for (const pending of this.marks) pending.inFrames -= this.periodFrames;
  }

  markLater(mark: StreamMark, lagFrames: number): void {
    if (this.isPaused) this.ring.mark(mark);
    else this.marks.push({ mark, inFrames: lagFrames });
  }

  get isPaused(): boolean {
    return this.skipFrames > 0;
  }

  /** Drops all that comes, until `resume`. */
  pause(): void {
    this.skipFrames = Infinity;
    for (const { mark } of this.marks.splice(0)) this.ring.mark(mark);
  }

  /** Goes on with the first period that starts at least `frames` from here. */
  resume(frames: number): void {
    this.skipFrames = frames;
  }

  private deliver(from: number, to: number): void {
    if (to <= from) return;
    if (this.period === this.spare) this.ring.write(this.spare.subarray(2 * from, 2 * to));
    else this.ring.commit(to - from);
  }
}

function swapPairs(pairs: Int16Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const first = pairs[at];
    pairs[at] = pairs[at + 1];
    pairs[at + 1] = first;
  }
}
