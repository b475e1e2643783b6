import type { Bearer, BearerEvent } from '../../bearers/bearer.js';
import type { Finding } from './messages.js';

/** What a demodulator does with its samples. */
export type Task = Pick<Bearer, 'process' | 'mark'> & Partial<Bearer>;

export interface TaskOutput {
  /** The input consumed since the task began. */
  seconds(): number;
  /** Takes a bearer's event, once it is detached. */
  pass(event: BearerEvent, seconds: number): void;
  report(finding: Finding): void;
}
