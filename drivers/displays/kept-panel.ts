import { every, type Cancel, type Clock } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';
import { Turns } from '../../hal/turns.js';
import { FaultLog } from '../recovery.js';

const REFRESH_MS = 5000;

/**
 * Keeps a picture on a display. One that is unplugged and comes back between two writes gives no sign of it, so
 * the picture is also refreshed now and then.
 */
export abstract class KeptPanel<Picture> {
  private readonly turns = new Turns();
  private readonly faults: FaultLog;
  private picture: Picture | undefined;
  private on = true;
  private isSetUp = false;
  private stopRefreshing: Cancel | undefined;

  constructor(
    readonly name: string,
    protected readonly clock: Clock,
    log: Log,
  ) {
    this.faults = new FaultLog(name, log);
  }

  setPower(on: boolean): Promise<void> {
    this.on = on;
    return this.update();
  }

  async close(): Promise<void> {
    this.stopRefreshing?.();
    this.stopRefreshing = this.picture = undefined;
    const wasSetUp = this.isSetUp;
    this.isSetUp = false;
    // A display that is gone cannot be switched off, and need not be.
    if (wasSetUp) await this.turns.take(() => this.shutDown()).catch(() => undefined);
  }

  /** From any state to a working one. What the glass shows is unknown afterwards. */
  protected abstract setUp(): Promise<void>;
  /** Repairs what can be repaired without a flicker. False if `setUp` is needed. */
  protected abstract refresh(): Promise<boolean>;
  /** Sends what differs from the last time. */
  protected abstract draw(picture: Picture, on: boolean): Promise<void>;
  protected abstract shutDown(): Promise<void>;

  protected present(picture: Picture): Promise<void> {
    this.picture = picture;
    this.stopRefreshing ??= every(this.clock, REFRESH_MS, () => {
      this.update(true).then(
        () => this.faults.recovered(),
        (error) => this.faults.failed(error),
      );
    });
    return this.update();
  }

  private update(refresh = false): Promise<void> {
    return this.turns.take(async () => {
      if (!this.picture) return;
      try {
        if (this.isSetUp && refresh && !(await this.refresh())) this.isSetUp = false;
        if (!this.isSetUp) await this.setUp();
        if (!this.picture) return await this.shutDown();
        this.isSetUp = true;
        await this.draw(this.picture, this.on);
      } catch (error) {
        this.isSetUp = false;
        throw error;
      }
    });
  }
}

/** The span in which `next` differs from `shown`, if it does. All of it differs from an unknown picture. */
export function changedSpan(next: Uint8Array, shown: Uint8Array | undefined): { from: number; to: number } | undefined {
  if (!shown) return { from: 0, to: next.length };
  let from = 0;
  let to = next.length;
  while (from < to && next[from] === shown[from]) from++;
  while (to > from && next[to - 1] === shown[to - 1]) to--;
  return from < to ? { from, to } : undefined;
}
