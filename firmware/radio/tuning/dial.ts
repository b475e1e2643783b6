/** The listener's ways of finding stations: by frequency, by seeking, and by a scan. */
import { formatFrequency } from '../../../hal/frequency.js';
import type { BearerId, Service } from '../../bearers/bearer.js';
import { Refusal } from '../commands.js';
import type { Job } from '../job.js';
import { isPlayable } from '../memory/station-list.js';
import type { Parts } from '../parts.js';
import { bandAt } from '../plan.js';
import type { Channel, Receiver } from '../receiver.js';
import type { RadioState } from '../state.js';
import type { Signal } from './signal.js';
import { stopsOf, Sweep, wasSearched, type Stop } from './sweep.js';

type ScanStatus = NonNullable<RadioState['scan']>;

export interface Find {
  signal: Signal;
  service: Service;
}

/** The systems worth trying at a frequency, starting with any that is known to be there. */
export function channelsAt(hz: number, only: BearerId | undefined, { memory, plan, rack }: Parts): Channel[] {
  const known = memory.list.stations.filter((station) => station.hz === hz).map(({ bearer }) => bearer);
  const bearers = new Set(only ? [only] : [...known, ...(bandAt(plan, hz)?.bearers ?? [])]);
  return [...bearers].map((bearer) => ({ bearer, hz })).filter((channel) => rack.find(channel));
}

/** Tries each system that is used at a frequency, over and over, until one of them has a station there. */
export class DirectTuning {
  signal?: Signal;
  private readonly channels: Channel[];

  constructor(
    hz: number,
    only: BearerId | undefined,
    private readonly parts: Parts,
  ) {
    this.channels = channelsAt(hz, only, parts);
    if (this.channels.length === 0) {
      throw new Refusal(
        `no tuner of this radio receives ${only?.toUpperCase() ?? 'anything'} on ${formatFrequency(hz)}`,
      );
    }
  }

  async run(job: Job): Promise<Find> {
    const { rack, output } = this.parts;
    for (let turn = 0; ; turn++) {
      const channel = this.channels[turn % this.channels.length];
      const receiver = rack.find(channel) ?? rack.receivers[0];
      rack.releaseAll([receiver]);
      const signal = (this.signal = rack.tune(receiver, channel, undefined));
      const found = (): Service | undefined => signal.service ?? (signal.complete ? signal.services.at(0) : undefined);
      const isKnown = (): boolean => {
        if (signal.sync === 'searching') return false;
        // A hybrid station can be heard long before it has said who it is.
        if (signal.sound.track) output.play(signal.sound.track);
        return found() !== undefined;
      };
      const isOnly = this.channels.length === 1;
      if (isOnly || (await signal.appears(job))) await job.until(isKnown, isOnly ? Infinity : signal.system.listMs);
      const service = isKnown() ? found() : undefined;
      if (service) return { signal, service };
    }
  }
}

/** Each stop goes to the receiver that can try the most systems there. */
function receiverFor({ hz, bearers }: Stop, receivers: readonly Receiver[]): Receiver {
  const reach = (receiver: Receiver): number => bearers.filter((bearer) => receiver.canReceive({ bearer, hz })).length;
  return receivers.reduce((best, receiver) => (reach(receiver) > reach(best) ? receiver : best));
}

function receivableStops({ plan, rack }: Parts, only?: BearerId): Stop[] {
  const stops = stopsOf(plan, (channel) => channel.bearer === (only ?? channel.bearer) && !!rack.find(channel));
  if (stops.length > 0) return stops;
  throw new Refusal(`no tuner of this radio receives ${only?.toUpperCase() ?? 'a broadcast band'}`);
}

/** Goes on from a frequency to the next station, once round all the bands at most. */
export class Seek {
  private readonly sweep: Sweep;

  constructor(
    fromHz: number | undefined,
    direction: 'up' | 'down',
    private readonly parts: Parts,
  ) {
    const sign = direction === 'up' ? 1 : -1;
    const isElsewhere = ({ hz, band }: Stop): boolean => Math.abs(hz - (fromHz ?? 0)) >= band.spacingHz;
    const all = receivableStops(parts).sort((a, b) => sign * (a.hz - b.hz));
    const stops = all.some(isElsewhere) ? all.filter(isElsewhere) : all;
    const isAhead = ({ hz }: Stop): boolean => fromHz === undefined || sign * (hz - fromHz) > 0;
    this.sweep = new Sweep(parts.rack, [...stops.filter(isAhead), ...stops.filter((stop) => !isAhead(stop))]);
  }

  get status(): ScanStatus {
    const { stop, stops, stopsDone } = this.sweep;
    return { kind: 'seek', hz: stop.hz, progress: stopsDone / stops.length, found: 0 };
  }

  async run(job: Job): Promise<Find | undefined> {
    const { sweep, parts } = this;
    while (!sweep.done) {
      const signal = await sweep.step(job, receiverFor(sweep.stop, parts.rack.receivers));
      const service = signal?.services.find((one) => isPlayable(one) && !one.test);
      if (signal && service) return { signal, service };
    }
    return undefined;
  }
}

/** Renews the station list. Each receiver takes its own bands, all at the same time. */
export class Scan {
  private readonly stops: Stop[];
  private readonly sweeps: { receiver: Receiver; sweep: Sweep }[];
  private readonly startedAtMs: number;

  constructor(
    only: BearerId | undefined,
    private readonly parts: Parts,
  ) {
    const { rack, clock } = parts;
    this.stops = receivableStops(parts, only);
    this.sweeps = rack.receivers
      .map((receiver) => ({
        receiver,
        stops: this.stops.filter((stop) => receiverFor(stop, rack.receivers) === receiver),
      }))
      .filter(({ stops }) => stops.length > 0)
      .map(({ receiver, stops }) => ({ receiver, sweep: new Sweep(rack, stops) }));
    this.startedAtMs = clock.nowMs();
  }

  get status(): ScanStatus {
    const { sweep } = this.sweeps.find((one) => !one.sweep.done) ?? this.sweeps[0];
    const done = this.sweeps.reduce((sum, one) => sum + one.sweep.stopsDone, 0);
    const found = this.parts.memory.list.heardSince(this.startedAtMs).length;
    return { kind: 'scan', hz: sweep.stop.hz, progress: done / this.stops.length, found };
  }

  async run(job: Job): Promise<void> {
    const { memory, rack } = this.parts;
    memory.list.forgetLevels();
    const sweeping = this.sweeps.map(async ({ receiver, sweep }) => {
      while (!sweep.done) await sweep.step(job, receiver);
      rack.release(receiver);
    });
    await Promise.all(sweeping);
    // A scan that finds nothing at all says more about the aerial than about the stations.
    if (this.status.found > 0) memory.list.prune(this.startedAtMs, (station) => wasSearched(this.stops, station));
    memory.change('deliberate');
  }
}
