import { messageOf } from '../../../hal/errors.js';
import type { SampleRing, StreamMark } from '../../../hal/ring.js';
import type { Finding, Job, Report, Request } from './messages.js';
import { Search } from './search.js';
import { SoundStage } from './sound-stage.js';
import type { Task, TaskOutput } from './task.js';
import type { TunerTasks } from './tuner-tasks.js';

const MAX_BLOCK_FRAMES = 16_384;
/** Events are timed to within a block. */
const BLOCK_SECONDS = 0.05;
/** A bearer that keeps throwing is left alone until the next job. */
const MAX_FAULTS = 20;

/** A power of two, so that the blocks of a recording never depend on where the ring wraps. */
export const blockFrames = (rateHz: number): number =>
  Math.min(MAX_BLOCK_FRAMES, 2 ** Math.floor(Math.log2(rateHz * BLOCK_SECONDS)));

/** The consumer of a ring: runs a job on its samples, and reports what it finds. */
export class Demodulator {
  private job: Job = { kind: 'idle' };
  private number = 0;
  private task?: Task;
  private tuned?: StreamMark;
  private frames = 0;
  private faults = 0;
  private tunerTasks?: TunerTasks;
  private readonly sound = new SoundStage((finding, seconds) => this.report(finding, seconds));
  private readonly output: TaskOutput = {
    seconds: () => (this.job.kind === 'idle' ? 0 : this.frames / this.job.rateHz),
    pass: (event, seconds) => this.sound.push(event, seconds),
    report: (finding) => this.report(finding, this.output.seconds()),
  };

  /** `nextRequest` never waits. */
  constructor(
    private readonly ring: SampleRing,
    private readonly nextRequest: () => Request | undefined,
    private readonly deliver: (report: Report) => void,
  ) {}

  /** Does one block of work. False when there was none to do. */
  async step(): Promise<boolean> {
    // Samples are looked at first: a job is sent before its mark, so it is then sure to be seen before it too.
    const item = this.ring.read(this.job.kind === 'idle' ? MAX_BLOCK_FRAMES : blockFrames(this.job.rateHz));
    let worked = false;
    for (let request = this.nextRequest(); request; request = this.nextRequest()) {
      await this.guarded(() => this.obey(request));
      worked = true;
    }
    if (!(item instanceof Int16Array)) await this.guarded(() => this.mark(item));
    else if (item.length === 0) return worked;
    else if (!worked) await this.guarded(() => this.process(item));
    return true;
  }

  private async obey(request: Request): Promise<void> {
    if (request.type === 'job') {
      this.job = request.job;
      this.number = request.number;
      this.task = this.tuned = undefined;
      this.frames = this.faults = 0;
      if (this.job.kind === 'search') await this.begin();
    } else if (request.type === 'configure') {
      if ('settings' in this.job) this.job = { ...this.job, settings: request.settings };
      this.task?.configure?.(request.settings);
    } else if (request.type === 'combine') this.task?.combine?.(request.block);
    else this.task?.flush?.();
  }

  private async mark(mark: StreamMark): Promise<void> {
    const { job, ring } = this;
    if (mark.kind === 'tuned' && 'afterMark' in job && ((ring.marksRead - job.afterMark) | 0) > 0) {
      this.tuned = mark;
      this.frames = 0;
      await this.begin();
    } else this.task?.mark(mark);
  }

  private process(iq: Int16Array): void {
    this.frames += iq.length / 2;
    try {
      this.task?.process(iq);
    } finally {
      this.ring.release(iq.length / 2);
    }
  }

  private async begin(): Promise<void> {
    const { job, output } = this;
    if (job.kind === 'idle') return;
    if (job.kind === 'search') this.task = await Search.open(job.bearers, job.rateHz, output);
    else {
      const tasks = (this.tunerTasks ??= new (await import('./tuner-tasks.js')).TunerTasks(output, MAX_BLOCK_FRAMES));
      this.task = job.kind === 'receive' ? await tasks.receive(job.bearer, job.rateHz) : tasks.measure(job);
    }
    if (this.tuned) this.task.mark(this.tuned);
    // Whatever a bearer says as it lets go of the last channel is not about this one.
    if (this.tuned) this.sound.reset();
    if ('settings' in job) this.task.configure?.(job.settings);
  }

  /** A bug that some broadcast sets off must cost a new lock, not the radio. */
  private async guarded(work: () => void | Promise<void>): Promise<void> {
    try {
      await work();
      if (this.sound.pending) await this.sound.drain();
    } catch (error) {
      this.output.report({
        type: 'fault',
        message: (process.env.SKYWAVE_DEBUG && (error as Error).stack) || messageOf(error),
      });
      const wasRunning = this.task !== undefined;
      this.task = this.tunerTasks = undefined;
      if (wasRunning && ++this.faults < MAX_FAULTS) await this.guarded(() => this.begin());
    }
  }

  private report(finding: Finding, seconds: number): void {
    this.deliver({ job: this.number, seconds, finding });
  }
}
