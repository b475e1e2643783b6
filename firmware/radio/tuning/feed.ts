import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import type { Output, Track } from '../output.js';

/** Sound is `failing` for this long after a flaw. */
const RECOVERY_MS = 1000;
/** This much concealed sound in a row is a loss. */
const LOSS_MS = 300;
/** A burst that is this late is a warning, and then a loss. */
const LATE_MS = { failing: 130, lost: 400 };

export type Health = 'starting' | 'playing' | 'failing' | 'lost';

/** One stream of sound on its way to the output, and how well it is doing. */
export class Feed {
  /** Opened by the first good sound. */
  track?: Track;
  private heardAtMs = -Infinity;
  private flawAtMs = -Infinity;
  private badRunMs = 0;
  private goodRunMs = 0;

  constructor(
    private readonly output: Output,
    private readonly burstMs: number,
  ) {}

  get cleanForMs(): number {
    return this.goodRunMs;
  }

  write(stereo: Int16Array, good: boolean, nowMs: number): void {
    if (good) this.track ??= this.output.open();
    if (!this.track) return;
    this.track.write(stereo, good);
    const ms = (500 * stereo.length) / OUTPUT_RATE_HZ;
    this.heardAtMs = nowMs;
    this.badRunMs = good ? 0 : this.badRunMs + ms;
    this.goodRunMs = good ? this.goodRunMs + ms : 0;
    if (!good) this.flawAtMs = nowMs;
  }

  health(nowMs: number): Health {
    if (!this.track) return 'starting';
    const lateMs = nowMs - this.heardAtMs - this.burstMs;
    if (this.badRunMs >= LOSS_MS || lateMs > LATE_MS.lost) return 'lost';
    return nowMs - this.flawAtMs < RECOVERY_MS || lateMs > LATE_MS.failing ? 'failing' : 'playing';
  }

  close(): void {
    this.track?.close();
  }
}
