import type { StreamMark } from '../../../hal/ring.js';
import type { Bearer, BearerEvent, BearerId, BearerSettings, SyncState } from '../../bearers/bearer.js';
import { BEARERS } from '../../bearers/registry.js';
import { detach } from './sound-stage.js';
import type { Task, TaskOutput } from './task.js';

/** How long an analogue lock waits for a digital one: when no digital bearer has noticed anything, and when one has. */
const PATIENCE_SECONDS = { quiet: 5, hopeful: 20 };
const MAX_HELD_EVENTS = 8192;

interface Candidate {
  id: BearerId;
  bearer: Bearer;
  sync: SyncState;
  lockedAtSeconds?: number;
  held: { event: BearerEvent; seconds: number }[];
}

/** Runs several bearers side by side, holding their events back until it is clear which one the input is for. */
export class Search implements Task {
  private candidates: Candidate[] = [];
  private chosen?: Candidate;

  static async open(ids: BearerId[], rateHz: number, output: TaskOutput): Promise<Search> {
    const search = new Search(output);
    for (const id of ids) {
      const { default: module } = await BEARERS[id].load();
      const bearer = module.create(rateHz, (event) => search.hear(candidate, detach(event)));
      const candidate: Candidate = { id, bearer, sync: 'searching', held: [] };
      search.candidates.push(candidate);
    }
    if (ids.length === 1) search.choose(search.candidates[0]);
    return search;
  }

  private constructor(private readonly output: TaskOutput) {}

  process(iq: Int16Array): void {
    for (const { bearer } of this.candidates) bearer.process(iq);
    if (this.chosen) return;
    const hopeful = this.candidates.some(({ id, sync }) => !BEARERS[id].analogue && sync === 'signal');
    this.decide(hopeful ? PATIENCE_SECONDS.hopeful : PATIENCE_SECONDS.quiet);
  }

  mark(mark: StreamMark): void {
    for (const { bearer } of this.candidates) bearer.mark(mark);
  }

  configure(settings: BearerSettings): void {
    for (const { bearer } of this.candidates) bearer.configure(settings);
  }

  flush(): void {
    for (const { bearer } of this.candidates) bearer.flush();
    if (!this.chosen) this.decide(0);
  }

  private hear(candidate: Candidate, event: BearerEvent): void {
    const seconds = this.output.seconds();
    if (candidate === this.chosen) return this.output.pass(event, seconds);
    if (event.type === 'sync') {
      candidate.sync = event.state;
      if (event.state === 'locked') candidate.lockedAtSeconds ??= seconds;
    }
    // Analogue bearers make sound from noise too, which would pile up while nothing is found.
    const noise = event.type === 'pcm' && candidate.lockedAtSeconds === undefined;
    if (!noise && candidate.held.length < MAX_HELD_EVENTS) candidate.held.push({ event, seconds });
  }

  private decide(patienceSeconds: number): void {
    const now = this.output.seconds();
    const winner = this.candidates.find(
      ({ id, lockedAtSeconds = Infinity }) => now >= lockedAtSeconds + (BEARERS[id].analogue ? patienceSeconds : 0),
    );
    if (winner) this.choose(winner);
  }

  private choose(winner: Candidate): void {
    this.chosen = winner;
    this.candidates = [winner];
    this.output.report({ type: 'detected', bearer: winner.id });
    for (const { event, seconds } of winner.held.splice(0)) this.output.pass(event, seconds);
  }
}
