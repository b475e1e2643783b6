import type { Cancel, Clock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import type { Files } from '../../../hal/files.js';
import type { Log } from '../../../hal/log.js';
import type { Stored } from './format.js';
import { Knowledge } from './knowledge.js';
import { StateFile } from './state-file.js';
import { StationList } from './station-list.js';

/** SD cards wear, so a change waits for others to join it, and for a pause since the last write of its kind. */
const PACES = {
  /** What the listener asked the radio to keep: a button, a setting, a scan. */
  deliberate: { delayMs: 0, pauseMs: 1000 },
  /** The station, the volume, standby. */
  casual: { delayMs: 3000, pauseMs: 60_000 },
  /** What the radio has learnt by itself. */
  learnt: { delayMs: 60_000, pauseMs: 1_800_000 },
};

export type Pace = keyof typeof PACES;
export type Preferences = Omit<Stored, 'listings' | 'knowledge'>;

/** Everything that survives a power cut, and when it is written. */
export class Memory {
  readonly preferences: Preferences;
  readonly list: StationList;
  readonly knowledge: Knowledge;
  /** Why the last write failed. */
  problem?: string;
  private readonly lastAtMs = { deliberate: -Infinity, casual: -Infinity, learnt: -Infinity };
  private due?: { atMs: number; cancel: Cancel };
  private writing = Promise.resolve();

  static async load(files: Files, clock: Clock, log: Log): Promise<Memory> {
    const file = new StateFile(files, log);
    return new Memory(await file.load(), file, clock, log);
  }

  private constructor(
    { listings, knowledge, ...preferences }: Stored,
    private readonly file: StateFile,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.preferences = preferences;
    this.list = new StationList(listings);
    this.knowledge = new Knowledge(knowledge, () =>
      [preferences.last, ...preferences.presets].filter((station) => station !== null),
    );
  }

  change(pace: Pace, changes: Partial<Preferences> = {}): void {
    Object.assign(this.preferences, changes);
    const nowMs = this.clock.nowMs();
    const atMs = Math.max(nowMs + PACES[pace].delayMs, this.lastAtMs[pace] + PACES[pace].pauseMs);
    if (this.due && this.due.atMs <= atMs) return;
    this.due?.cancel();
    const write = (): void => {
      this.lastAtMs[pace] = atMs;
      void this.flush();
    };
    this.due = { atMs, cancel: this.clock.after(atMs - nowMs, write) };
  }

  /** Never rejects: a radio that cannot write still plays, and tries again with the next change. */
  flush(): Promise<void> {
    this.due?.cancel();
    this.due = undefined;
    this.writing = this.writing.then(async () => {
      try {
        await this.file.save({ ...this.preferences, listings: this.list.all, knowledge: this.knowledge.lists });
        this.problem = undefined;
      } catch (error) {
        if (!this.problem) this.log.error({ problem: messageOf(error) }, 'cannot store the state');
        this.problem = messageOf(error);
      }
    });
    return this.writing;
  }
}
