import type { Emit, Quality, Scope, SyncState } from '../bearer.js';
import type { Multiplex } from './multiplex/multiplex.js';
import type { RobustnessMode } from './tables/modes.js';

/** Pieces of input can make a report 0.1 s late, and two are due every second. */
const REPORT_SECONDS = 0.4;

/** What an acquisition or a reception can tell. Each is worked out only when it is read. */
export interface Subject {
  readonly quality?: Quality;
  readonly details?: Record<string, string>;
  readonly scope?: Scope;
  /** Set once it is locked. */
  readonly mode?: RobustnessMode;
}

/** Says how reception stands: on change, or at a steady pace. */
export class Reporter {
  private sync: SyncState = 'searching';
  private details?: string;
  private quality?: Quality;
  private reportSeconds = 0;
  private statusSeconds = 0;

  constructor(
    private readonly emit: Emit,
    private readonly multiplex: Multiplex,
  ) {}

  restart(seconds: number): void {
    this.details = this.quality = undefined;
    this.reportSeconds = this.statusSeconds = seconds;
  }

  reportSync(state: SyncState): void {
    if (state !== this.sync) this.emit({ type: 'sync', state });
    this.sync = state;
  }

  reportSignal({ details }: Subject): void {
    const text = JSON.stringify(details);
    if (!details || text === this.details) return;
    this.details = text;
    this.emit({ type: 'signal', details });
  }

  /** The input has reached this time. `spectrum` is given only if pictures are wanted. */
  pass(seconds: number, subject: Subject, spectrum?: () => Scope['spectrum']): void {
    if (seconds >= this.reportSeconds) {
      this.reportSeconds = Math.max(this.reportSeconds + REPORT_SECONDS, seconds + REPORT_SECONDS / 2);
      this.reportSignal(subject);
      this.quality = subject.quality;
      if (this.quality) this.emit({ type: 'quality', quality: this.quality });
      if (spectrum) this.emit({ type: 'scope', scope: { spectrum: spectrum(), ...subject.scope } });
    }
    // Monitoring wants a status for each transmission frame.
    for (const { mode } = subject; this.statusSeconds <= seconds; this.statusSeconds += mode === 'E' ? 0.1 : 0.4) {
      this.multiplex.status(mode && { mode, quality: this.quality });
    }
  }
}
