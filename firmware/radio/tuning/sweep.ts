/** Walks the dial: energy first, and a demodulator only where there is some. */
import type { BearerId } from '../../bearers/bearer.js';
import type { Job } from '../job.js';
import type { Band, BandPlan } from '../plan.js';
import type { Channel, Receiver } from '../receiver.js';
import { PRESENCE_DB, type Rack } from './rack.js';
import type { Signal } from './signal.js';

/** A station spills into its neighbours, so a run of busy channels is measured before any is examined. */
const LONGEST_RUN = 7;
/** No tuner takes in more channels than this at once. */
const WIDEST_LOOK = 200;

export interface Stop {
  hz: number;
  band: Band;
  bearers: readonly BearerId[];
}

/** Every channel of the plan, with the systems that `wanted` accepts there. */
export function stopsOf(plan: BandPlan, wanted: (channel: Channel) => boolean): Stop[] {
  return plan.bands
    .flatMap((band) =>
      band.channelsHz.map((hz) => ({ hz, band, bearers: band.bearers.filter((bearer) => wanted({ bearer, hz })) })),
    )
    .filter(({ bearers }) => bearers.length > 0);
}

/** Waits until a signal has listed its services. False if it has none. */
async function awaitServices(job: Job, signal: Signal): Promise<boolean> {
  if (!(await signal.appears(job))) return false;
  await job.until(() => signal.complete || signal.sync === 'searching', signal.system.listMs);
  return signal.services.length > 0;
}

export class Sweep {
  private next = 0;
  private busy: { stop: Stop; energyDb: number }[] = [];
  private lastFound: Stop[] = [];
  /** What looks have shown of the frequencies ahead. */
  private readonly glimpsed = new Map<number, { energyDb: number; direct: boolean }>();
  private reachBehindHz = 0;

  constructor(
    private readonly rack: Rack,
    readonly stops: readonly Stop[],
  ) {}

  get done(): boolean {
    return this.next === this.stops.length && this.busy.length === 0;
  }

  get stopsDone(): number {
    return this.next - this.busy.length;
  }

  /** Where the next step will look. */
  get stop(): Stop {
    return this.busy[0]?.stop ?? this.stops[Math.min(this.next, this.stops.length - 1)];
  }

  /** Measures a run of channels, or examines the strongest of them. Returns the signal if that held a station. */
  async step(job: Job, receiver: Receiver): Promise<Signal | undefined> {
    const strongest = this.busy.shift();
    if (!strongest) return void (await this.measureRun(job, receiver));
    const { stop } = strongest;
    if (this.lastFound.some(({ hz }) => Math.abs(hz - stop.hz) < stop.band.spacingHz)) return undefined;
    const signal = await this.examine(job, receiver, stop);
    if (signal) this.lastFound = [stop, ...this.lastFound.slice(0, LONGEST_RUN)];
    return signal;
  }

  private async measureRun(job: Job, receiver: Receiver): Promise<void> {
    const run: typeof this.busy = [];
    while (this.next + run.length < this.stops.length && run.length < LONGEST_RUN) {
      const stop = this.stops[this.next + run.length];
      if (run.length > 0 && Math.abs(stop.hz - run[run.length - 1].stop.hz) >= stop.band.spacingHz) break;
      const energyDb = await this.energyAt(job, receiver, this.next + run.length);
      run.push({ stop, energyDb });
      if (energyDb < PRESENCE_DB) break;
    }
    this.next += run.length;
    this.busy = run.filter(({ energyDb }) => energyDb >= PRESENCE_DB).sort((a, b) => b.energyDb - a.energyDb);
  }

  private async energyAt(job: Job, receiver: Receiver, index: number): Promise<number> {
    const stop = this.stops[index];
    const channel = this.channelsAt(stop, receiver).at(0);
    if (!channel) return -Infinity;
    if (!this.glimpsed.has(stop.hz)) await this.lookAround(job, receiver, index, channel);
    const { energyDb, direct } = this.glimpsed.get(stop.hz) ?? { energyDb: Infinity, direct: false };
    this.glimpsed.delete(stop.hz);
    // Seen from the side, a channel may show only the image of another.
    return direct || energyDb < PRESENCE_DB ? energyDb : job.wait(this.rack.measure(receiver, channel));
  }

  /** Aims as far ahead as the last look reached behind, so that all of the tuner's width falls on new channels. */
  private async lookAround(job: Job, receiver: Receiver, index: number, channel: Channel): Promise<void> {
    const inBand = ({ band }: Stop): boolean => band === this.stops[index].band;
    const hzOf = (from: number, to: number): number[] =>
      this.stops
        .slice(Math.max(0, from), to)
        .filter(inBand)
        .map(({ hz }) => hz);
    const [behind, ahead] = [hzOf(index - WIDEST_LOOK, index), hzOf(index, index + WIDEST_LOOK)];
    const isInReach = (hz: number): boolean =>
      Math.abs(hz - channel.hz) <= this.reachBehindHz && receiver.canReceive({ ...channel, hz });
    const aimHz = ahead.findLast(isInReach) ?? channel.hz;
    const others = [...behind, ...ahead].filter((hz) => hz !== aimHz);
    const energies = await job.wait(this.rack.measureAround(receiver, { ...channel, hz: aimHz }, others));
    for (const [hz, energyDb] of energies)
      if (ahead.includes(hz)) this.glimpsed.set(hz, { energyDb, direct: hz === aimHz });
    this.reachBehindHz = Math.abs(aimHz - ([...behind, ...ahead].find((hz) => energies.has(hz)) ?? aimHz));
  }

  private async examine(job: Job, receiver: Receiver, stop: Stop): Promise<Signal | undefined> {
    for (const channel of this.channelsAt(stop, receiver)) {
      const signal = this.rack.tune(receiver, channel, null);
      if (await awaitServices(job, signal)) return signal;
    }
    return undefined;
  }

  private channelsAt({ hz, bearers }: Stop, receiver: Receiver): Channel[] {
    return bearers.map((bearer) => ({ bearer, hz })).filter((channel) => receiver.canReceive(channel));
  }
}

export function wasSearched(stops: readonly Stop[], { bearer, hz }: Channel): boolean {
  return stops.some((stop) => stop.hz === hz && stop.bearers.includes(bearer));
}
