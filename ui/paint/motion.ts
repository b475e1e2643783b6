/** Long enough to read the start of a text before it moves. */
const REST_MS = 1500;

/** The timing of whatever scrolls in one picture. Each text starts from rest when it first appears. */
export class Motion {
  /** When the picture next changes. */
  nextMs = Infinity;
  private nowMs = 0;
  private started = new Map<string, number>();
  private startedBefore = new Map<string, number>();

  beginPicture(nowMs: number): void {
    this.nowMs = nowMs;
    this.nextMs = Infinity;
    this.startedBefore = this.started;
    this.started = new Map();
  }

  /** Counts from 0 to `steps - 1` and round again, resting at 0. */
  step(text: string, steps: number, stepMs: number): number {
    if (steps <= 1) return 0;
    const startMs = this.startedBefore.get(text) ?? this.nowMs;
    this.started.set(text, startMs);
    const elapsedMs = (this.nowMs - startMs) % (REST_MS + steps * stepMs);
    const step = Math.max(0, Math.floor((elapsedMs - REST_MS) / stepMs));
    this.nextMs = Math.min(this.nextMs, this.nowMs + REST_MS + (step + 1) * stepMs - elapsedMs);
    return step;
  }
}
