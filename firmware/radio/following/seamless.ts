/** Seamless AFS with one tuner (ES 201 980 annex G.3): it moves only while the bearer already knows what is sent. */
import type { Job } from '../job.js';
import type { Parts } from '../parts.js';
import type { ReceiverEvent } from '../receiver.js';
import type { Signal } from '../tuning/signal.js';
import type { Candidate } from './candidates.js';
import type { Guide } from './guide.js';
import { DWELL_MS, MARGIN } from './policy.js';

/** With more margin than this the tuner stays where it is. */
const CONTENT_DB = MARGIN.safe + 4;
/** How old a probe may be: of any frequency while all is well, of the best when it is not, and for a move. */
const FRESH_MS = { calm: 6000, best: 2000, move: 7000 };
/** A probe can underrate a path with echoes. When the tuned signal is about to fail, this margin is good enough. */
const LAST_CHANCE_DB = -5;
/** A pause must leave at least this for listening, after the moves there and back. */
const LEAST_LISTEN_MS = 5;
/** The tuner's crystal may be this much slower than the clock. */
const CLOCK_TOLERANCE = 200e-6;

/** What the probes have shown of a frequency. */
interface Report {
  atMs: number;
  /** Minus infinity for anything but the very same signal. */
  marginDb: number;
  /** How many probes in a row have found it the same. */
  count: number;
}

const UNPROBED: Report = { atMs: -Infinity, marginDb: -Infinity, count: 0 };

export class SeamlessAfs {
  /** The clock's time at the start of the signal's input, from the events that came soonest. */
  private origin = { ms: Infinity, atMs: 0 };
  private probing?: Candidate;
  private readonly reports = new Map<number, Report>();
  private lastMarginDb = -Infinity;
  private switchedAtMs = -Infinity;

  /** `candidates` gives the synchronous frequencies that no other tuner looks after. */
  constructor(
    private readonly job: Job,
    private readonly signal: Signal,
    private readonly candidates: () => Candidate[],
    private readonly onHandover: () => void,
    private readonly guide: Guide,
    private readonly parts: Parts,
  ) {}

  handle(event: ReceiverEvent, seconds: number): void {
    const nowMs = this.parts.clock.nowMs();
    const allowedMs = this.origin.ms + CLOCK_TOLERANCE * (nowMs - this.origin.atMs);
    this.origin = { ms: Math.min(allowedMs, nowMs - 1000 * seconds), atMs: nowMs };
    if (event.type === 'probed') this.noteProbe(event);
    if (event.type !== 'pause') return;
    const [fromMs, toMs] = [event.fromSeconds, event.toSeconds].map((time) => this.origin.ms + 1000 * time);
    if (fromMs >= nowMs) this.job.fork((job) => this.usePause(job, fromMs, toMs));
  }

  private async usePause(job: Job, fromMs: number, toMs: number): Promise<void> {
    const { signal } = this;
    const { clock } = this.parts;
    const { hop } = signal.receiver;
    await job.sleep(fromMs - clock.nowMs());
    if (!hop || signal.ended || toMs - clock.nowMs() < 2 * hop.settleMs + LEAST_LISTEN_MS) return;
    const better = this.worthMovingTo();
    this.lastMarginDb = signal.marginDb;
    if (better) return this.handOver(better, hop.move(better.hz, 'handover'));
    this.probing = this.nextToProbe();
    if (!this.probing) return;
    await job.wait(hop.move(this.probing.hz, 'probe'));
    await job.sleep(toMs - hop.settleMs - clock.nowMs());
    if (!signal.ended) await hop.move(signal.channel.hz, 'back');
  }

  private async handOver({ bearer, hz }: Candidate, move: Promise<void>): Promise<void> {
    this.signal.channel = { bearer, hz };
    this.reports.delete(hz);
    this.switchedAtMs = this.parts.clock.nowMs();
    this.onHandover();
    await move;
  }

  private get isEnding(): boolean {
    const { source } = this.signal;
    return (this.guide.lookUp(source, source)?.validity ?? 'ending') === 'ending';
  }

  private get isContent(): boolean {
    return this.signal.marginDb > CONTENT_DB && !this.isEnding;
  }

  /** The candidates with their reports, the best first. */
  private standings(): { candidate: Candidate; report: Report; ageMs: number }[] {
    return this.candidates()
      .filter(({ validity }) => validity !== 'ending')
      .map((candidate) => ({ candidate, report: this.reports.get(candidate.hz) ?? UNPROBED }))
      .map((standing) => ({ ...standing, ageMs: this.parts.clock.nowMs() - standing.report.atMs }))
      .sort((a, b) => b.report.marginDb - a.report.marginDb || 0);
  }

  /** One probe may have caught a lucky moment, so a second must agree, unless there is no time for it. */
  private worthMovingTo(): Candidate | undefined {
    const { signal } = this;
    const best = this.standings().at(0);
    if (!best || best.ageMs > FRESH_MS.move || this.isContent) return undefined;
    // At the pace of its fall, the signal would not last until the next pause but one.
    const isDoomed =
      signal.marginDb - 2 * Math.max(0, this.lastMarginDb - signal.marginDb) < 0 && signal.marginDb < MARGIN.weak;
    const rested = this.parts.clock.nowMs() - this.switchedAtMs >= DWELL_MS || signal.health !== 'playing';
    const sure = best.report.count >= (signal.marginDb < MARGIN.weak ? 1 : 2);
    const neededDb = isDoomed ? LAST_CHANCE_DB : (this.isEnding ? 0 : signal.marginDb) + MARGIN.hysteresis;
    return rested && sure && best.report.marginDb >= neededDb ? best.candidate : undefined;
  }

  private nextToProbe(): Candidate | undefined {
    const standings = this.standings();
    const [best] = standings;
    const [stalest] = standings.toSorted((a, b) => b.ageMs - a.ageMs || 0);
    if (!best || (this.isContent && stalest.ageMs < FRESH_MS.calm)) return undefined;
    return (!this.isContent && best.report.count > 0 && best.ageMs > FRESH_MS.best ? best : stalest).candidate;
  }

  private noteProbe({ same, snrDb }: Extract<ReceiverEvent, { type: 'probed' }>): void {
    const { probing, signal, guide } = this;
    const atMs = this.parts.clock.nowMs();
    this.probing = undefined;
    if (!probing || !signal.quality) return;
    // Should the signal be lost before a move, the search starts with what was found, and skips the rest.
    if (same) guide.backOff.clear(probing);
    else guide.backOff.fail(probing, 'weak', atMs);
    const before = this.reports.get(probing.hz) ?? UNPROBED;
    const nowDb = signal.quality.marginDb + snrDb - signal.quality.snrDb;
    // A probe is one symbol long, and sees every dip of a fading path.
    const marginDb = before.count > 0 && atMs - before.atMs < FRESH_MS.move ? (before.marginDb + nowDb) / 2 : nowDb;
    this.reports.set(probing.hz, same ? { atMs, marginDb, count: before.count + 1 } : { ...UNPROBED, atMs });
  }
}
