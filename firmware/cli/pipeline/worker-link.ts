import { Worker } from 'node:worker_threads';
import type { SampleRing } from '../../../hal/ring.js';
import type { DemodulatorLink, Report } from './messages.js';
import type { FromWorker, ToWorker } from './worker.js';

/** Little garbage lives long here, so a small nursery costs no time and saves memory. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 3, maxOldGenerationSizeMb: 256 };

/** A demodulator in a thread of its own. */
export class WorkerLink implements DemodulatorLink {
  readonly worker: Worker;
  private readonly waiting: (() => void)[] = [];
  private state: 'running' | 'closed' | 'dead' = 'running';

  /** `died` is called if the thread ends by anything but `close`. */
  constructor(
    private readonly ring: SampleRing,
    deliver: (report: Report) => void,
    died: (cause: Error) => void,
  ) {
    let cause = new Error('the demodulator thread was ended');
    this.worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData: ring.buffer,
      resourceLimits: RESOURCE_LIMITS,
      execArgv: [],
    });
    this.worker.on('message', ({ reports, drained }: FromWorker) => {
      for (const report of reports) deliver(report);
      for (const resolve of this.waiting.splice(0, drained)) resolve();
    });
    this.worker.on('error', (error) => (cause = error));
    this.worker.on('exit', () => {
      const expected = this.state === 'closed';
      this.state = 'dead';
      if (!expected) died(cause);
      for (const resolve of this.waiting.splice(0)) resolve();
    });
  }

  send(message: ToWorker): void {
    this.worker.postMessage(message);
    this.ring.wake();
  }

  drained(): Promise<void> {
    if (this.state !== 'running') return Promise.resolve();
    this.send({ type: 'drain' });
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  async close(): Promise<void> {
    this.state = 'closed';
    await this.worker.terminate();
  }
}
