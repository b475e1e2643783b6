import type { Clock } from '../../../hal/clock.js';
import type { BearerId } from '../../bearers/bearer.js';
import type { Job } from '../job.js';
import type { StationList } from '../memory/station-list.js';
import type { BandPlan } from '../plan.js';
import type { Receiver } from '../receiver.js';
import type { Rack } from './rack.js';
import { stopsOf, Sweep, wasSearched } from './sweep.js';

/** The rest between two rounds, for the station list and for a service that is being looked for. */
const REST_MS = { routine: 600_000, asked: 60_000 };

interface Round {
  sweep: Sweep;
  startedAtMs: number;
  /** A station is dropped only when two rounds in a row have missed it. */
  previousStartMs: number;
  endedAtMs?: number;
}

/** The scans that nobody waits for. They go a step at a time, and take up where they left off. */
export class Survey {
  private readonly rounds = new Map<string, Round>();

  constructor(
    private readonly rack: Rack,
    private readonly plan: BandPlan,
    private readonly list: StationList,
    private readonly clock: Clock,
  ) {}

  /** Whether there is a step to take. `bearer` limits the scan to a system that is being searched for a service. */
  isDue(receiver: Receiver, bearer?: BearerId): boolean {
    return !this.roundOf(receiver, bearer).sweep.done;
  }

  /** Whether a whole round has been made. */
  hasSearched(receiver: Receiver, bearer: BearerId): boolean {
    const { sweep, previousStartMs } = this.roundOf(receiver, bearer);
    return sweep.stops.length > 0 && (sweep.done || previousStartMs > -Infinity);
  }

  /** What it finds goes into the station list, as everything does that a receiver hears. */
  async step(job: Job, receiver: Receiver, bearer?: BearerId): Promise<void> {
    const round = this.roundOf(receiver, bearer);
    await round.sweep.step(job, receiver);
    if (!round.sweep.done) return;
    round.endedAtMs = this.clock.nowMs();
    this.list.prune(round.previousStartMs, (station) => wasSearched(round.sweep.stops, station));
  }

  private roundOf(receiver: Receiver, bearer: BearerId | undefined): Round {
    const key = `${this.rack.receivers.indexOf(receiver)} ${bearer}`;
    const nowMs = this.clock.nowMs();
    const last = this.rounds.get(key);
    if (last && nowMs < (last.endedAtMs ?? Infinity) + REST_MS[bearer ? 'asked' : 'routine']) return last;
    const stops = stopsOf(
      this.plan,
      (channel) => channel.bearer === (bearer ?? channel.bearer) && receiver.canReceive(channel),
    );
    const round = {
      sweep: new Sweep(this.rack, stops),
      startedAtMs: nowMs,
      previousStartMs: last?.startedAtMs ?? -Infinity,
    };
    this.rounds.set(key, round);
    return round;
  }
}
