/** Keeps one programme playing, wherever it can be heard. */
import type { Job } from '../job.js';
import type { Track } from '../output.js';
import type { Parts } from '../parts.js';
import type { Channel } from '../receiver.js';
import type { Following, Station, SwitchReason } from '../state.js';
import type { Signal } from '../tuning/signal.js';
import { channelOf, sameChannel, sameSource, sourceOf, type Source } from '../tuning/source.js';
import type { Candidate } from './candidates.js';
import { Guide } from './guide.js';
import { LoneTuner, type Outcome } from './lone-tuner.js';
import { DWELL_MS, judge, MARGIN, type Contender } from './policy.js';
import { Scout } from './scout.js';
import { SeamlessAfs } from './seamless.js';

/** How long analogue sound is held back for its id: on the listener's own choice, and on coming back to it. */
const PATIENCE_MS = { chosen: 700, again: 1500 };
const SHOWN_ALTERNATIVES = 12;

export class Follower {
  readonly scout: Scout;
  lostAtMs = Infinity;
  private readonly guide: Guide;
  private readonly lone: LoneTuner;
  private patienceMs = PATIENCE_MS.chosen;
  /** Where the sound last came from. */
  private heard?: Source;
  private switchedAtMs = -Infinity;

  constructor(
    private readonly job: Job,
    station: Station,
    public current: Signal,
    private readonly parts: Parts,
  ) {
    this.guide = new Guide(station, parts);
    this.scout = new Scout(this, this.guide, parts);
    this.lone = new LoneTuner(() => this.stranded(), this.guide, parts);
    this.stayOn(current, PATIENCE_MS.chosen);
  }

  get station(): Station {
    return this.guide.station;
  }

  /** What may be heard. Digital sound comes only from the service asked for; analogue sound comes from anyone. */
  get track(): Track | undefined {
    const { identity, system, ageMs, source, sound } = this.current;
    const trusted = identity === 'confirmed' || !system.analogue || !source.id || ageMs >= this.patienceMs;
    return trusted && identity !== 'foreign' ? sound.track : undefined;
  }

  get status(): Following {
    const { current, guide } = this;
    const { held, confirmed } = this.scout;
    const away = sameChannel(current.channel, this.station) ? 'home' : 'away';
    return {
      phase: this.lostAtMs < Infinity ? 'searching' : away,
      standby: held && confirmed ? { ...held.channel, marginDb: held.quality && Math.round(held.marginDb) } : undefined,
      alternatives: guide.alternativesTo(current.source).slice(0, SHOWN_ALTERNATIVES).map(channelOf),
    };
  }

  /** Tells the output what to play, and what to keep in step with it. */
  steer(): void {
    const { current, track } = this;
    const { output } = this.parts;
    // The track of a source that has just been left plays out, but not a stranger's.
    if (track || current.identity === 'foreign') output.play(track);
    const { held } = this.scout;
    const standby = held && (this.scout.confirmed || !held.source.id) ? held.sound.track : undefined;
    output.align(
      [...current.sound.tracks, ...(standby ? [standby] : [])],
      current.marginDb < MARGIN.safe + MARGIN.weak,
    );
  }

  async step(): Promise<void> {
    const { current, job, lone } = this;
    this.observe();
    if (this.switchToStandby()) return;
    const isWithdrawn = !this.guide.lookUp(current.source, current.source) && !this.isHeardAtHome();
    if (current.health === 'lost' || isWithdrawn) {
      if (this.scout.confirmed && this.scout.held?.health === 'playing') return;
      this.conclude(await lone.search(job, current, this.lostAtMs));
    } else if (current.health !== 'starting' && !this.scout.confirmed && this.sinceSwitchMs >= DWELL_MS) {
      this.conclude(await lone.glance(job, current), true);
    }
  }

  /** Tunes back after the receiver has been used for something else. */
  resume(): void {
    if (this.current.ended) this.conclude('away');
  }

  private get sinceSwitchMs(): number {
    return this.parts.clock.nowMs() - this.switchedAtMs;
  }

  /** A schedule may be wrong, so it does not drive the radio from the channel that the listener chose and hears. */
  private isHeardAtHome(): boolean {
    return sameChannel(this.current.channel, this.station) && (this.heard !== undefined || this.lostAtMs < Infinity);
  }

  private stranded(): Candidate[] {
    return this.guide.alternativesTo(this.current.source).filter((candidate) => !this.scout.spareFor(candidate));
  }

  private observe(): void {
    const { current } = this;
    const { health, hasSound } = current;
    if (health === 'lost') this.lostAtMs = Math.min(this.lostAtMs, this.parts.clock.nowMs());
    else if (hasSound) this.lostAtMs = Infinity;
    if (hasSound && this.track) this.noteHeard('following');
    this.lone.observe(current);
    if (sameChannel(current.channel, this.station)) this.refreshStation();
  }

  /** Takes in what the chosen station says of itself, which may be its id for the first time. */
  private refreshStation(): void {
    const { current, station } = this;
    const { service } = current;
    if (!service || !(station.anonymous || service.id === station.id || current.mayRename)) return;
    const label = service.label || (service.id === station.id ? station.label : '');
    this.guide.station = this.parts.memory.list.stationOf({ ...service, label }, station);
    current.mayRename = current.system.analogue;
    if (!service.anonymous) current.configure({ service: service.id });
  }

  private contender({ health, marginDb, source }: Signal): Contender {
    const tuned = this.current.source;
    const ending = (this.guide.lookUp(source, tuned)?.validity ?? 'ending') === 'ending';
    return { health, marginDb, grade: this.guide.gradeOf(source, tuned), ending };
  }

  private switchToStandby(): boolean {
    const { current, scout } = this;
    const { output } = this.parts;
    const { held } = scout;
    if (!held?.sound.track || !scout.confirmed) return false;
    const standby = { ...this.contender(held), safeForMs: scout.safeForMs, match: output.match(held.sound.track) };
    const { sinceSwitchMs } = this;
    const verdict = judge({
      current: this.contender(current),
      standby,
      sinceSwitchMs,
      cleanAheadMs: output.cleanAheadMs,
    });
    const relieves = sameSource(held.source, current.source) && standby.match === 'ready' && standby.safeForMs > 0;
    if (!verdict && !relieves) return false;
    held.configure({ soft: false });
    scout.inherit(current);
    this.take(held, verdict === 'preferred' ? 'return' : 'following');
    if (sameSource(held.source, current.source)) scout.drop();
    return true;
  }

  private conclude(outcome: Outcome, wasPlaying = false): void {
    const { current, guide, heard } = this;
    if (outcome === 'stayed') return;
    if (outcome !== 'away') {
      const isPreferred = guide.gradeOf(outcome.source, current.source) < guide.gradeOf(current.source, current.source);
      return this.take(outcome, wasPlaying && isPreferred ? 'return' : 'following');
    }
    const home = sourceOf(this.station);
    const known = heard?.id && guide.lookUp(heard, heard) && current.receiver.canReceive(heard) ? heard : undefined;
    const source = wasPlaying ? current.source : (known ?? (current.receiver.canReceive(home) ? home : current.source));
    const patienceMs = sameSource(source, home) ? PATIENCE_MS.again : Infinity;
    this.stayOn(this.parts.rack.tune(current.receiver, source, source.id), wasPlaying ? 0 : patienceMs);
  }

  private take(signal: Signal, reason: SwitchReason): void {
    this.stayOn(signal, 0);
    this.lostAtMs = Infinity;
    this.noteHeard(reason);
    this.steer();
  }

  private stayOn(signal: Signal, patienceMs: number): void {
    this.current = signal;
    this.patienceMs = patienceMs;
    const synchronous = (): Candidate[] => this.stranded().filter(({ step }) => step === 'synchronous');
    const afs = new SeamlessAfs(this.job, signal, synchronous, () => this.noteHeard('afs'), this.guide, this.parts);
    signal.listener = (event, seconds) => signal === this.current && afs.handle(event, seconds);
  }

  private noteHeard(reason: SwitchReason): void {
    const { source } = this.current;
    const from: Channel = this.heard ?? this.station;
    const isFirst = !this.heard;
    this.heard = source;
    if (sameChannel(from, source)) return;
    this.switchedAtMs = this.parts.clock.nowMs();
    const withinSystem = reason === 'following' && from.bearer === source.bearer;
    this.parts.reportSwitch(withinSystem ? 'afs' : reason, from, source);
    // Annex G.2: a button that finds its service on another frequency starts there the next time.
    const { station } = this;
    if (isFirst && source.bearer === station.bearer && source.id === station.id)
      this.guide.station = { ...station, hz: source.hz };
  }
}
