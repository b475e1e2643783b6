import { keyOf, type Source } from '../tuning/source.js';
import { MAX_CANDIDATES } from './candidates.js';

const FIRST_WAIT_MS = 2000;
/** A stranger on a listed frequency takes seconds to unmask, and will not be gone soon. */
const FOREIGN_FACTOR = 8;

/** `weak` covers everything from an empty channel to sound that breaks up. */
export type Failure = 'weak' | 'foreign';

/** Each failure of a candidate doubles the wait before it is tried again. */
export class BackOff {
  private readonly failures = new Map<string, { count: number; failure: Failure; atMs: number }>();

  fail(source: Source, failure: Failure, nowMs: number): void {
    const count = (this.failures.get(keyOf(source))?.count ?? 0) + 1;
    this.clear(source);
    this.failures.set(keyOf(source), { count, failure, atMs: nowMs });
    const [oldest] = this.failures.keys();
    if (this.failures.size > 2 * MAX_CANDIDATES) this.failures.delete(oldest);
  }

  clear(source: Source): void {
    this.failures.delete(keyOf(source));
  }

  failedAtMs(source: Source): number {
    return this.failures.get(keyOf(source))?.atMs ?? -Infinity;
  }

  /** Those that have never failed keep their order. The others take turns, so that slow failures starve nobody. */
  inTurn<One extends Source>(sources: One[]): One[] {
    return sources.toSorted((a, b) => this.failedAtMs(a) - this.failedAtMs(b) || 0);
  }

  /** `longestMs` limits the wait: the less a try costs the listener, the lower the caller sets it. */
  isDue(source: Source, nowMs: number, longestMs: number): boolean {
    const last = this.failures.get(keyOf(source));
    if (!last) return true;
    const waitMs = Math.min(longestMs, FIRST_WAIT_MS * 2 ** (last.count - 1));
    return nowMs - last.atMs >= waitMs * (last.failure === 'foreign' ? FOREIGN_FACTOR : 1);
  }
}
