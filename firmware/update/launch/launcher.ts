/** Starts the right version, puts a new one on trial, and confirms it or rolls it back. It lives outside the slots. */
import type { Clock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';
import type { Installed, Slots } from '../slots.js';
import { compareVersions } from '../version.js';
import type { FromRadio } from './heartbeat.js';
import { restorePresets, setPresetsAside } from './presets.js';
import { RadioProcess, type Ending } from './radio-process.js';

const MAX_TRIAL_STARTS = 3;
/** A listener who switches off and straight on again is not kept waiting by a restart. */
const STANDBY_BEATS = 3;

export interface LaunchOptions {
  stateFolder: string;
  /** For `skywave run`. */
  runArguments: string[];
  /** The beats, of a second each, for which a version on trial must have worked. */
  provingBeats: number;
  patienceMs: number;
  clock: Clock;
  log: Log;
}

/** What to start: a trial if one is due, or the confirmed version, or the installation outside the slots. */
type Next = 'newest' | 'active' | 'base';

interface Run extends Installed {
  process: RadioProcess;
  is: 'trial' | 'active';
  beats: { working: number; standby: number };
}

export class Launcher {
  private run?: Run;
  private isStopping = false;

  constructor(
    private readonly slots: Slots,
    private readonly options: LaunchOptions,
  ) {}

  /** Returns the exit status of the radio's last run. */
  async launch(): Promise<number> {
    let next: Next | number = 'newest';
    while (typeof next !== 'number') {
      const run: Run | undefined = await this.startNext(next);
      next = run ? await this.conclude(run, await run.process.ended) : 0;
    }
    return next;
  }

  stop(): void {
    this.isStopping = true;
    this.run?.process.stop();
  }

  /** Whatever is wrong with the disk, a radio must still be started. */
  private async safely<Result>(step: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await step();
    } catch (error) {
      this.options.log.error({ problem: messageOf(error) }, 'the update cannot go on');
      return undefined;
    }
  }

  private async startNext(next: Next): Promise<Run | undefined> {
    const { slots } = this;
    const trial = next === 'newest' && !this.isStopping ? await this.safely(() => this.nextTrial()) : undefined;
    const active = next === 'base' ? undefined : await this.safely(() => slots.active);
    return this.isStopping ? undefined : this.start(trial ?? active ?? slots.base, trial ? 'trial' : 'active');
  }

  /** Returns what to start now, or else the exit status. */
  private async conclude({ is, version, folder, beats }: Run, ending: Ending): Promise<Next | number> {
    const hasLived = beats.working + beats.standby > 0;
    if (ending.is === 'finished') return 0;
    if (ending.is === 'stopped') {
      if (is === 'trial' && hasLived) await this.safely(() => this.slots.countStarts(0));
      return 'newest';
    }
    if (is === 'trial') {
      await this.safely(() => this.rollBack(version, ending.cause));
      return 'active';
    }
    this.options.log.error({ version, cause: ending.cause }, 'the radio has failed');
    // The card may have damaged a slot since it was confirmed.
    return hasLived || folder === this.slots.base.folder ? ending.exitCode : 'base';
  }

  /** A start is counted before it is made, since a version may take the whole board down with it. */
  private async nextTrial(): Promise<Installed | undefined> {
    const { slots } = this;
    if (!slots.trial && slots.staged) this.beginTrial();
    const { trial, active, rolledBack } = slots;
    if (!trial) return undefined;
    const verdict = rolledBack.find(({ version }) => version === trial.version)?.cause;
    if (compareVersions(trial.version, active.version) <= 0) slots.endTrial();
    else if (verdict || trial.starts >= MAX_TRIAL_STARTS)
      await this.rollBack(trial.version, verdict ?? `${MAX_TRIAL_STARTS} starts came to nothing`);
    else slots.countStarts(trial.starts + 1);
    return slots.trial;
  }

  private beginTrial(): void {
    setPresetsAside(this.slots, this.options.stateFolder);
    this.slots.beginTrial();
  }

  private async rollBack(version: string, cause: string): Promise<void> {
    const { slots, options } = this;
    slots.condemn({ version, cause });
    await restorePresets(slots, options.stateFolder);
    slots.endTrial();
    slots.showProgress({ phase: 'failed', version, progress: 0 });
    options.log.warn({ version, cause }, 'the update is rolled back');
  }

  private start({ folder, version }: Installed, is: Run['is']): Run {
    const { stateFolder, runArguments, clock, patienceMs, log } = this.options;
    log.info({ version }, is === 'trial' ? 'starting on trial' : 'starting');
    const hear = (message: FromRadio): void => void this.safely(() => this.hear(run, message));
    const process = new RadioProcess(folder, ['--state', stateFolder, ...runArguments], clock, patienceMs, hear);
    const run: Run = { process, folder, version, is, beats: { working: 0, standby: 0 } };
    return (this.run = run);
  }

  private hear(run: Run, message: FromRadio): void {
    const { beats, process } = run;
    if (message.type === 'beat') {
      beats.working += message.working ? 1 : 0;
      beats.standby = message.standby ? beats.standby + 1 : 0;
    }
    if (run.is === 'trial') return this.judge(run);
    const { news } = this.slots;
    process.show(news);
    if (news?.phase !== 'ready' || !(message.type === 'install' || beats.standby >= STANDBY_BEATS)) return;
    // Before the radio is stopped: if the disk will not take this, a restart would only lead to another.
    this.beginTrial();
    process.stop();
  }

  /** In standby the tuner rests, so the trial goes on. But that start has not failed. */
  private judge(run: Run): void {
    const { provingBeats, log } = this.options;
    if (run.beats.standby === provingBeats) this.slots.countStarts(0);
    if (run.beats.working < provingBeats) return;
    this.slots.confirm();
    run.is = 'active';
    log.info({ version: run.version }, 'the update is confirmed');
  }
}
