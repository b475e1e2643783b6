/** What FM and AM have in common: one service on a carrier, which may or may not say who it is. */
import {
  type BearerEvent,
  type BearerSettings,
  chooseService,
  type Emit,
  type Quality,
  type Service,
  type SyncState,
} from '../bearers/bearer.js';

export interface AnalogueSystem {
  /** Stands in for the id of a station that sends none. */
  placeholderId: string;
  /** The carrier-to-noise ratio from which the sound is clean. */
  cleanDb: number;
  /** Readings mean little until this long after tuning. */
  settleSeconds: number;
  /** How long a carrier may be gone before the channel counts as empty. */
  holdSeconds: number;
  /** From lock until a station that shows no sign of data counts as anonymous, and until any has had its chance. */
  dataSeconds: number;
  labelSeconds: number;
  /** A clean signal without data for this long is another station than the one that was identified. */
  forgetSeconds: number;
}

/** What a demodulator says of a stretch of signal. */
export interface Reading extends Omit<Quality, 'marginDb'> {
  carrier: boolean;
  /** It is modulated in the system's own way. Pauses do not matter. */
  programme: boolean;
}

/** Quality is told every 20 ms at first, for a radio that only looks in, and then ever less often. */
const QUALITY_SECONDS = { first: 0.02, last: 0.1 };

const rounded = (value: number): number => Math.round(10 * value) / 10;

/** Passes on only those events that differ from the last on their subject. */
export class Changes {
  private readonly sent = new Map<string, string>();

  constructor(private readonly sink: Emit) {}

  emit(event: BearerEvent, subject: string = event.type): void {
    const fingerprint = JSON.stringify(event);
    if (this.sent.get(subject) !== fingerprint) this.sink(event);
    this.sent.set(subject, fingerprint);
  }

  has(subject: string): boolean {
    return this.sent.has(subject);
  }

  reset(): void {
    this.sent.clear();
  }
}

/** Turns readings, and what the station's data says, into the events `sync`, `quality`, `services` and `selected`. */
export class AnalogueChannel {
  sync: SyncState = 'searching';
  settings: BearerSettings = {};
  private readonly changes: Changes;
  private seconds = 0;
  private carrierAt = 0;
  private qualityAt = 0;
  private lockedAt = Infinity;
  private dataAt = -Infinity;
  private cleanSecondsWithoutData = 0;

  constructor(
    private readonly system: AnalogueSystem,
    private readonly emit: Emit,
  ) {
    this.changes = new Changes(emit);
  }

  get wantsSound(): boolean {
    return this.settings.service !== null;
  }

  /** Whether what the data once said can no longer be of the station that is heard now. */
  get identityIsStale(): boolean {
    return this.cleanSecondsWithoutData > this.system.forgetSeconds;
  }

  reset(): void {
    this.sync = 'searching';
    this.seconds = this.carrierAt = this.qualityAt = this.cleanSecondsWithoutData = 0;
    this.lockedAt = Infinity;
    this.dataAt = -Infinity;
    this.changes.reset();
  }

  /** Data is on the air, whether or not it has named the station yet. */
  heardData(): void {
    this.dataAt = this.seconds;
    this.cleanSecondsWithoutData = 0;
  }

  /** Takes the reading of the last `seconds`. Returns whether it told the quality, which paces other reports. */
  observe(seconds: number, { carrier, programme, snrDb, offsetHz, clockPpm }: Reading): boolean {
    const { settleSeconds, holdSeconds, cleanDb } = this.system;
    this.seconds += seconds;
    if (this.seconds < settleSeconds) return false;
    const before = this.sync;
    if (carrier) {
      this.carrierAt = this.seconds;
      this.enter(programme || this.sync === 'locked' ? 'locked' : 'signal');
      if (snrDb > cleanDb + 6) this.cleanSecondsWithoutData += seconds;
    } else if (this.seconds - this.carrierAt > holdSeconds) this.enter('searching');

    const pause = Math.max(QUALITY_SECONDS.first, Math.min(QUALITY_SECONDS.last, this.seconds / 4));
    if (this.sync === before && this.qualityAt > 0 && this.seconds - this.qualityAt < pause) return false;
    this.qualityAt = this.seconds;
    // Without a carrier on this channel, whatever was measured belongs to a neighbour.
    const ownDb = carrier ? snrDb : Math.min(snrDb, 0);
    const quality: Quality = { snrDb: rounded(ownDb), marginDb: rounded(ownDb - cleanDb) };
    if (carrier && offsetHz !== undefined) quality.offsetHz = Math.round(offsetHz);
    if (carrier && clockPpm !== undefined) quality.clockPpm = Math.round(clockPpm);
    this.emit({ type: 'quality', quality });
    return true;
  }

  /** Data that names a station is proof of one. */
  enter(state: SyncState): void {
    if (state === 'locked') this.lockedAt = Math.min(this.lockedAt, this.seconds);
    if (state !== this.sync) this.emit({ type: 'sync', state });
    this.sync = state;
  }

  /** `named` is the service as its data describes it. `ended` says that there will be no more input. */
  describe(named: Service | undefined, sound: Pick<Service, 'codec' | 'audioMode'>, ended = false): void {
    const { placeholderId, dataSeconds, labelSeconds } = this.system;
    const waited = ended && this.lockedAt < Infinity ? Infinity : this.seconds - this.lockedAt;
    if (!named && waited < dataSeconds) return;
    const service: Service = {
      ...(named ?? { id: placeholderId, label: '', kind: 'audio', anonymous: true }),
      ...sound,
    };
    const hopeful = named !== undefined || this.dataAt > -Infinity;
    const complete = service.label !== '' || !hopeful || waited >= labelSeconds;
    this.changes.emit({ type: 'services', services: [service], complete });
    const chosen = chooseService([service], this.settings.service);
    if (chosen) this.changes.emit({ type: 'selected', service: chosen.id });
  }

  tell(details: Record<string, string>): void {
    if (this.sync === 'locked') this.changes.emit({ type: 'signal', details });
  }
}
