/** Seamless AFS with one tuner (ES 201 980 annex G.3): it moves only while the bearer already knows what is sent. */
import type { Job } from '../job.js';
import type { Parts } from '../parts.js';
import type { ReceiverEvent } from '../receiver.js';
import type { Signal } from '../tuning/signal.js';
import type { Candidate } from './candidates.js';
import type { Guide } from './guide.js';
import { DWELL_MS, MARGIN } from './policy.js';

/** With more margin than this the tuner stays where it is, and looks around only now and then. */
const CONTENT_DB = MARGIN.safe + 2;
const CALM_PROBE_MS = 5000;
/** A pause must leave at least this for listening, after the moves there and back. */
const LEAST_LISTEN_MS = 5;
/** The tuner's crystal may be this much slower than the clock. */
const CLOCK_TOLERANCE = 200e-6;

export class SeamlessAfs {
  /** The clock's time at the start of the signal's input, from the events that came soonest. */
  private origin = { ms: Infinity, atMs: 0 };
  private probing?: Candidate;
  private probedAtMs = -Infinity;
  private turn = 0;
  /** The frequency that the latest probes found better, and how many in a row did. */
  private favourite?: { candidate: Candidate; wins: number };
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
    if (better) return this.handOver(better, hop.move(better.hz, 'handover'));
    this.probing = this.nextToProbe();
    if (!this.probing) return;
    this.probedAtMs = clock.nowMs();
    await job.wait(hop.move(this.probing.hz, 'probe'));
    await job.sleep(toMs - hop.settleMs - clock.nowMs());
    if (!signal.ended) await hop.move(signal.channel.hz, 'back');
  }

  private async handOver({ bearer, hz }: Candidate, move: Promise<void>): Promise<void> {
    this.signal.channel = { bearer, hz };
    this.favourite = undefined;
    this.switchedAtMs = this.parts.clock.nowMs();
    this.onHandover();
    await move;
  }

  private get isEnding(): boolean {
    const { source } = this.signal;
    return (this.guide.lookUp(source, source)?.validity ?? 'ending') === 'ending';
  }

  /** One probe may have caught a lucky moment, so a second must agree, unless there is no time for it. */
  private worthMovingTo(): Candidate | undefined {
    const { favourite, signal } = this;
    if (!favourite || (signal.marginDb > CONTENT_DB && !this.isEnding)) return undefined;
    const failing = signal.health !== 'playing';
    const rested = this.parts.clock.nowMs() - this.switchedAtMs >= DWELL_MS;
    const sure = favourite.wins >= (signal.marginDb < MARGIN.weak ? 1 : 2);
    return sure && (rested || failing) ? favourite.candidate : undefined;
  }

  private nextToProbe(): Candidate | undefined {
    const calm = this.signal.marginDb > CONTENT_DB + MARGIN.hysteresis && !this.isEnding;
    if (calm && this.parts.clock.nowMs() - this.probedAtMs < CALM_PROBE_MS) return undefined;
    const candidates = this.candidates().filter(({ validity }) => validity !== 'ending');
    const favourite = candidates.find(({ hz }) => hz === this.favourite?.candidate.hz);
    if (!favourite) this.favourite = undefined;
    return favourite ?? candidates.at(this.turn++ % candidates.length);
  }

  private noteProbe({ same, snrDb }: Extract<ReceiverEvent, { type: 'probed' }>): void {
    const { probing, signal, guide } = this;
    this.probing = undefined;
    if (!probing || !signal.quality) return;
    const marginDb = signal.quality.marginDb + snrDb - signal.quality.snrDb;
    if (same && marginDb > 0) guide.backOff.clear(probing);
    else guide.backOff.fail(probing, 'weak', this.parts.clock.nowMs());
    const neededDb = this.isEnding ? MARGIN.hysteresis : signal.marginDb + MARGIN.hysteresis;
    const wins = (this.favourite?.wins ?? 0) + 1;
    this.favourite = same && marginDb >= neededDb ? { candidate: probing, wins } : undefined;
  }
}
