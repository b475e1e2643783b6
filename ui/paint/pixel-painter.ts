import type { ColourDisplay, DisplayImage, MonochromeDisplay } from '../../drivers/displays/display.js';
import { message, type View } from '../view.js';
import { Canvas } from './canvas.js';
import { Layout } from './layout.js';
import type { Painted, Painter } from './painter.js';
import { paintPlaying } from './playing.js';
import type { Slide } from './slide.js';

/** A display is enlarged in whole steps for as long as this much still fits on it. */
const LEAST_ROOM = { width: 240, height: 160 };
/** Beyond that of a seven-inch panel, more pixels are better spent on more lines. */
const LARGE_ROOM = { width: 400, height: 240 };

function scaleFor({ width, height }: { width: number; height: number }): number {
  const steps = (room: typeof LEAST_ROOM): number => Math.floor(Math.min(width / room.width, height / room.height));
  return Math.max(1, Math.min(2, steps(LEAST_ROOM)), steps(LARGE_ROOM));
}

export class PixelPainter implements Painter {
  private readonly layout: Layout;
  private readonly painted: Uint8Array;
  private readonly shown: Uint8Array;
  private onGlass = false;

  constructor(private readonly display: MonochromeDisplay | ColourDisplay) {
    const { kind, width, height } = display;
    const pixels = kind === 'colour' ? new Int32Array(width * height) : new Uint8Array(width * height);
    this.painted = new Uint8Array(pixels.buffer);
    this.shown = new Uint8Array(this.painted.length);
    this.layout = new Layout(new Canvas(pixels, width, scaleFor(display)));
  }

  showsSlide(view: View): boolean {
    return view.kind === 'slide' || (view.kind === 'playing' && this.layout.roomy);
  }

  paint(view: View, nowMs: number, slide?: Slide): Painted {
    const { layout } = this;
    const picture = slide && 'rgba' in slide ? slide : undefined;
    let lastLine = 0;
    layout.canvas.clear(nowMs);
    if (view.kind === 'playing') paintPlaying(layout, view, picture);
    else if (view.kind === 'list') layout.list(view);
    else if (view.kind === 'page') lastLine = layout.page(view);
    else if (view.kind === 'gauge') layout.gauge(view);
    else if (view.kind === 'standby') layout.standby(view);
    else if (picture) layout.canvas.picture(picture, layout.whole);
    else layout.page(message('Slide', slide && 'problem' in slide ? slide.problem : view.name));
    return { nextMs: layout.canvas.motion.nextMs, lastLine };
  }

  async show(): Promise<boolean> {
    if (this.onGlass && Buffer.compare(this.painted, this.shown) === 0) return false;
    this.shown.set(this.painted);
    await this.display.show(this.shown);
    return (this.onGlass = true);
  }

  forget(): void {
    this.onGlass = false;
  }

  image(lit: boolean): DisplayImage {
    const { kind, width, height } = this.display;
    const rgba = new Uint8Array(4 * width * height);
    if (kind === 'colour' && lit) rgba.set(this.shown);
    else new Uint32Array(rgba.buffer).forEach((_, i, words) => (words[i] = lit && this.shown[i] ? ~0 : 0xff000000));
    return { kind: 'pixels', width, height, colour: kind === 'colour', rgba };
  }
}
