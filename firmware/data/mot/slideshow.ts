/** SlideShow (TS 101 499): pictures, each shown at its trigger time. */
import { isDeepStrictEqual } from 'node:util';
import type { FileObject } from '../content.js';
import type { DataGroup } from '../data-group.js';
import { MAX_WAITING_SLIDES } from '../limits.js';
import { MotCarousel } from './carousel.js';
import type { MotHeader } from './header.js';

/** A trigger time further ahead than this is put down to a wrong clock at the station. */
const LONGEST_WAIT_MS = 15 * 60_000;

/** Delivers each slide when it is due: at once, if it has no trigger time or the time is not known. */
export class SlideShow {
  private readonly carousel = new MotCarousel((header, body) => this.receive(header, body));
  private waiting: { slide: FileObject; triggerUtcMs?: number }[] = [];
  private shown?: FileObject;
  private utcMs?: number;

  constructor(private readonly deliver: (slide: FileObject) => void) {}

  push(group: DataGroup): void {
    this.carousel.push(group);
  }

  setTime(utcMs: number): void {
    this.utcMs = utcMs;
    this.showDue();
  }

  private receive({ name, mime, update, triggerUtcMs }: MotHeader, body: Uint8Array): void {
    const earlier = this.waiting.find(({ slide }) => slide.name === name);
    const isPicture = mime.startsWith('image/') && body.length > 0;
    const slide = update ? earlier?.slide : isPicture && { type: 'slide' as const, name, mime, body };
    if (!slide) return;
    this.waiting = [...this.waiting.filter((entry) => entry !== earlier), { slide, triggerUtcMs }];
    this.showDue();
    this.waiting = this.waiting.slice(-MAX_WAITING_SLIDES);
  }

  private showDue(): void {
    const due = this.waiting.filter(({ triggerUtcMs }) => this.isDue(triggerUtcMs));
    this.waiting = this.waiting.filter((entry) => !due.includes(entry));
    for (const { slide } of due) {
      if (!isDeepStrictEqual(slide, this.shown)) this.deliver(slide);
      this.shown = slide;
    }
  }

  private isDue(triggerUtcMs?: number): boolean {
    if (triggerUtcMs === undefined || this.utcMs === undefined) return true;
    return triggerUtcMs <= this.utcMs || triggerUtcMs > this.utcMs + LONGEST_WAIT_MS;
  }
}
