/** What the radio is doing. It does one thing at a time, and each new thing cancels the one before. */
import { formatFrequency } from '../../hal/frequency.js';
import type { BearerId } from '../bearers/bearer.js';
import { Announcer } from './announcements/announcer.js';
import { isAlarm } from './announcements/calls.js';
import { keepVigil } from './announcements/vigil.js';
import { Refusal } from './commands.js';
import { Job } from './job.js';
import { Listening } from './listening.js';
import { isPlayable } from './memory/station-list.js';
import type { Parts } from './parts.js';
import type { Station } from './state.js';
import { channelsAt, DirectTuning, Scan, Seek, type Find } from './tuning/dial.js';
import type { Signal } from './tuning/signal.js';
import { sameChannel, sourceOf } from './tuning/source.js';
import { stopsOf } from './tuning/sweep.js';

/** A radio that an alarm has woken waits this long for the alarm to show again. */
const WAKE_MS = 15_000;
const RECOVER_MS = 1000;

export type Activity =
  | { is: 'booting' }
  | { is: 'standby' }
  /** On, with nothing to play. */
  | { is: 'idle' }
  | { is: 'tuning'; tuning: DirectTuning }
  | { is: 'searching'; search: Scan | Seek }
  /** `woken` by an alarm, and going back to standby after it. */
  | { is: 'listening'; listening: Listening; woken: boolean };

export class Conductor {
  activity: Activity = { is: 'booting' };
  readonly announcer: Announcer;
  private job?: Job;

  /** `onChange` is called whenever the activity is another. */
  constructor(
    private readonly parts: Parts,
    private readonly onChange: (before: Activity) => void,
  ) {
    this.announcer = new Announcer(parts);
  }

  /** The signal that is heard, or that is being tried. */
  get signal(): Signal | undefined {
    const { activity } = this;
    if (activity.is === 'tuning') return activity.tuning.signal;
    return activity.is === 'listening' ? activity.listening.heard : undefined;
  }

  get station(): Station | undefined {
    return this.activity.is === 'listening' ? this.activity.listening.follower.station : undefined;
  }

  /** A radio that knows no station which it can receive goes to `first` if it can, and otherwise scans. */
  switchOn(first: { hz: number; bearer?: BearerId } | undefined): void {
    if (this.lastStation) this.resume();
    else if (first && channelsAt(first.hz, first.bearer, this.parts).length > 0) this.tune(first.hz, first.bearer);
    else if (this.parts.rack.bearers.size > 0) this.scan(undefined);
    else this.idle();
  }

  private resume(): void {
    const station = this.lastStation;
    if (station) this.listen(station);
    else this.idle();
  }

  listen(station: Station, woken = false): void {
    const { rack } = this.parts;
    const { signal } = this;
    const receiver = rack.find(station);
    if (!receiver)
      throw new Refusal(
        `no tuner of this radio receives ${station.bearer.toUpperCase()} on ${formatFrequency(station.hz)}`,
      );
    const isPlaying = station.key === this.station?.key && signal?.health === 'playing' && !this.announcer.kind;
    if (isPlaying) return;
    const isThere = signal?.sync === 'locked' && !signal.system.analogue && sameChannel(signal.channel, station);
    if (isThere) return this.adopt({ signal, service: station }, woken);
    const job = this.begin();
    this.follow(job, station, rack.tune(receiver, station, sourceOf(station).id), woken);
  }

  tune(hz: number, bearer: BearerId | undefined): void {
    const tuning = new DirectTuning(hz, bearer, this.parts);
    this.begin().run(async (job) => this.adopt(await tuning.run(job)));
    this.enter({ is: 'tuning', tuning });
  }

  seek(direction: 'up' | 'down'): void {
    const { activity, parts } = this;
    const dialHz = activity.is === 'searching' ? activity.search.status.hz : this.signal?.channel.hz;
    const search = new Seek(dialHz ?? parts.memory.preferences.last?.hz, direction, parts);
    this.begin().run(async (job) => {
      const find = await search.run(job);
      if (find) this.adopt(find);
      else this.resume();
    });
    this.enter({ is: 'searching', search });
  }

  scan(bearer: BearerId | undefined): void {
    const search = new Scan(bearer, this.parts);
    this.begin().run(async (job) => {
      await search.run(job);
      this.resume();
    });
    this.enter({ is: 'searching', search });
  }

  /** Ends a scan, a seek or an announcement. */
  cancel(): void {
    if (this.activity.is === 'searching') this.resume();
    else this.announcer.dismiss();
  }

  setPower(on: boolean): void {
    const { activity } = this;
    if (on && activity.is === 'listening') activity.woken = false;
    else if (on && activity.is === 'standby') this.resume();
    else if (!on && activity.is !== 'standby') this.standby();
  }

  private standby(): void {
    this.begin().run(async (job) => this.wake(await keepVigil(job, this.announcer, this.parts)));
    this.enter({ is: 'standby' });
  }

  /** A tuner keeps running, so that the watchdog can still tell a live pipeline from a dead one. */
  idle(): void {
    const { rack, plan } = this.parts;
    this.begin();
    const [stop] = stopsOf(plan, (channel) => rack.find(channel) !== undefined);
    const channel = stop && { bearer: stop.bearers[0], hz: stop.hz };
    const receiver = channel && rack.find(channel);
    if (receiver) rack.tune(receiver, channel, null);
    this.enter({ is: 'idle' });
  }

  /** An alarm that a scan or a seek comes across ends it. */
  notice(signal: Signal): void {
    const service = signal.services.find(isPlayable);
    if (this.activity.is === 'searching' && service && this.announcer.isNewAlarm(signal))
      this.adopt({ signal, service });
  }

  stop(): void {
    this.job?.cancel();
  }

  /** The first in the list stands in for one that is unknown, or that this board cannot receive. */
  private get lastStation(): Station | undefined {
    const { memory, rack } = this.parts;
    const stations = [memory.preferences.last, ...memory.list.stations.filter(isPlayable)];
    return stations.find((station) => station && rack.find(station)) ?? undefined;
  }

  /** A fault of ours must not leave the radio dead. */
  private recover(error: unknown): void {
    this.parts.log.error({ err: error }, 'the radio stumbled, and starts again');
    if (this.activity.is === 'standby') return this.standby();
    this.idle();
    this.job?.run(async (job) => {
      await job.sleep(RECOVER_MS);
      this.resume();
    });
  }

  private wake(station: Station): void {
    this.listen(station, true);
    this.job?.fork(async (job) => {
      await job.until(() => isAlarm(this.announcer.kind), WAKE_MS);
      await job.until(() => !isAlarm(this.announcer.kind));
      if (this.activity.is === 'listening' && this.activity.woken) this.standby();
    });
  }

  /** Stays on a signal that is already tuned. */
  private adopt({ signal, service }: Find, woken = false): void {
    const job = this.begin(signal);
    const station = this.parts.memory.list.stationOf(service, signal.channel);
    const { id } = sourceOf(station);
    if (id && signal.settings.service !== undefined && signal.settings.service !== id) signal.changeService(id);
    else signal.configure({ service: id });
    this.follow(job, station, signal, woken);
  }

  private follow(job: Job, station: Station, signal: Signal, woken: boolean): void {
    const listening = new Listening(job, station, signal, this.announcer, this.parts);
    job.run(() => listening.run(job));
    this.enter({ is: 'listening', listening, woken });
  }

  private begin(kept?: Signal): Job {
    const { clock, rack, output } = this.parts;
    this.job?.cancel();
    this.announcer.leave();
    rack.releaseAll([kept?.receiver]);
    if (!kept || this.activity.is !== 'tuning') output.play(undefined);
    output.align([], false);
    this.job = new Job(clock, (error) => this.recover(error));
    return this.job;
  }

  private enter(activity: Activity): void {
    const before = this.activity;
    this.activity = activity;
    this.onChange(before);
  }
}
