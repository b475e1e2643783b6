import type { Clock } from '../../../hal/clock.js';
import type { AnnouncementSource } from '../../bearers/alternatives.js';
import type { BearerSettings, Quality, Service, SyncState } from '../../bearers/bearer.js';
import type { TextMessage } from '../../data/content.js';
import type { Job } from '../job.js';
import type { Output } from '../output.js';
import type { System } from '../plan.js';
import type { Channel, Receiver, ReceiverEvent } from '../receiver.js';
import type { Health } from './feed.js';
import { Sound } from './sound.js';
import type { Source } from './source.js';

/** A signal that is still too weak for sound after this will not start, however long the wait. */
const HOPELESS_MS = 1500;

/** The longest that a tuner takes to deliver its first samples. */
const TUNER_DELAY_MS = 400;

/** A transmitter that has played this long without a flaw is still the same one, whatever id it sends. */
const UNBROKEN_MS = 5000;

type SoundEvent = Extract<ReceiverEvent, { type: 'sound' }>;

export function countFrame(frames: { good: number; bad: number }, state: SoundEvent['state']): void {
  if (state !== 'analogue') frames[state === 'good' ? 'good' : 'bad']++;
}

/** One stay of a receiver on one channel, and all that has been heard there. */
export class Signal {
  sync: SyncState = 'searching';
  quality?: Quality;
  details: Record<string, string> = {};
  services: Service[] = [];
  complete = false;
  selected?: string;
  text?: TextMessage;
  /** Undefined until the station has said. */
  announcements?: AnnouncementSource[];
  alarm: { on: boolean; text?: string } = { on: false };
  audioFrames = { good: 0, bad: 0 };
  sound: Sound;
  /** Sees each event after the signal has. */
  listener?: (event: ReceiverEvent, seconds: number) => void;
  /** Lets the station change its id, as an FM network does when it splits into regions. */
  mayRename = false;
  private readonly tunedAtMs: number;
  /** The receiver has gone on to something else. */
  ended = false;
  /** When the wait for sound began. Over once there has been some. */
  private startedAtMs = -Infinity;
  private inputMs = 0;

  /** `settings.service` is the id that must be there. */
  constructor(
    readonly receiver: Receiver,
    public channel: Channel,
    public settings: BearerSettings,
    readonly system: System,
    private readonly clock: Clock,
    private readonly output: Output,
  ) {
    this.tunedAtMs = clock.nowMs();
    this.sound = new Sound(output, system.burstMs);
  }

  get ageMs(): number {
    return this.clock.nowMs() - this.tunedAtMs;
  }

  get source(): Source {
    return { ...this.channel, id: this.settings.service ?? undefined };
  }

  get marginDb(): number {
    return this.quality?.marginDb ?? -Infinity;
  }

  /** The service that was asked for, or else the one that the bearer chose. */
  get service(): Service | undefined {
    const wanted = this.settings.service ?? this.selected;
    if (wanted === undefined) return this.system.analogue ? this.services[0] : undefined;
    return this.services.find(({ id }) => id === wanted) ?? (this.settings.service ? undefined : this.services[0]);
  }

  /** Whether the station has shown itself to be the one that was asked for. */
  get identity(): 'confirmed' | 'foreign' | 'open' {
    const named = this.services.filter(({ anonymous }) => !anonymous);
    if (!this.settings.service || named.length === 0) return 'open';
    if (this.service) return 'confirmed';
    return this.complete || this.system.analogue ? 'foreign' : 'open';
  }

  /** There has been time enough to notice a signal, and there is none. */
  get isEmpty(): boolean {
    return this.sync === 'searching' && Math.max(this.inputMs, this.ageMs - TUNER_DELAY_MS) >= this.system.detectMs;
  }

  get health(): Health {
    if (this.ended || this.identity === 'foreign') return 'lost';
    const { service } = this;
    // A service without sound is doing well for as long as its data comes.
    if (this.sync === 'locked' && (service?.kind === 'data' || service?.unplayable)) return 'playing';
    const health = this.sound.health(this.clock.nowMs());
    if (health === 'playing' || health === 'failing') return health;
    if (this.sync === 'searching') return this.isEmpty ? 'lost' : 'starting';
    const waitedMs = this.clock.nowMs() - this.startedAtMs;
    const hopeless = waitedMs > HOPELESS_MS && this.marginDb < this.system.lostDb;
    return waitedMs < this.system.startMs && !hopeless ? 'starting' : 'lost';
  }

  get hasSound(): boolean {
    const { health } = this;
    return health === 'playing' || health === 'failing';
  }

  /** It has sound, and has shown the id that was asked for, if there was one. */
  get isPlayingAsAsked(): boolean {
    return this.hasSound && (!this.settings.service || this.identity === 'confirmed');
  }

  /** Waits until a signal is noticed, or the channel has proved empty. */
  async appears(job: Job): Promise<boolean> {
    await job.until(() => this.sync !== 'searching' || this.isEmpty);
    return !this.isEmpty;
  }

  /** Waits until it plays as asked, or never will. */
  async starts(job: Job): Promise<boolean> {
    if (await this.appears(job))
      await job.until(() => this.isPlayingAsAsked || this.health === 'lost', this.system.startMs);
    return this.isPlayingAsAsked;
  }

  configure(changes: BearerSettings): void {
    const settings = { ...this.settings, ...changes };
    if (this.ended || JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    this.settings = settings;
    this.receiver.configure(settings);
  }

  /** Moves to another service of the same multiplex. */
  changeService(id: string): void {
    this.sound.close();
    this.sound = new Sound(this.output, this.system.burstMs);
    this.text = undefined;
    this.startedAtMs = this.clock.nowMs();
    this.configure({ service: id });
  }

  handle(event: ReceiverEvent, seconds: number): void {
    this.inputMs = 1000 * seconds;
    if (event.type === 'sound') this.hear(event);
    else if (event.type === 'sync') this.changeSync(event.state);
    else if (event.type === 'quality') this.quality = event.quality;
    else if (event.type === 'signal') this.details = event.details;
    else if (event.type === 'selected') this.selected = event.service;
    else if (event.type === 'announcements') this.announcements = event.sources;
    else if (event.type === 'alarm') this.alarm = { on: event.on, text: event.text };
    else if (event.type === 'services') this.list(event.services, event.complete);
    else if (event.type === 'text' && event.service === (this.settings.service ?? event.service)) {
      this.text = { text: event.text, direction: event.direction, tags: event.tags };
    }
    this.listener?.(event, seconds);
  }

  end(): void {
    this.ended = true;
    this.changeSync('searching');
    this.sound.close();
  }

  private list(services: Service[], complete: boolean): void {
    const before: string = this.identity;
    this.services = services;
    this.complete = complete;
    const isRenamed = before === 'confirmed' && this.identity === 'foreign' && this.sound.cleanForMs >= UNBROKEN_MS;
    if (this.mayRename && isRenamed) this.configure({ service: services[0].id });
  }

  private changeSync(state: SyncState): void {
    if (state === 'searching') this.quality = undefined;
    else if (this.sync === 'searching') this.startedAtMs = this.clock.nowMs();
    this.sync = state;
  }

  private hear({ samples, state, host = false }: SoundEvent): void {
    const { service } = this.settings;
    const stale = state !== 'analogue' && service && this.selected !== undefined && this.selected !== service;
    if (stale || this.identity === 'foreign') return;
    const audible = host || (this.sync !== 'searching' && (this.quality?.marginDb ?? 0) > this.system.lostDb);
    const good = state === 'analogue' ? audible : state === 'good';
    this.sound.write(samples, good, host, this.clock.nowMs());
    if (good) this.startedAtMs = -Infinity;
    countFrame(this.audioFrames, state);
  }
}
