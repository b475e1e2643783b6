/** Leaves the programme for an announcement, and comes back. */
import type { AnnouncementKind } from '../../bearers/alternatives.js';
import { TICK_MS, type Job } from '../job.js';
import { stationKey } from '../memory/station-list.js';
import type { Parts } from '../parts.js';
import type { Receiver } from '../receiver.js';
import { PRESENCE_DB } from '../tuning/rack.js';
import type { Signal } from '../tuning/signal.js';
import type { Source } from '../tuning/source.js';
import { callsOn, isAlarm, isOnAir, placesOf, type Call } from './calls.js';
import { endingOf, LOSS_MS, type Progress } from './ending.js';

/** An alarm that could not be reached is tried again after this. */
const ALARM_RETRY_MS = 10_000;
/** The programme may still show the flag for this long after the announcement has ended elsewhere. */
const STRAGGLE_MS = 5000;

export class Announcer {
  /** What is being announced. */
  kind?: AnnouncementKind;
  /** Where it is heard, if not on the programme itself. */
  signal?: Signal;
  /** Those that the listener has cancelled, or that are over. Each stays so until it has gone off the air. */
  private readonly dismissed = new Map<AnnouncementKind, number>();
  private divertAfterMs = -Infinity;

  constructor(private readonly parts: Parts) {}

  /** Follows what the programme's signal says. Returns an announcement that the radio must leave it for. */
  watch(programme: Signal): Call | undefined {
    const calls = this.callsOn(programme, programme.service?.id);
    const isKnown = programme.sync === 'locked' && (programme.announcements || programme.ageMs > STRAGGLE_MS);
    for (const [kind, atMs] of this.dismissed) {
      if (isKnown && this.nowMs - atMs > STRAGGLE_MS && !isOnAir(programme, kind)) this.dismissed.delete(kind);
    }
    const [call] = calls;
    const diverts = call?.target !== undefined && this.nowMs >= this.divertAfterMs && programme.sync === 'locked';
    // Between two stays on the programme's channel nothing is known, and an alarm must not lapse for that.
    if (call || isKnown || programme.ageMs > LOSS_MS) {
      const lapsed = programme.sync === 'searching' && !isAlarm(call?.kind);
      this.announce(call && !lapsed && (!call.target || isAlarm(call.kind)) ? call.kind : undefined);
    }
    return diverts ? call : undefined;
  }

  /** Returns when it is over. By then the programme's signal may have ended, if its tuner was needed. */
  async divert(job: Job, { kind, target }: Call, programme: Signal): Promise<void> {
    const { reportSwitch, rack } = this.parts;
    const { channel, service } = programme;
    if (!target || !service) return;
    const signal = await this.reach(job, kind, target, programme, service.id);
    if (signal) {
      this.signal = signal;
      this.announce(kind);
      reportSwitch(isAlarm(kind) ? 'alarm' : 'announcement', channel, signal.channel);
      const ending = await this.sitOut(job, kind, signal, programme, service.id);
      if (ending === 'over') this.dismiss();
      else if (!isAlarm(kind)) this.announce(undefined);
      this.signal = undefined;
      reportSwitch('return', signal.channel, channel);
    } else if (isAlarm(kind)) this.divertAfterMs = this.nowMs + ALARM_RETRY_MS;
    else this.dismissed.set(kind, this.nowMs);
    if (signal === programme) programme.changeService(service.id);
    rack.releaseAll([programme.receiver]);
  }

  /** Ends the present announcement. */
  dismiss(): void {
    if (this.kind) this.dismissed.set(this.kind, this.nowMs);
    this.announce(undefined);
  }

  /** The listener has turned to something else. */
  leave(): void {
    this.dismiss();
    this.signal = undefined;
  }

  /** Whether a signal that is not being listened to has an alarm which the listener has not yet dismissed. */
  isNewAlarm(signal: Signal): boolean {
    return isOnAir(signal, 'alarm') && !this.dismissed.has('alarm');
  }

  allClear(): void {
    this.dismissed.delete('alarm');
  }

  private get nowMs(): number {
    return this.parts.clock.nowMs();
  }

  private callsOn(signal: Signal, service: string | undefined): Call[] {
    return callsOn(signal, service, this.parts.memory.preferences.settings).filter(
      ({ kind }) => !this.dismissed.has(kind),
    );
  }

  private announce(kind: AnnouncementKind | undefined): void {
    const { memory } = this.parts;
    // §6.4.3.7: the listener allows one test at a time.
    if (this.kind === 'alarm-test' && kind !== 'alarm-test') {
      memory.change('deliberate', { settings: { ...memory.preferences.settings, testAlarms: false } });
    }
    this.kind = kind;
  }

  /** A second tuner lets the programme play until the announcement has sound, and keeps it ready for the return. */
  private async reach(
    job: Job,
    kind: AnnouncementKind,
    target: NonNullable<Call['target']>,
    programme: Signal,
    service: string,
  ): Promise<Signal | undefined> {
    const { rack, memory, whereabouts } = this.parts;
    if ('here' in target) {
      const source = { ...programme.channel, id: target.here };
      const spare =
        programme.system.quickServiceChange || isAlarm(kind) ? undefined : rack.find(source, programme.receiver);
      if (spare) return this.tuneIn(job, spare, source);
      programme.changeService(target.here);
      if (await programme.starts(job)) return programme;
      programme.changeService(service);
      return undefined;
    }
    const heardOnHz = ({ bearer, id }: Omit<Source, 'hz'>): number[] =>
      id ? memory.list.heardOnHz(stationKey(bearer, id)) : [];
    for (const source of placesOf(target.elsewhere, whereabouts, heardOnHz)) {
      const receiver = rack.find(source, programme.receiver) ?? rack.find(source);
      const signal = receiver && (await this.tuneIn(job, receiver, source));
      if (signal) return signal;
    }
    return undefined;
  }

  private async tuneIn(job: Job, receiver: Receiver, source: Source): Promise<Signal | undefined> {
    const { rack } = this.parts;
    if ((await job.wait(rack.measure(receiver, source))) < PRESENCE_DB) return undefined;
    const signal = rack.tune(receiver, source, source.id);
    return (await signal.starts(job)) ? signal : undefined;
  }

  private async sitOut(
    job: Job,
    kind: AnnouncementKind,
    signal: Signal,
    programme: Signal,
    service: string,
  ): Promise<'over' | 'paused'> {
    const startMs = this.nowMs;
    let heardAtMs = startMs;
    let target: Progress['target'] = 'unknown';
    for (; this.kind === kind; await job.sleep(TICK_MS)) {
      if (signal.health !== 'lost') heardAtMs = this.nowMs;
      if (isOnAir(signal, kind)) target = 'on';
      else if (target === 'on') target = 'off';
      const isCalled = this.callsOn(programme, service).some((call) => call.kind === kind);
      const ending = endingOf({
        kind,
        forMs: this.nowMs - startMs,
        silentForMs: this.nowMs - heardAtMs,
        programme: programme.sync !== 'locked' ? 'unknown' : isCalled ? 'on' : 'off',
        target,
        outranked: kind !== 'alarm' && [programme, signal].some((one) => !one.ended && this.isNewAlarm(one)),
      });
      if (ending) return ending;
    }
    return 'over';
  }
}
