/** The work of a second tuner: to hold the best alternative decoded, and in quiet times to keep the list fresh. */
import type { BearerId } from '../../bearers/bearer.js';
import type { Job } from '../job.js';
import type { Parts } from '../parts.js';
import type { Receiver } from '../receiver.js';
import type { Signal } from '../tuning/signal.js';
import { sameSource, type Source } from '../tuning/source.js';
import type { Candidate } from './candidates.js';
import type { Guide } from './guide.js';
import { MARGIN } from './policy.js';

const THINK_MS = 100;
/** The longest back-off: while a standby would have to be dropped, while all is well without one, and in need. */
const RETRY_MS = { holding: 20_000, calm: 4000, urgent: 1000 };
/** A standby gets this long to show what it is worth. One without an id must by then have matched the sound. */
const TRIAL_MS = 12_000;
/** A standby is let go for the sake of the station list only this rarely, this briefly, and with this much margin. */
const OUTING = { everyMs: 120_000, forMs: 4000, marginDb: 12 };

/** A margin that is this far below its recent best is falling. The best is forgotten at the given pace. */
const FALL = { db: 3, forgetDbPerMs: 0.0005 };

export interface Post {
  readonly current: Signal;
  /** When the current source stopped playing. Infinity while it plays. */
  readonly lostAtMs: number;
}

export class Scout {
  held?: Signal;
  /** A good standby that was let go, to look for a better one or to scan. */
  private fallback?: Source;
  private heldAtMs = 0;
  private safeSinceMs = Infinity;
  private matched = false;
  private recentBest = { marginDb: -Infinity, atMs: 0 };
  private outingAtMs: number;

  constructor(
    private readonly post: Post,
    private readonly guide: Guide,
    private readonly parts: Parts,
  ) {
    this.outingAtMs = parts.clock.nowMs() + OUTING.everyMs;
  }

  /** Whether what it holds is known to be what it was looking for. */
  get confirmed(): boolean {
    const { held } = this;
    if (!held) return false;
    if (held.source.id) return held.identity === 'confirmed';
    return this.matched || this.guide.lookUp(held.source, this.post.current.source)?.step === 'related';
  }

  get safeForMs(): number {
    return Math.max(0, this.parts.clock.nowMs() - this.safeSinceMs);
  }

  spareFor(source: Source): Receiver | undefined {
    return this.parts.rack.find(source, this.post.current.receiver);
  }

  /** Takes over the source that was playing, after a switch. */
  inherit(signal: Signal): void {
    this.hold(signal);
    this.matched = true;
    this.recentBest.marginDb = -Infinity;
  }

  drop(): void {
    if (this.held) this.parts.rack.release(this.held.receiver);
    this.held = undefined;
  }

  async run(job: Job): Promise<void> {
    await job.until(() => this.post.current.health !== 'starting');
    for (;;) {
      this.observe();
      const next = this.next();
      if (next) await this.visit(job, next);
      else if (!(await this.survey(job))) {
        this.parts.rack.releaseAll([this.post.current.receiver, this.held?.receiver]);
        await job.sleep(THINK_MS);
      }
    }
  }

  private get nowMs(): number {
    return this.parts.clock.nowMs();
  }

  private get currentIsSafe(): boolean {
    const { current } = this.post;
    const candidate = this.guide.lookUp(current.source, current.source);
    return current.health === 'playing' && current.marginDb >= MARGIN.safe && candidate?.validity !== 'ending';
  }

  /** Whether the current source can be left without a standby for some seconds. */
  private get currentIsSteady(): boolean {
    return this.currentIsSafe && this.post.current.marginDb > this.recentBest.marginDb - FALL.db;
  }

  private hold(signal: Signal): void {
    this.held = signal;
    this.heldAtMs = this.nowMs;
    this.safeSinceMs = Infinity;
    this.matched = false;
  }

  private observe(): void {
    const { held, guide, nowMs } = this;
    const { current } = this.post;
    const rememberedDb = this.recentBest.marginDb - FALL.forgetDbPerMs * (nowMs - this.recentBest.atMs);
    this.recentBest = { marginDb: Math.max(rememberedDb, current.marginDb), atMs: nowMs };
    if (!held) return;
    const safe = held.health === 'playing' && held.marginDb >= MARGIN.safe;
    this.safeSinceMs = safe ? Math.min(this.safeSinceMs, nowMs) : Infinity;
    if (safe && this.confirmed) guide.backOff.clear(held.source);
    this.matched = (this.matched && held.health !== 'lost') || this.matches(held);
    const candidate = guide.lookUp(held.source, current.source);
    const unproven = !this.confirmed && nowMs - this.heldAtMs > TRIAL_MS && held.health === 'playing';
    if (held.identity === 'foreign' || unproven) guide.backOff.fail(held.source, 'foreign', nowMs);
    const needless = candidate?.step === 'related' && this.post.lostAtMs === Infinity;
    if (held.identity === 'foreign' || unproven || !candidate || needless) return this.drop();
    this.combine(held, candidate.step === 'synchronous' && held.identity === 'confirmed');
  }

  private matches({ sound: { track } }: Signal): boolean {
    return track !== undefined && this.parts.output.match(track) !== 'unknown';
  }

  /** Two copies of the very same signal fade at different times, so their soft values are worth adding. */
  private combine(held: Signal, synchronous: boolean): void {
    const { current } = this.post;
    held.configure({ soft: synchronous && current.receiver.combine !== undefined });
    held.listener = (event) => {
      if (event.type === 'soft' && held === this.held && !current.ended) current.receiver.combine?.(event.block);
    };
  }

  private next(): Source | undefined {
    const { held, guide, nowMs, currentIsSafe } = this;
    const { current, lostAtMs } = this.post;
    const related = guide.mayUseRelated(current.source, lostAtMs, () => true);
    const reachable = guide
      .alternativesTo(current.source)
      .filter((candidate) => this.spareFor(candidate) && (related || candidate.step !== 'related'));
    const firstDue = (candidates: Candidate[], longestMs: number): Candidate | undefined =>
      guide.backOff
        .inTurn(candidates)
        .find((one) => !(held && sameSource(one, held.source)) && guide.backOff.isDue(one, nowMs, longestMs));
    const fallback = reachable.find((one) => this.fallback && sameSource(one, this.fallback));
    if (fallback && !currentIsSafe && !held?.hasSound) return fallback;
    if (held?.health === 'starting') return undefined;
    if (!held || held.health === 'lost') {
      // Too weak to play by itself, it may still be what keeps the current source going.
      const helps = held?.settings.soft && held.sync === 'locked' && lostAtMs === Infinity;
      if (helps && nowMs - this.heldAtMs < TRIAL_MS) return undefined;
      return firstDue(reachable, currentIsSafe ? RETRY_MS.calm : RETRY_MS.urgent) ?? this.relief();
    }
    const mayLeave = held.marginDb < MARGIN.weak ? currentIsSafe : this.currentIsSteady;
    if (!mayLeave || nowMs - this.heldAtMs < TRIAL_MS || this.isPreferred(held)) return undefined;
    const gradeOf = (source: Source): number =>
      guide.lookUp(source, current.source)?.step === 'synchronous' ? -1 : guide.gradeOf(source, current.source);
    const isWorthALook = (one: Source): boolean => held.marginDb < MARGIN.weak || gradeOf(one) < gradeOf(held.source);
    return firstDue(reachable.filter(isWorthALook), RETRY_MS.holding);
  }

  /** It is about to be switched to. */
  private isPreferred(held: Signal): boolean {
    const tuned = this.post.current.source;
    return this.safeForMs > 0 && this.guide.gradeOf(held.source, tuned) < this.guide.gradeOf(tuned, tuned);
  }

  /** If only the busy receiver can reach the alternatives, a simpler one takes over the current channel. */
  private relief(): Source | undefined {
    const { current } = this.post;
    const spare = this.spareFor(current.source);
    if (!spare || !this.currentIsSafe || !this.guide.backOff.isDue(current.source, this.nowMs, OUTING.everyMs))
      return undefined;
    const { receivers } = this.parts.rack;
    const isStranded = this.guide.alternativesTo(current.source).some((candidate) => !this.spareFor(candidate));
    const isTrying = this.held !== undefined && sameSource(this.held.source, current.source);
    return isStranded && !isTrying && receivers.indexOf(spare) < receivers.indexOf(current.receiver)
      ? current.source
      : undefined;
  }

  /** Drops what is held. It backs off from a source that was no good, and remembers one that was. */
  private letGo(): void {
    const { held } = this;
    if (held && (held.health === 'lost' || held.marginDb < MARGIN.weak)) this.guide.giveUp(held);
    else if (held && this.confirmed) this.fallback = held.source;
    this.drop();
  }

  private async visit(job: Job, source: Source): Promise<void> {
    this.letGo();
    if (this.fallback && sameSource(source, this.fallback)) this.fallback = undefined;
    const receiver = this.spareFor(source);
    const signal = receiver && (await this.guide.approach(job, receiver, source));
    if (signal) this.hold(signal);
  }

  /** Takes a step of a background scan, if one is due and a tuner can be spared. */
  private async survey(job: Job): Promise<boolean> {
    const { held, guide } = this;
    const { rack, survey } = this.parts;
    const { current } = this.post;
    const { scanFor } = guide.prospects(current.source);
    const spares = rack.receivers.filter((receiver) => receiver !== current.receiver);
    const isQuiet = this.currentIsSafe || guide.alternativesTo(current.source).length === 0;
    const rounds = [...scanFor, ...(isQuiet ? [undefined] : [])]
      .flatMap((bearer) => spares.map((receiver) => ({ receiver, bearer })))
      .filter(({ receiver, bearer }) => survey.isDue(receiver, bearer));
    const free = rounds.find(({ receiver }) => receiver !== held?.receiver || held.health === 'lost');
    if (free) {
      if (free.receiver === held?.receiver) this.letGo();
      await survey.step(job, free.receiver, free.bearer);
    } else if (rounds.length > 0 && this.nowMs >= this.outingAtMs && this.mayGoOut) await this.goOut(job, rounds[0]);
    else return false;
    return true;
  }

  private get mayGoOut(): boolean {
    const isAboutToSwitch = this.held !== undefined && this.isPreferred(this.held);
    return this.currentIsSteady && this.post.current.marginDb >= OUTING.marginDb && !isAboutToSwitch;
  }

  private async goOut(job: Job, { receiver, bearer }: { receiver: Receiver; bearer?: BearerId }): Promise<void> {
    const { survey } = this.parts;
    const endMs = this.nowMs + OUTING.forMs;
    this.outingAtMs = this.nowMs + OUTING.everyMs;
    this.letGo();
    while (this.nowMs < endMs && this.mayGoOut && survey.isDue(receiver, bearer))
      await survey.step(job, receiver, bearer);
  }
}
