/** Watches a radio on the virtual board, for the picture of its drive. */
import type { Clock } from '../../../hal/clock.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import type { RadioEvent, RadioState, RadioView } from '../../radio/state.js';
import type { Air } from '../../sim/air/air.js';
import { drawDrive, type Drive, type Span } from '../../sim/drives/picture.js';

/** Below -66 dBFS for 20 ms is a gap. */
const SILENT = 16;
const GAP_FRAMES = 0.02 * OUTPUT_RATE_HZ;
/** A picture cannot show more spans of one kind than this. */
const MAX_SPANS = 2000;

/** Spans that follow one another, each lasting for as long as its subject stays the same. */
class Timeline<Subject> {
  readonly spans: (Span & { subject: Subject; reason?: string })[] = [];
  private subject?: Subject;

  note(subject: Subject | undefined, seconds: number, reason?: string): void {
    if (this.spans.length === MAX_SPANS) return;
    if (this.subject !== undefined) this.spans[this.spans.length - 1].toSeconds = seconds;
    if (subject !== undefined && subject !== this.subject) {
      this.spans.push({ subject, reason, fromSeconds: seconds, toSeconds: seconds });
    }
    this.subject = subject;
  }
}

export class DriveLog {
  private readonly sources = new Timeline<Air['stations'][number]>();
  private readonly announcements = new Timeline<string>();
  private readonly gaps: Span[] = [];
  private reason?: string;
  private frames = 0;
  private soundToFrame = 0;

  constructor(
    private readonly radio: RadioView,
    private readonly air: Air,
    private readonly clock: Clock,
  ) {
    radio.subscribe((event) => this.note(event));
  }

  draw(title: string): string {
    this.noteState(this.radio.state);
    this.endSilence();
    const drive: Drive = {
      title,
      seconds: Math.max(1, this.clock.nowMs() / 1000),
      transmissions: this.air.stations,
      stints: this.sources.spans.map((span) => ({ ...span, transmission: span.subject })),
      announcements: this.announcements.spans.map((span) => ({ ...span, kind: span.subject })),
      gaps: this.gaps,
    };
    return drawDrive(drive);
  }

  private note(event: RadioEvent): void {
    if (event.type === 'switch') this.reason = event.reason;
    else if (event.type === 'state') this.noteState(event.state);
    else if (event.type === 'audio') {
      for (let at = 0; at < event.samples.length; at += 2, this.frames++) {
        if (Math.max(Math.abs(event.samples[at]), Math.abs(event.samples[at + 1])) > SILENT) this.endSilence();
      }
    }
  }

  private endSilence(): void {
    if (this.frames - this.soundToFrame > GAP_FRAMES && this.gaps.length < MAX_SPANS) {
      this.gaps.push({ fromSeconds: this.soundToFrame / OUTPUT_RATE_HZ, toSeconds: this.frames / OUTPUT_RATE_HZ });
    }
    this.soundToFrame = this.frames;
  }

  private noteState({ reception, following, announcement }: RadioState): void {
    const seconds = this.clock.nowMs() / 1000;
    const isHeard = following !== undefined && following.phase !== 'searching';
    const [strongest] = this.air.stations
      .filter(({ hz }) => isHeard && hz === reception?.hz)
      .sort((a, b) => b.snrDbAt(seconds) - a.snrDbAt(seconds));
    this.sources.note(strongest, seconds, this.reason);
    this.announcements.note(announcement?.kind, seconds);
    this.reason = undefined;
  }
}
