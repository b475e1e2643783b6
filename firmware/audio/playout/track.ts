import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';

export const framesIn = (ms: number): number => Math.round((ms * OUTPUT_RATE_HZ) / 1000);

/** Almost 11 s: the 6 s that two sources may be apart, with room for bursts and for the windows of the correlator. */
export const TRACK_FRAMES = 2 ** 19;
/** Lateness is the worst over one to two of these, so that it spans several of the longest bursts. */
export const LATENESS_WINDOW = framesIn(3000);
/** A burst this much later than those before it means that sound is missing. */
const BREAK_FRAMES = framesIn(300);

interface Span {
  from: number;
  to: number;
}

/** The recent sound of one source. Positions count frames since the track was opened. */
export class Track {
  written = 0;
  /** Counts the times that the source stalled. Its positions then no longer keep step with the programme. */
  breaks = 0;
  closed = false;
  /** How far it has been heard. */
  playedTo = 0;
  private readonly flaws: Span[] = [];
  private lateness = { since: -Infinity, recent: -Infinity, earlier: -Infinity };

  /** `samples` is a ring of interleaved stereo. `now` tells the sound card's time in frames. */
  constructor(
    readonly samples: Int16Array,
    private readonly now: () => number,
  ) {}

  /** Where the track has surely got to by now, however bursty its source. */
  get edge(): number {
    return this.written === 0 ? -Infinity : this.now() - Math.max(this.lateness.recent, this.lateness.earlier);
  }

  get oldest(): number {
    return Math.max(0, this.written - TRACK_FRAMES);
  }

  /** The end of the latest good sound. */
  get cleanTo(): number {
    const last = this.flaws.at(-1);
    return last?.to === this.written ? last.from : this.written;
  }

  write(stereo: Int16Array, good: boolean): void {
    if (this.closed || stereo.length === 0) return;
    this.noteArrival();
    const from = this.written;
    for (let done = 0; done < stereo.length;) {
      const at = this.indexOf(this.written);
      const piece = stereo.subarray(done, done + this.samples.length - at);
      this.samples.set(piece, at);
      done += piece.length;
      this.written += piece.length / 2;
    }
    if (!good) this.noteFlaw(from);
  }

  /** What it holds may still be played out. */
  close(): void {
    this.closed = true;
  }

  indexOf(position: number): number {
    return 2 * (position & (TRACK_FRAMES - 1));
  }

  /** Left plus right. */
  monoAt(position: number): number {
    const at = this.indexOf(position);
    return this.samples[at] + this.samples[at + 1];
  }

  /** How many frames of good sound follow `position` without a flaw. */
  cleanAfter(position: number): number {
    if (position < this.oldest) return 0;
    const end = this.flaws.find(({ to }) => to > position)?.from ?? this.written;
    return Math.max(0, end - position);
  }

  private noteArrival(): void {
    const now = this.now();
    if (this.written > 0 && this.edge - this.written > BREAK_FRAMES) this.breaks++;
    if (now - this.lateness.since >= LATENESS_WINDOW) {
      this.lateness = { since: now, recent: -Infinity, earlier: this.lateness.recent };
    }
    this.lateness.recent = Math.max(this.lateness.recent, now - this.written);
  }

  private noteFlaw(from: number): void {
    const last = this.flaws.at(-1);
    if (last?.to === from) last.to = this.written;
    else this.flaws.push({ from, to: this.written });
    while (this.flaws[0].to < this.oldest) this.flaws.shift();
  }
}
