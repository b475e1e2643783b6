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
const LOOK_AHEAD = 200;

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
  /** The frequencies ahead that have shown themselves empty beside another. */
  private readonly emptyHz = new Set<number>();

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
    if (!channel || this.emptyHz.delete(stop.hz)) return -Infinity;
    const ahead = this.stops.slice(index + 1, index + LOOK_AHEAD).filter(({ band }) => band === stop.band);
    const energies = await job.wait(
      this.rack.measureAround(
        receiver,
        channel,
        ahead.map(({ hz }) => hz),
      ),
    );
    for (const [hz, energyDb] of energies) if (hz !== stop.hz && energyDb < PRESENCE_DB) this.emptyHz.add(hz);
    return energies.get(stop.hz) ?? -Infinity;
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
