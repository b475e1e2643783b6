/** What every driver needs in order to outlive the faults of its part. */
import { every, type Cancel, type Clock } from '../hal/clock.js';
import { InputError, messageOf } from '../hal/errors.js';
import type { Log } from '../hal/log.js';

const FIRST_RETRY_MS = 250;
const SLOWEST_RETRY_MS = 4000;

/** Logs a fault when it starts and when it ends, however often it is met in between. */
export class FaultLog {
  /** The standing fault, if there is one. */
  problem: string | undefined;

  constructor(
    private readonly part: string,
    private readonly log: Log,
  ) {}

  failed(error: unknown): void {
    if (this.problem === undefined) this.log.warn({ part: this.part }, messageOf(error));
    this.problem = messageOf(error);
  }

  recovered(): void {
    if (this.problem !== undefined) this.log.info({ part: this.part }, `${this.part} works again`);
    this.problem = undefined;
  }
}

interface Closable {
  close(): Promise<void>;
}

export interface LinkPlan<Link> {
  /** `lost` ends this attempt's link and starts another attempt. */
  connect(lost: (reason: Error) => void): Promise<Link>;
  /** A link that `heard` is not called for in this long counts as lost, for the reason given. */
  silence: { ms: number; reason: string };
}

type LinkState<Link> =
  | { name: 'closed' }
  | { name: 'connecting' }
  | { name: 'up'; link: Link; heard: boolean; stopTimer: Cancel }
  | { name: 'waiting'; stopTimer: Cancel };

/** Keeps a connection, a port or a sound card open: whenever it is lost or falls silent, it is opened again. */
export class KeptLink<Link extends Closable> {
  private state: LinkState<Link> = { name: 'closed' };
  private retryMs = FIRST_RETRY_MS;

  constructor(
    private readonly clock: Clock,
    private readonly faults: FaultLog,
    private readonly plan: LinkPlan<Link>,
  ) {}

  get current(): Link | undefined {
    return this.state.name === 'up' ? this.state.link : undefined;
  }

  /** Returns after the first attempt. Rejects only with an `InputError`, which trying again cannot cure. */
  async open(): Promise<void> {
    if (this.state.name !== 'closed') return;
    this.retryMs = FIRST_RETRY_MS;
    const error = await this.attempt();
    if (!(error instanceof InputError)) return;
    await this.close();
    throw error;
  }

  /** The link has delivered something of use. */
  heard(): void {
    if (this.state.name !== 'up') return;
    this.state.heard = true;
    this.retryMs = FIRST_RETRY_MS;
    this.faults.recovered();
  }

  close(): Promise<void> {
    return this.enter({ name: 'closed' });
  }

  /** Returns what went wrong, if anything did. */
  private async attempt(): Promise<unknown> {
    let mine: LinkState<Link> = { name: 'connecting' };
    const lost = (reason: unknown): void => void (this.state === mine && this.retry(reason));
    this.state = mine;
    try {
      const link = await this.plan.connect(lost);
      if (this.state !== mine) return await link.close();
      const { ms, reason } = this.plan.silence;
      const stopTimer = every(this.clock, ms, () => {
        if (up.heard) up.heard = false;
        else lost(new Error(reason));
      });
      const up = { name: 'up' as const, link, heard: false, stopTimer };
      this.state = mine = up;
      return undefined;
    } catch (error) {
      lost(error);
      return error;
    }
  }

  private retry(reason: unknown): void {
    this.faults.failed(reason);
    void this.enter({ name: 'waiting', stopTimer: this.clock.after(this.retryMs, () => void this.attempt()) });
    this.retryMs = Math.min(2 * this.retryMs, SLOWEST_RETRY_MS);
  }

  private async enter(next: LinkState<Link>): Promise<void> {
    const left = this.state;
    this.state = next;
    if ('stopTimer' in left) left.stopTimer();
    // A device that has vanished may also fail to close, which changes nothing.
    if (left.name === 'up') await left.link.close().catch(() => undefined);
  }
}
