import type { Cancel, Clock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';
import type { BearerId, BearerSettings } from '../../bearers/bearer.js';
import type { Output } from '../output.js';
import { bandAt, type BandPlan } from '../plan.js';
import type { Channel, Receiver, ReceiverEvent } from '../receiver.js';
import { Signal } from './signal.js';

/** With less energy than this above the noise, a channel is not worth demodulating. */
export const PRESENCE_DB = 4;

/** A tuner that has only measured stays open for this long, since it is likely to be asked again. */
const LINGER_MS = 6000;

/** The systems that a receiver can get, once for each band in which it can. */
function reachOf(receiver: Receiver, plan: BandPlan): BearerId[] {
  return plan.bands.flatMap(({ bearers, channelsHz }) =>
    bearers.filter((bearer) => channelsHz.some((hz) => receiver.canReceive({ bearer, hz }))),
  );
}

/** The board's receivers, and the signal that each is on. */
export class Rack {
  /** The least versatile first, so that the others stay free for what only they can do. */
  readonly receivers: readonly Receiver[];
  /** The systems that some receiver can receive. */
  readonly bearers: ReadonlySet<BearerId>;
  private readonly signals = new Map<Receiver, Signal>();
  private readonly lingering = new Map<Receiver, Cancel>();

  constructor(
    receivers: readonly Receiver[],
    private readonly parts: { plan: BandPlan; clock: Clock; output: Output; log: Log },
  ) {
    const reaches = new Map(receivers.map((receiver) => [receiver, reachOf(receiver, parts.plan)]));
    this.receivers = [...reaches].sort((a, b) => a[1].length - b[1].length).map(([receiver]) => receiver);
    this.bearers = new Set([...reaches.values()].flat());
  }

  /** `listener` sees the events of every signal. */
  async open(listener: (signal: Signal, event: ReceiverEvent) => void): Promise<void> {
    const opening = this.receivers.map((receiver) =>
      receiver.open((event, seconds) => {
        const signal = this.signals.get(receiver);
        signal?.handle(event, seconds);
        if (signal) listener(signal, event);
      }),
    );
    await Promise.all(opening);
  }

  /** A receiver for `channel`, other than `busy`. */
  find(channel: Channel, busy?: Receiver): Receiver | undefined {
    if (!bandAt(this.parts.plan, channel.hz)?.bearers.includes(channel.bearer)) return undefined;
    return this.receivers.find((receiver) => receiver !== busy && receiver.canReceive(channel));
  }

  /** `service` is an id, undefined for the first that plays, or null for none. */
  tune(receiver: Receiver, { bearer, hz }: Channel, service: BearerSettings['service']): Signal {
    const { plan, clock, output } = this.parts;
    const settings = { service, deemphasisUs: plan.deemphasisUs };
    const signal = new Signal(receiver, { bearer, hz }, settings, plan.systems[bearer], clock, output);
    this.end(receiver);
    this.signals.set(receiver, signal);
    receiver.tune(signal.channel, settings).catch((error) => this.report(receiver, error));
    return signal;
  }

  async measure(receiver: Receiver, channel: Channel): Promise<number> {
    return (await this.measureAround(receiver, channel, [])).get(channel.hz) ?? -Infinity;
  }

  /** The energy on `channel`, and on those of `othersHz` that show in the same look. Ends what the receiver was on. */
  async measureAround(receiver: Receiver, { bearer, hz }: Channel, othersHz: number[]): Promise<Map<number, number>> {
    this.end(receiver);
    this.lingering.set(
      receiver,
      this.parts.clock.after(LINGER_MS, () => receiver.idle()),
    );
    try {
      if (othersHz.length > 0 && receiver.measureAround) return await receiver.measureAround({ bearer, hz }, othersHz);
      return new Map([[hz, await receiver.measure({ bearer, hz })]]);
    } catch (error) {
      this.report(receiver, error);
      return new Map();
    }
  }

  release(receiver: Receiver): void {
    if (!this.signals.has(receiver)) return;
    this.end(receiver);
    receiver.idle();
  }

  releaseAll(except: readonly (Receiver | undefined)[]): void {
    for (const receiver of this.receivers) if (!except.includes(receiver)) this.release(receiver);
  }

  async close(): Promise<void> {
    for (const receiver of this.receivers) this.end(receiver);
    await Promise.all(this.receivers.map((receiver) => receiver.close()));
  }

  private end(receiver: Receiver): void {
    this.signals.get(receiver)?.end();
    this.signals.delete(receiver);
    this.lingering.get(receiver)?.();
  }

  private report(receiver: Receiver, error: unknown): void {
    this.parts.log.warn({ receiver: receiver.name, problem: messageOf(error) }, 'cannot tune');
  }
}
