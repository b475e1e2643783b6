/** Something that happened between two samples. */
export type StreamMark =
  /** What follows is another channel, `offsetHz` from the centre of the samples. */
  | { kind: 'tuned'; offsetHz: number }
  /** Samples were lost: `frames` of them, or 0 when nobody knows how many. */
  | { kind: 'gap'; frames: number }
  /** The tuner has left, to listen briefly to a channel that may carry the very same signal. */
  | { kind: 'probe'; offsetHz: number }
  /** The tuner is back from a probe. */
  | { kind: 'back' }
  /** The tuner has moved for good to a channel that carries the very same signal. */
  | { kind: 'handover'; offsetHz: number };

const KINDS = ['tuned', 'gap', 'probe', 'back', 'handover'] as const;
const MARK_SLOTS = 256;
const MARK_WORDS = 3;
/** Words of the header. All are counters that wrap at 2^32. */
const WRITTEN = 0;
const READ = 1;
const MARKS_WRITTEN = 2;
const MARKS_READ = 3;
const NEWS = 4;
const OVERRUNS = 5;
const HEADER_WORDS = 8;
const SAMPLES_AT = (HEADER_WORDS + MARK_SLOTS * MARK_WORDS) * 4;

/**
 * Shared memory between one producer and one consumer. A frame is an I and a Q sample of 16 bits.
 * The producer never waits: what does not fit is dropped, counted, and marked as a gap.
 */
export class SampleRing {
  readonly capacityFrames: number;
  private readonly header: Int32Array;
  private readonly samples: Int16Array;
  private droppedFrames = 0;

  /** Holds at least `frames`. The counters start at `start`, so that a test can watch them wrap. */
  static create(frames: number, start = 0): SampleRing {
    const ring = new SampleRing(new SharedArrayBuffer(SAMPLES_AT + 4 * 2 ** Math.ceil(Math.log2(frames))));
    ring.header.fill(start, WRITTEN, NEWS + 1);
    return ring;
  }

  /** Opens the other end of a ring, in any thread. */
  constructor(readonly buffer: SharedArrayBuffer) {
    this.header = new Int32Array(buffer, 0, SAMPLES_AT / 4);
    this.samples = new Int16Array(buffer, SAMPLES_AT);
    this.capacityFrames = this.samples.length / 2;
  }

  get overruns(): number {
    return Atomics.load(this.header, OVERRUNS);
  }

  /** How many marks have been put in, and how many taken out. Both wrap, so compare them by their difference. */
  get marksWritten(): number {
    return Atomics.load(this.header, MARKS_WRITTEN);
  }

  get marksRead(): number {
    return Atomics.load(this.header, MARKS_READ);
  }

  /** Wraps too. */
  get framesRead(): number {
    return Atomics.load(this.header, READ);
  }

  get filledFrames(): number {
    return (Atomics.load(this.header, WRITTEN) - Atomics.load(this.header, READ)) >>> 0;
  }

  /** Producer: the unbroken free space, for a device to fill in place before `commit`. */
  writable(): Int16Array {
    return this.span(this.header[WRITTEN], this.capacityFrames - this.filledFrames);
  }

  commit(frames: number): void {
    this.markDropped();
    Atomics.add(this.header, WRITTEN, frames);
    this.wake();
  }

  /** Producer: copies interleaved I/Q in, or drops all of it if it does not fit. */
  write(iq: Int16Array): void {
    const frames = iq.length / 2;
    if (frames > this.capacityFrames - this.filledFrames) return this.overrun(frames);
    const first = this.writable().subarray(0, iq.length);
    first.set(iq.subarray(0, first.length));
    this.samples.set(iq.subarray(first.length));
    this.commit(frames);
  }

  /** Producer: frames were lost, here or in the device. */
  overrun(frames: number): void {
    if (this.droppedFrames === 0) Atomics.add(this.header, OVERRUNS, 1);
    this.droppedFrames = Math.min(this.droppedFrames + frames, 2 ** 31 - 1);
    if (frames === 0) this.mark({ kind: 'gap', frames });
  }

  /** Producer: puts a mark after the frames written so far. False if the consumer has left too many unread. */
  mark(mark: StreamMark): boolean {
    const count = this.header[MARKS_WRITTEN];
    if ((count - Atomics.load(this.header, MARKS_READ)) >>> 0 >= MARK_SLOTS) return false;
    const value = 'offsetHz' in mark ? Math.round(mark.offsetHz) : 'frames' in mark ? mark.frames : 0;
    this.header.set([this.header[WRITTEN], KINDS.indexOf(mark.kind), value], markSlot(count));
    Atomics.add(this.header, MARKS_WRITTEN, 1);
    this.wake();
    return true;
  }

  /** Consumer: the mark that is due, or else unbroken samples up to the next mark, to be followed by `release`. */
  read(maxFrames: number): StreamMark | Int16Array {
    // Loaded before the marks, so that no mark can appear among the frames that are returned.
    let frames = Math.min(maxFrames, this.filledFrames);
    const count = this.header[MARKS_READ];
    if (count !== Atomics.load(this.header, MARKS_WRITTEN)) {
      const slot = markSlot(count);
      const distance = (this.header[slot] - this.header[READ]) >>> 0;
      if (distance === 0) return this.takeMark(slot);
      frames = Math.min(frames, distance);
    }
    return this.span(this.header[READ], frames);
  }

  release(frames: number): void {
    Atomics.add(this.header, READ, frames);
  }

  /** Consumer: a token for `wait`. Take it before looking for work, so that no wake-up is missed. */
  get news(): number {
    return Atomics.load(this.header, NEWS);
  }

  wait(news: number): void {
    Atomics.wait(this.header, NEWS, news);
  }

  wake(): void {
    Atomics.add(this.header, NEWS, 1);
    Atomics.notify(this.header, NEWS);
  }

  private markDropped(): void {
    if (this.droppedFrames > 0 && this.mark({ kind: 'gap', frames: this.droppedFrames })) this.droppedFrames = 0;
  }

  private takeMark(slot: number): StreamMark {
    const kind = KINDS[this.header[slot + 1]];
    const value = this.header[slot + 2];
    Atomics.add(this.header, MARKS_READ, 1);
    if (kind === 'back') return { kind };
    return kind === 'gap' ? { kind, frames: value } : { kind, offsetHz: value };
  }

  private span(position: number, frames: number): Int16Array {
    const start = position & (this.capacityFrames - 1);
    return this.samples.subarray(2 * start, 2 * Math.min(start + frames, this.capacityFrames));
  }
}

function markSlot(count: number): number {
  return HEADER_WORDS + (count & (MARK_SLOTS - 1)) * MARK_WORDS;
}
