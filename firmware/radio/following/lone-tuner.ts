/** Looking for sources that only the tuner which plays can reach. Every look costs the listener some sound. */
import type { Job } from '../job.js';
import type { Parts } from '../parts.js';
import type { Signal } from '../tuning/signal.js';
import type { Source } from '../tuning/source.js';
import { STEPS, type Candidate } from './candidates.js';
import type { Guide } from './guide.js';
import { MARGIN } from './policy.js';

/** The longest back-off while the lost source may come back at any moment, and once there is nothing to lose. */
const RETRY_MS = { hopeful: 120_000, hopeless: 3000 };
const HOPE_MS = 8000;
/** The pause between two muted looks: for a better frequency of a weak station, and for a better system. */
const GLANCE_EVERY_MS = { weak: 5000, preferred: 20_000 };
/** A scan for a service leaves the lost channel alone for this long, and as long again before it goes on. */
const SCAN_SLICE_MS = 4000;
/** A shorter loss, as under a bridge, is over sooner than a scan would be. */
const BRIEF_LOSS_MS = 3000;

/** `away` means that nothing was found, and that the tuner has left its channel. */
export type Outcome = Signal | 'away' | 'stayed';

export class LoneTuner {
  private hopeAtMs: number;
  private glancedAtMs: number;

  /** `candidates` gives the alternatives that no other tuner can reach. */
  constructor(
    private readonly candidates: () => Candidate[],
    private readonly guide: Guide,
    private readonly parts: Parts,
  ) {
    this.hopeAtMs = this.glancedAtMs = parts.clock.nowMs();
  }

  private get nowMs(): number {
    return this.parts.clock.nowMs();
  }

  /** Without a second tuner there is no sound to compare with, so a source without an id may be anything. */
  private canTry = (candidate: Candidate): boolean =>
    candidate.id !== undefined || this.parts.memory.preferences.settings.followRelated;

  observe(current: Signal): void {
    if (current.sync === 'locked' && current.identity !== 'foreign') this.hopeAtMs = this.nowMs;
  }

  /** Goes through the candidates in order, for a source that is lost since `lostAtMs`. */
  async search(job: Job, lost: Signal, lostAtMs: number): Promise<Outcome> {
    const { guide } = this;
    const longestMs = this.nowMs - this.hopeAtMs < HOPE_MS ? RETRY_MS.hopeful : RETRY_MS.hopeless;
    const due = this.candidates().filter((one) => this.canTry(one) && guide.backOff.isDue(one, this.nowMs, longestMs));
    const isCertain = ({ step, id }: Candidate): boolean => step !== 'related' && id !== undefined;
    const hasFailed = (candidate: Candidate): number => Number(guide.backOff.failedAtMs(candidate) > -Infinity);
    // Within a step of the order, what has failed before waits for what has not.
    const certain = due
      .filter(isCertain)
      .sort((a, b) => STEPS.indexOf(a.step) - STEPS.indexOf(b.step) || hasFailed(a) - hasFailed(b));
    const found = await this.tryEach(job, lost, certain);
    if (found) return found;
    const isBrief = lostAtMs <= this.nowMs && this.nowMs < lostAtMs + BRIEF_LOSS_MS;
    if (!isBrief) await this.scan(job, lost);
    const mayGuess = guide.mayUseRelated(lost.source, lostAtMs, isCertain);
    const guessed = await this.tryEach(
      job,
      lost,
      due.filter((candidate) => mayGuess && !isCertain(candidate)),
    );
    return guessed ?? (lost.ended ? 'away' : 'stayed');
  }

  /** A short, muted look at one other frequency. Only analogue sound comes back quickly enough afterwards. */
  async glance(job: Job, current: Signal): Promise<Outcome> {
    const { guide, nowMs } = this;
    const tuned = current.source;
    const isRelated = guide.lookUp(tuned, tuned)?.step === 'related';
    const weak = current.system.analogue && current.marginDb < MARGIN.weak;
    const pauseMs = GLANCE_EVERY_MS[weak ? 'weak' : 'preferred'];
    if (!(current.system.analogue || isRelated) || nowMs - this.glancedAtMs < pauseMs) return 'stayed';
    const isWanted = (one: Source): boolean => weak || guide.gradeOf(one, tuned) < guide.gradeOf(tuned, tuned);
    const due = this.candidates()
      .filter((one) => one.id && one.step !== 'related' && one.validity !== 'ending' && isWanted(one))
      .filter((one) => guide.backOff.isDue(one, nowMs, 3 * pauseMs));
    const [candidate] = guide.backOff.inTurn(due);
    if (!candidate) return 'stayed';
    const marginDb = weak ? current.marginDb + MARGIN.hysteresis : MARGIN.safe;
    const { needsDb } = this.parts.plan.systems[candidate.bearer];
    const signal = await guide.approach(job, current.receiver, candidate, needsDb + marginDb);
    const found = signal && (await this.prove(job, signal, marginDb));
    this.glancedAtMs = this.nowMs;
    return found ?? 'away';
  }

  /** A digital signal takes seconds to prove too weak, so the faint ones wait until all others have been tried. */
  private async tryEach(job: Job, { receiver }: Signal, candidates: Candidate[]): Promise<Signal | undefined> {
    const { rack, plan } = this.parts;
    const faint: Candidate[] = [];
    for (const candidate of candidates) {
      const levelDb = await job.wait(this.guide.sense(job, receiver, candidate));
      if (levelDb === undefined) continue;
      if (levelDb < plan.systems[candidate.bearer].needsDb) faint.push(candidate);
      else {
        const signal = await this.prove(job, rack.tune(receiver, candidate, candidate.id));
        if (signal) return signal;
      }
    }
    for (const candidate of faint) {
      const signal = await this.prove(job, rack.tune(receiver, candidate, candidate.id));
      if (signal) return signal;
    }
    return undefined;
  }

  /** Nothing of a candidate is heard until it has shown its id. */
  private async prove(job: Job, signal: Signal, leastMarginDb = -Infinity): Promise<Signal | undefined> {
    if ((await signal.starts(job)) && (signal.quality?.marginDb ?? Infinity) >= leastMarginDb) {
      this.guide.backOff.clear(signal.source);
      this.glancedAtMs = this.nowMs;
      return signal;
    }
    this.guide.giveUp(signal);
    return undefined;
  }

  /** Annex G.1, step 4: the broadcaster has named a service but no frequency. What is found becomes a candidate. */
  private async scan(job: Job, lost: Signal): Promise<void> {
    const { rack, survey } = this.parts;
    const { receiver, source } = lost;
    if (lost.ageMs < SCAN_SLICE_MS) return;
    const endMs = this.nowMs + SCAN_SLICE_MS;
    const isLeftToMe = (bearer: Source['bearer']): boolean =>
      survey.isDue(receiver, bearer) &&
      !rack.receivers.some((other) => other !== receiver && survey.isDue(other, bearer));
    for (let bearer; this.nowMs < endMs && (bearer = this.guide.prospects(source).scanFor.find(isLeftToMe));) {
      await survey.step(job, receiver, bearer);
    }
  }
}
