import type { TimedEvent } from './events.js';
import type { Summary } from './summary.js';

/** How a decoding is shown. */
export interface View {
  /** `path` is where an object was saved. */
  show(event: TimedEvent, path?: string): void;
  finish(summary: Summary): void;
}
