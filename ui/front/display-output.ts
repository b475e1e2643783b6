/** Keeps one display up to date, at its own pace, whatever becomes of the others. */
import type { Display, DisplayImage } from '../../drivers/displays/display.js';
import type { Cancel, Clock } from '../../hal/clock.js';
import { messageOf } from '../../hal/errors.js';
import type { Log } from '../../hal/log.js';
import type { Painter } from '../paint/painter.js';
import type { Slide } from '../paint/slide.js';
import type { View } from '../view.js';

const RETRY_MS = 1000;
/** A display that lost power while its picture stood still reports no fault until it is next written to. */
const REFRESH_MS = 60_000;
/** With no clock to show, standby turns the display off after this long. */
const DARK_AFTER_MS = 10_000;

interface OutputOptions {
  clock: Clock;
  log: Log;
  slide(serial: number): Slide | undefined;
  shown(): void;
}

export class DisplayOutput {
  lastLine = 0;
  private wanted?: { view: View; sinceMs: number };
  private stale = false;
  private lit = true;
  private failing = false;
  private writing = false;
  private cancelTimer?: Cancel;

  constructor(
    private readonly display: Display,
    private readonly painter: Painter,
    private readonly options: OutputOptions,
  ) {}

  /** Views that come while the display is busy replace each other, so a slow display is never behind by more than one. */
  show(view: View): void {
    this.wanted = { view, sinceMs: this.options.clock.nowMs() };
    this.refresh();
  }

  image(): DisplayImage {
    return this.painter.image(this.lit);
  }

  close(): void {
    this.wanted = undefined;
    this.cancelTimer?.();
  }

  private refresh(): void {
    this.stale = true;
    if (!this.writing) void this.catchUp();
  }

  private async catchUp(): Promise<void> {
    const { clock } = this.options;
    this.writing = true;
    while (this.stale && this.wanted) {
      this.stale = false;
      this.cancelTimer?.();
      const nextMs = await this.write(this.wanted.view, this.wanted.sinceMs).catch((error) => this.failed(error));
      if (!this.wanted) break;
      this.cancelTimer = clock.after(Math.min(REFRESH_MS, Math.max(1, nextMs - clock.nowMs())), () => {
        if (nextMs === Infinity) this.painter.forget();
        this.refresh();
      });
    }
    this.writing = false;
  }

  /** Returns when the picture next changes by itself. */
  private async write(view: View, sinceMs: number): Promise<number> {
    const { clock, log, slide, shown } = this.options;
    const serial = 'slideSerial' in view && this.painter.showsSlide(view) ? view.slideSerial : undefined;
    const { nextMs, lastLine } = this.painter.paint(
      view,
      clock.nowMs(),
      serial === undefined ? undefined : slide(serial),
    );
    this.lastLine = lastLine;
    const darkMs = view.kind === 'standby' && !view.clock && !view.activity ? sinceMs + DARK_AFTER_MS : Infinity;
    const lit = clock.nowMs() < darkMs;
    const switched = lit !== this.lit || this.failing;
    const sent = await this.painter.show();
    if (switched) await this.display.setPower(lit);
    if (this.failing) log.info({ display: this.display.name }, 'the display is back');
    this.lit = lit;
    this.failing = false;
    if (sent || switched) shown();
    return lit ? Math.min(nextMs, darkMs) : Infinity;
  }

  private failed(error: unknown): number {
    const { clock, log, shown } = this.options;
    if (!this.failing) log.warn({ display: this.display.name, problem: messageOf(error) }, 'the display has failed');
    this.failing = true;
    this.painter.forget();
    // The terminal and the browser go on showing what the display should.
    shown();
    return clock.nowMs() + RETRY_MS;
  }
}
