/** Drawing on a graphic display, in units of `scale` pixels so that one layout serves every size. */
import { fitsSmallFont, typesetSmall } from '../text/small-font.js';
import { typeset, type Direction, type Line } from '../text/typeset.js';
import { Memo } from '../memo.js';
import { Motion } from './motion.js';
import { resizeToFit } from './resize.js';
import type { Picture } from './slide.js';

type Ink = 'paper' | 'text' | 'faint' | 'accent' | 'alarm' | 'track';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface TextStyle {
  /** `small` falls back to `normal` for letters that the small font lacks. */
  size?: 'small' | 'normal';
  /** Enlarges by a whole factor. */
  zoom?: number;
  ink?: Ink;
  /** The default is the side on which the text starts. */
  align?: 'centre' | 'right';
  direction?: Direction;
  /** Scrolls text that does not fit, instead of cutting it short. */
  scrolls?: boolean;
}

/** As the bytes red, green, blue and 255 read on a little-endian machine. */
const colour = (red: number, green: number, blue: number): number => (255 << 24) | (blue << 16) | (green << 8) | red;

const COLOURS: Record<Ink, number> = {
  paper: colour(12, 16, 24),
  text: colour(240, 240, 232),
  faint: colour(144, 160, 176),
  accent: colour(248, 180, 72),
  alarm: colour(248, 80, 64),
  track: colour(40, 48, 64),
};
const MONOCHROME: Record<Ink, number> = { paper: 0, text: 1, faint: 1, accent: 1, alarm: 1, track: 0 };
/** Bayer's matrix for ordered dither. */
const THRESHOLDS = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5].map((rank) => 16 * rank + 8);
const SCROLL = { columns: 2, stepMs: 60, gap: 32 };
/** Three dots on the baseline of each font. */
const ELLIPSIS = { small: [0, 64, 0, 64, 0, 64], normal: [0, 8192, 0, 8192, 0, 8192] };

export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly motion = new Motion();
  private readonly inks: Record<Ink, number>;
  private readonly lines = new Memo<Line>(48);
  private fitted?: { source: Picture; box: string; picture: Picture };

  /** A byte a pixel is monochrome, and a word is colour. */
  constructor(
    private readonly pixels: Uint8Array | Int32Array,
    private readonly stride: number,
    private readonly scale: number,
  ) {
    this.width = Math.floor(stride / scale);
    this.height = Math.floor(pixels.length / stride / scale);
    this.inks = pixels instanceof Uint8Array ? MONOCHROME : COLOURS;
  }

  clear(nowMs: number): void {
    this.pixels.fill(this.inks.paper);
    this.motion.beginPicture(nowMs);
  }

  fill({ x, y, width, height }: Box, ink: Ink): void {
    const { scale, stride } = this;
    const left = Math.max(0, x) * scale;
    const right = Math.min(this.width, x + width) * scale;
    for (let row = Math.max(0, y) * scale; row < Math.min(this.height, y + height) * scale; row++) {
      for (let at = row * stride + left; at < row * stride + right; at++) this.pixels[at] = this.inks[ink];
    }
  }

  measure(text: string, style: TextStyle = {}): number {
    return this.line(text, style).columns.length * (style.zoom ?? 1);
  }

  /** One line, centred in the height of the box. */
  text(text: string, box: Box, style: TextStyle = {}): void {
    const { columns, direction } = this.line(text, style);
    const font = isSmall(text, style) ? 'small' : 'normal';
    const { zoom = 1 } = style;
    const room = Math.max(0, Math.floor(box.width / zoom));
    // From here on columns run in reading order, so that both directions scroll and are cut alike.
    let shown = direction === 'rtl' ? columns.toReversed() : columns;
    if (shown.length > room + 1) {
      const cut = (): number[] => [...shown.slice(0, Math.max(0, room - ELLIPSIS[font].length)), ...ELLIPSIS[font]];
      shown = style.scrolls ? this.scrolled(text, shown, room) : cut();
    }
    const spare = Math.max(0, box.width - shown.length * zoom);
    const atRight = style.align === 'right' || direction === 'rtl';
    const left = box.x + (style.align === 'centre' ? spare >> 1 : atRight ? spare : 0);
    const top = box.y + ((box.height - (font === 'small' ? 7 : 16) * zoom) >> 1);
    (direction === 'rtl' ? shown.toReversed() : shown).forEach((column, i) => {
      for (let y = 0; column >> y; y++) {
        if (!((column >> y) & 1)) continue;
        this.fill({ x: left + i * zoom, y: top + y * zoom, width: zoom, height: zoom }, style.ink ?? 'text');
      }
    });
  }

  /** As large as fits, centred, and at the display's own resolution. */
  picture(source: Picture, box: Box): void {
    const [x, y, maxWidth, maxHeight] = [box.x, box.y, box.width, box.height].map((units) => units * this.scale);
    if (this.fitted?.source !== source || this.fitted.box !== `${maxWidth}x${maxHeight}`) {
      this.fitted = { source, box: `${maxWidth}x${maxHeight}`, picture: resizeToFit(source, maxWidth, maxHeight) };
    }
    const { width, height, rgba } = this.fitted.picture;
    const corner = (y + ((maxHeight - height) >> 1)) * this.stride + x + ((maxWidth - width) >> 1);
    for (let row = 0; row < height; row++) {
      for (let column = 0, at = 4 * row * width; column < width; column++, at += 4) {
        this.pixels[corner + row * this.stride + column] =
          this.inks === COLOURS
            ? colour(rgba[at], rgba[at + 1], rgba[at + 2])
            : Number(brightness(rgba, at) > THRESHOLDS[4 * (row & 3) + (column & 3)]);
      }
    }
  }

  private scrolled(text: string, columns: readonly number[], room: number): number[] {
    const steps = Math.ceil((columns.length + SCROLL.gap) / SCROLL.columns);
    const offset = SCROLL.columns * this.motion.step(text, steps, SCROLL.stepMs);
    return Array.from({ length: room }, (_, i) => columns[(offset + i) % (steps * SCROLL.columns)] ?? 0);
  }

  private line(text: string, style: TextStyle): Line {
    const small = isSmall(text, style);
    return this.lines.get(`${small} ${style.direction} ${text}`, () =>
      small ? { columns: typesetSmall(text), direction: 'ltr' } : typeset(text, style.direction),
    );
  }
}

const isSmall = (text: string, { size }: TextStyle): boolean => size === 'small' && fitsSmallFont(text);

const brightness = (rgba: Uint8Array, at: number): number => 0.3 * rgba[at] + 0.59 * rgba[at + 1] + 0.11 * rgba[at + 2];
