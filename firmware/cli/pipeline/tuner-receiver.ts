import type { Tuner } from '../../../drivers/tuners/tuner.js';
import type { Cancel, Clock } from '../../../hal/clock.js';
import type { Log } from '../../../hal/log.js';
import type { BearerSettings } from '../../bearers/bearer.js';
import { BEARERS } from '../../bearers/registry.js';
import type { Channel, Receiver, ReceiverListener } from '../../radio/receiver.js';
import { inlineLink } from './inline-link.js';
import type { DemodulatorLink, Job, Report } from './messages.js';
import { WorkerLink } from './worker-link.js';

const RESTART_MS = 200;
/** A tuner that is down delivers nothing to measure. */
const MEASURE_LIMIT_MS = 2000;

export interface TunerReceiverOptions {
  clock: Clock;
  log: Log;
  /** Demodulates in this thread, and only during `drained`. */
  inline?: boolean;
}

type Activity =
  | { kind: 'idle' }
  | { kind: 'receive'; channel: Channel; settings: BearerSettings }
  | { kind: 'measure'; channel: Channel; besideHz: number[]; done(aboveNoiseDb?: Map<number, number>): void };

/** The pipeline behind one tuner: its ring, a demodulator, and the codecs. */
export class TunerReceiver implements Receiver {
  readonly name: string;
  readonly hop: Receiver['hop'];
  /** Absent while closed, and while a dead worker waits for its restart. */
  link?: DemodulatorLink;
  private listener?: ReceiverListener;
  private activity: Activity = { kind: 'idle' };
  private jobNumber = 0;
  private tunerOpen = false;
  /** The tuner does one thing at a time. */
  private tunerWork = Promise.resolve();
  private cancelRestart?: Cancel;
  private framesRead: number;
  private framesSeen = 0;

  constructor(
    private readonly tuner: Tuner,
    private readonly options: TunerReceiverOptions,
  ) {
    this.name = tuner.name;
    this.framesRead = tuner.ring.framesRead;
    this.hop = tuner.hop && {
      settleMs: tuner.settleMs,
      move: (hz, mark) => {
        const { activity } = this;
        if (mark === 'handover' && activity.kind === 'receive') activity.channel = { ...activity.channel, hz };
        return this.queue(async () => tuner.hop?.(hz, mark));
      },
    };
  }

  get progress(): number {
    const { framesRead } = this.tuner.ring;
    this.framesSeen += (framesRead - this.framesRead) >>> 0;
    this.framesRead = framesRead;
    return this.framesSeen;
  }

  canReceive({ bearer, hz }: Channel): boolean {
    const { bands, maxBandwidthHz } = this.tuner;
    return (
      BEARERS[bearer].bandwidthHz(hz) <= maxBandwidthHz && bands.some(({ fromHz, toHz }) => hz >= fromHz && hz <= toHz)
    );
  }

  async open(listener: ReceiverListener): Promise<void> {
    this.listener = listener;
    this.connect();
  }

  tune(channel: Channel, settings: BearerSettings): Promise<void> {
    return this.start({ kind: 'receive', channel, settings: { ...settings, channelHz: channel.hz } });
  }

  configure(settings: BearerSettings): void {
    const { activity } = this;
    if (activity.kind !== 'receive') return;
    activity.settings = { ...settings, channelHz: activity.channel.hz };
    this.link?.send({ type: 'configure', settings: activity.settings });
  }

  async measure(channel: Channel): Promise<number> {
    return (await this.measureAround(channel, [])).get(channel.hz) ?? 0;
  }

  measureAround(channel: Channel, othersHz: readonly number[]): Promise<Map<number, number>> {
    return new Promise((resolve, reject) => {
      const done = (aboveNoiseDb = new Map([[0, 0]])): void => {
        cancel();
        resolve(new Map([...aboveNoiseDb].map(([besideHz, db]) => [channel.hz + besideHz, db])));
      };
      const cancel = this.options.clock.after(MEASURE_LIMIT_MS, done);
      this.start({ kind: 'measure', channel, besideHz: othersHz.map((hz) => hz - channel.hz), done }).catch(reject);
    });
  }

  combine(block: Uint8Array): void {
    this.link?.send({ type: 'combine', block });
  }

  idle(): void {
    this.startUnwatched({ kind: 'idle' });
  }

  /** For lock step with the virtual board. */
  async drained(): Promise<void> {
    if (this.tunerOpen) await this.link?.drained();
  }

  async close(): Promise<void> {
    this.cancelRestart?.();
    await this.start({ kind: 'idle' });
    await this.link?.close();
    this.link = undefined;
  }

  private connect(): void {
    const { ring } = this.tuner;
    const deliver = (report: Report): void => this.hear(report);
    this.link = this.options.inline
      ? inlineLink(ring, deliver)
      : new WorkerLink(ring, deliver, (cause) => this.restart(cause));
  }

  private restart(cause: Error): void {
    this.options.log.error({ tuner: this.name, cause: cause.message }, 'the demodulator died, and will be restarted');
    this.link = undefined;
    this.cancelRestart = this.options.clock.after(RESTART_MS, () => {
      this.connect();
      this.startUnwatched(this.activity);
    });
  }

  private hear({ job, seconds, finding }: Report): void {
    if (finding.type === 'fault')
      this.options.log.error({ tuner: this.name, cause: finding.message }, 'a bearer failed');
    else if (job !== this.jobNumber || finding.type === 'detected') return;
    else if (finding.type !== 'measured') this.listener?.(finding, seconds);
    else if (this.activity.kind === 'measure') this.activity.done(finding.aboveNoiseDb);
  }

  private startUnwatched(activity: Activity): void {
    this.start(activity).catch((error: Error) =>
      this.options.log.error({ tuner: this.name, cause: error.message }, 'the tuner failed'),
    );
  }

  private start(activity: Activity): Promise<void> {
    if (this.activity.kind === 'measure' && this.activity !== activity) this.activity.done();
    this.activity = activity;
    const number = ++this.jobNumber;
    return this.queue(async () => {
      // In a burst of station changes, only the last needs to reach the tuner.
      if (number !== this.jobNumber) return;
      const { tuner } = this;
      const wanted = activity.kind !== 'idle';
      if (wanted !== this.tunerOpen) await (wanted ? tuner.open() : tuner.close());
      this.tunerOpen = wanted;
      this.link?.send({ type: 'job', number, job: this.jobFor(activity) });
      if (wanted) await tuner.tune(activity.channel.hz, bandwidthOf(activity.channel));
    });
  }

  private jobFor(activity: Activity): Job {
    if (activity.kind === 'idle') return activity;
    const { bearer, hz } = activity.channel;
    const input = {
      rateHz: this.tuner.rateFor(bandwidthOf(activity.channel)),
      afterMark: this.tuner.ring.marksWritten,
    };
    if (activity.kind === 'receive') return { kind: 'receive', bearer, settings: activity.settings, ...input };
    return { kind: 'measure', widthHz: BEARERS[bearer].busyHz(hz), besideHz: activity.besideHz, ...input };
  }

  private queue(work: () => Promise<void>): Promise<void> {
    const result = this.tunerWork.then(work);
    this.tunerWork = result.catch(() => undefined);
    return result;
  }
}

const bandwidthOf = ({ bearer, hz }: Channel): number => BEARERS[bearer].bandwidthHz(hz);
