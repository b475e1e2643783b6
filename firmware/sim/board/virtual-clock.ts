import { setImmediate as settle } from 'node:timers/promises';
import type { Cancel, Clock } from '../../../hal/clock.js';

interface Timer {
  dueMs: number;
  action: () => void;
}

/** A clock that moves only when told to. Timers that are due together fire in the order they were set. */
export class VirtualClock implements Clock {
  /** The soonest is last. */
  private readonly timers: Timer[] = [];

  constructor(private timeMs = 0) {}

  nowMs(): number {
    return this.timeMs;
  }

  after(ms: number, action: () => void): Cancel {
    const timer = { dueMs: this.timeMs + Math.max(0, ms), action };
    this.timers.splice(this.timers.findLastIndex(({ dueMs }) => dueMs > timer.dueMs) + 1, 0, timer);
    return () => {
      const index = this.timers.indexOf(timer);
      if (index >= 0) this.timers.splice(index, 1);
    };
  }

  /** Fires each timer at its own moment, and lets the promises that it resolves run before time moves on. */
  async advance(ms: number): Promise<void> {
    const endMs = this.timeMs + ms;
    await settle();
    for (let next = this.timers.at(-1); next && next.dueMs <= endMs; next = this.timers.at(-1)) {
      this.timers.pop();
      this.timeMs = next.dueMs;
      next.action();
      await settle();
    }
    this.timeMs = endMs;
  }
}
