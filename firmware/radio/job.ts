import type { Cancel, Clock } from '../../hal/clock.js';

/** How often a waiting job looks at the world. A tenth of the warning that a failing source gives. */
export const TICK_MS = 20;

/**
 * A piece of work that takes time, such as a scan, written as a plain async function. Once its job is cancelled it
 * never wakes again, so it cannot touch a tuner that has been given to other work. Whoever cancels it tidies up.
 */
export class Job {
  private cancelled = false;
  private readonly pending = new Set<Cancel>();

  constructor(
    private readonly clock: Clock,
    private readonly onError: (error: unknown) => void,
  ) {}

  run(work: (job: Job) => Promise<void>): this {
    work(this).catch(this.onError);
    return this;
  }

  /** Runs `work` beside this job, until either is cancelled. */
  fork(work: (job: Job) => Promise<void>): Cancel {
    const child = new Job(this.clock, this.onError);
    const cancel = (): void => {
      this.pending.delete(cancel);
      child.cancel();
    };
    this.pending.add(cancel);
    work(child).then(cancel, this.onError);
    return cancel;
  }

  cancel(): void {
    this.cancelled = true;
    for (const cancel of this.pending) cancel();
  }

  wait<Value>(promise: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      promise.then((value) => this.cancelled || resolve(value), reject);
    });
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.cancelled) return;
      const cancel = this.clock.after(ms, () => {
        this.pending.delete(cancel);
        resolve();
      });
      this.pending.add(cancel);
    });
  }

  /** False if the time ran out first. */
  async until(condition: () => unknown, limitMs = Infinity): Promise<boolean> {
    const endMs = this.clock.nowMs() + limitMs;
    while (!condition()) {
      if (this.clock.nowMs() >= endMs) return false;
      await this.sleep(TICK_MS);
    }
    return true;
  }
}
