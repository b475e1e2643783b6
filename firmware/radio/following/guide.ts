import type { Job } from '../job.js';
import type { Parts } from '../parts.js';
import type { Receiver } from '../receiver.js';
import type { Station } from '../state.js';
import { PRESENCE_DB } from '../tuning/rack.js';
import type { Signal } from '../tuning/signal.js';
import { keyOf, sameSource, type Source } from '../tuning/source.js';
import { BackOff } from './back-off.js';
import { prospectsOf, type Candidate, type Prospects } from './candidates.js';

const REFRESH_MS = 500;
const GRADE = { chosenSystem: 0, related: 100 };
/** Another programme is offered only after this long without the chosen one. */
const RELATED_AFTER_MS = 4000;

/** What is known of one programme's sources: where they are, and how each has fared. */
export class Guide {
  readonly backOff = new BackOff();
  private cached?: { key: string; atMs: number; prospects: Prospects };

  constructor(
    /** What the listener chose. */
    public station: Station,
    private readonly parts: Parts,
  ) {}

  /** Those that this radio can receive and that the settings allow. */
  prospects(tuned: Source): Prospects {
    const { clock, memory, plan, rack, whereabouts } = this.parts;
    const { cached } = this;
    const atMs = clock.nowMs();
    if (cached?.key === keyOf(tuned) && atMs - cached.atMs < REFRESH_MS) return cached.prospects;
    const { following, followRelated } = memory.preferences.settings;
    const all = prospectsOf(this.station, tuned, {
      knowledge: memory.knowledge,
      list: memory.list,
      plan,
      now: whereabouts,
    });
    const isAllowed = (candidate: Candidate): boolean =>
      following ? followRelated || candidate.step !== 'related' : sameSource(candidate, tuned);
    const candidates = all.candidates.filter((candidate) => isAllowed(candidate) && rack.find(candidate));
    const scanFor = all.scanFor.filter((bearer) => following && rack.bearers.has(bearer));
    const prospects = { candidates, scanFor };
    this.cached = { key: keyOf(tuned), atMs, prospects };
    return prospects;
  }

  alternativesTo(tuned: Source): Candidate[] {
    return this.prospects(tuned).candidates.filter((candidate) => !sameSource(candidate, tuned));
  }

  lookUp(source: Source, tuned: Source): Candidate | undefined {
    return this.prospects(tuned).candidates.find((candidate) => sameSource(candidate, source));
  }

  /** The lower, the more the listener wants it: the system that they chose, then the others, then other programmes. */
  gradeOf(source: Source, tuned: Source): number {
    if (this.lookUp(source, tuned)?.step === 'related') return GRADE.related;
    return source.bearer === this.station.bearer ? GRADE.chosenSystem : this.parts.plan.systems[source.bearer].rank;
  }

  /** Related programmes are the last resort: every source of the chosen one must have failed since it was lost. */
  mayUseRelated(tuned: Source, lostAtMs: number, canTry: (candidate: Candidate) => boolean): boolean {
    const { clock, rack, survey } = this.parts;
    const isSearched = this.prospects(tuned).scanFor.every((bearer) =>
      rack.receivers.some((receiver) => survey.hasSearched(receiver, bearer)),
    );
    const same = this.alternativesTo(tuned).filter((candidate) => candidate.step !== 'related' && canTry(candidate));
    const allFailed = same.every((candidate) => this.backOff.failedAtMs(candidate) >= lostAtMs);
    return clock.nowMs() - lostAtMs >= RELATED_AFTER_MS && isSearched && allFailed;
  }

  /** Tunes to a candidate if there is enough energy on its channel, and otherwise counts a failure. */
  async approach(job: Job, receiver: Receiver, candidate: Source, leastDb?: number): Promise<Signal | undefined> {
    const levelDb = await job.wait(this.sense(job, receiver, candidate, leastDb));
    return levelDb === undefined ? undefined : this.parts.rack.tune(receiver, candidate, candidate.id);
  }

  /** The energy on a candidate's channel, or Infinity if it is not worth measuring. Too little counts as a failure. */
  async sense(job: Job, receiver: Receiver, candidate: Source, leastDb?: number): Promise<number | undefined> {
    const { rack, clock, plan } = this.parts;
    // An analogue demodulator tells an empty channel about as quickly as a measurement would.
    if (leastDb === undefined && plan.systems[candidate.bearer].analogue) return Infinity;
    const levelDb = await job.wait(rack.measure(receiver, candidate));
    if (levelDb >= (leastDb ?? PRESENCE_DB)) return levelDb;
    this.backOff.fail(candidate, 'weak', clock.nowMs());
    return undefined;
  }

  giveUp(signal: Signal): void {
    this.backOff.fail(signal.source, signal.identity === 'foreign' ? 'foreign' : 'weak', this.parts.clock.nowMs());
  }
}
