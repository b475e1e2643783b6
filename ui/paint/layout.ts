/** Lists, pages, gauges and the standby clock on a graphic display of any size. */
import { fitsSmallFont } from '../text/small-font.js';
import type { GaugeView, ListView, PageView, Row, StandbyView } from '../view.js';
import type { Box, Canvas, TextStyle } from './canvas.js';
import { Memo } from '../memo.js';
import { firstLine, pageLines, type PageLine } from './page-lines.js';
import { firstRow } from './painter.js';

export const LINE_HEIGHT = 16;
export const SMALL_LINE_HEIGHT = 9;
const SCROLL_BAR_WIDTH = 4;
const MAX_ZOOM = 4;

/** Cuts a strip of `height` off the top of a box. Returns the strip and the rest. */
export function splitTop(box: Box, height: number): [Box, Box] {
  return [
    { ...box, height },
    { ...box, y: box.y + height, height: box.height - height },
  ];
}

export function inset(box: Box, across: number, down = 0): Box {
  return { x: box.x + across, y: box.y + down, width: box.width - 2 * across, height: box.height - 2 * down };
}

export class Layout {
  /** There is room for margins, and for captions in the large font. */
  readonly roomy: boolean;
  /** Only two lines of the large font fit. */
  readonly shallow: boolean;
  readonly whole: Box;
  readonly caption: TextStyle;
  readonly margin: number;
  private readonly pages = new Memo<PageLine[]>(3);

  constructor(readonly canvas: Canvas) {
    const { width, height } = canvas;
    this.roomy = width >= 200 && height >= 128;
    this.shallow = height < 64;
    this.whole = { x: 0, y: 0, width, height };
    this.caption = { size: this.roomy ? 'normal' : 'small', ink: 'faint' };
    this.margin = this.roomy ? 8 : 0;
  }

  /** A label, which gives way to a value at the right. */
  row({ label, value }: Row, box: Box, style: TextStyle, valueStyle = style): void {
    const gap = this.margin || 3;
    const taken = value ? Math.min(this.canvas.measure(value, valueStyle), box.width) : -gap;
    if (value) this.canvas.text(value, { ...box, x: box.x + box.width - taken, width: taken }, valueStyle);
    this.canvas.text(label, { ...box, width: box.width - taken - gap }, style);
  }

  list({ title, rows, cursor }: ListView): void {
    const body = this.shallow ? this.whole : this.heading(title, `${cursor + 1}/${rows.length}`);
    const height = this.roomy ? 22 : this.shallow ? LINE_HEIGHT : LINE_HEIGHT + 2;
    const visible = Math.max(1, Math.floor(body.height / height));
    const first = firstRow(cursor, rows.length, visible);
    const width = this.scrollBar(body, first, visible, rows.length);
    rows.slice(first, first + visible).forEach((row, i) => {
      const box = { ...body, y: body.y + i * height, width, height };
      const chosen = first + i === cursor;
      if (chosen) this.canvas.fill(box, 'accent');
      const style: TextStyle = chosen ? { ink: 'paper', scrolls: true } : {};
      this.row(row, inset(box, this.margin || 2), style, { ...this.caption, ink: chosen ? 'paper' : 'faint' });
    });
  }

  /** Returns how far the page can scroll. */
  page(view: PageView): number {
    const { title, paragraphs, smallPrint } = view;
    const small = smallPrint && !this.roomy && paragraphs.every((row) => fitsSmallFont(row.label + (row.value ?? '')));
    const style: TextStyle = { size: small ? 'small' : 'normal' };
    const height = small ? SMALL_LINE_HEIGHT - Number(this.shallow) : LINE_HEIGHT + (this.roomy ? 2 : 0);
    const body = this.shallow ? this.whole : this.heading(title);
    const column = inset({ ...body, width: body.width - SCROLL_BAR_WIDTH }, this.margin);
    const lines = this.wrap(paragraphs, column.width, style);
    const visible = Math.max(1, Math.floor((body.height + 1) / height));
    const lastLine = Math.max(0, lines.length - visible);
    const first = firstLine(view, lastLine, this.canvas.motion);
    this.scrollBar(body, first, visible, lines.length);
    lines.slice(first, first + visible).forEach((row, i) => {
      const box = { ...column, y: column.y + i * height, height };
      this.row(row, box, { ...style, direction: row.direction, ink: row.value ? 'faint' : 'text' }, style);
    });
    return lastLine;
  }

  gauge({ title, value, hint, share }: GaugeView): void {
    const body = inset(this.heading(title), this.margin);
    const hintHeight = this.shallow ? 0 : this.roomy ? 32 : SMALL_LINE_HEIGHT;
    const barHeight = share === undefined ? 0 : this.shallow ? 5 : this.roomy ? 12 : 9;
    const [valueBox, below] = splitTop(body, body.height - hintHeight - barHeight);
    const [bar, hintBox] = splitTop(below, barHeight);
    this.headline(value, valueBox, { align: 'centre' });
    if (share !== undefined) this.bar(this.shallow ? bar : inset(bar, 0, 1), share);
    if (hint && hintHeight) this.canvas.text(hint, hintBox, { ...this.caption, align: 'centre' });
  }

  standby({ clock, activity }: StandbyView): void {
    const [digits, zone] = clock.split(' ');
    const footer = activity || zone;
    const [above, below] = splitTop(this.whole, this.whole.height - (footer ? (this.roomy ? 32 : 8) : 0));
    // The clock wanders by the minute, so that it does not burn into an OLED.
    const drift = clock ? 3 * ((Number(digits.slice(-2)) % 7) - 3) : 0;
    this.headline(digits || 'Standby', inset({ ...above, x: drift }, 10), { align: 'centre', ink: 'faint' });
    if (footer) this.canvas.text(footer, { ...below, x: drift }, { ...this.caption, align: 'centre' });
  }

  /** As large as fits. */
  headline(text: string, box: Box, style: TextStyle): void {
    const most = Math.min(MAX_ZOOM, box.height / LINE_HEIGHT, box.width / this.canvas.measure(text));
    this.canvas.text(text, box, { ...style, zoom: Math.max(1, Math.floor(most)), scrolls: true });
  }

  wrap(paragraphs: Row[], width: number, style: TextStyle): PageLine[] {
    const fits = (line: string): boolean => this.canvas.measure(line, style) <= width;
    return this.pages.get(JSON.stringify([paragraphs, width, style]), () => pageLines(paragraphs, fits));
  }

  /** Returns the space below the heading. */
  private heading(title: string, position?: string): Box {
    const height = this.roomy ? 24 : fitsSmallFont(title) ? SMALL_LINE_HEIGHT : LINE_HEIGHT;
    const [box, below] = splitTop(this.whole, height);
    const style: TextStyle = { ...this.caption, ink: 'accent', scrolls: true };
    this.row({ label: title, value: position }, inset(box, this.margin), style, this.caption);
    if (this.shallow) return below;
    this.canvas.fill({ ...below, height: 1 }, this.roomy ? 'track' : 'faint');
    return splitTop(below, this.roomy ? 4 : 1)[1];
  }

  private bar(box: Box, share: number): void {
    const inner = inset(box, 1, 1);
    this.canvas.fill(box, this.roomy ? 'track' : 'faint');
    this.canvas.fill(inner, 'track');
    this.canvas.fill({ ...inner, width: Math.round(inner.width * Math.min(1, share)) }, 'accent');
  }

  /** Returns the width that is left beside it. */
  private scrollBar(box: Box, first: number, visible: number, count: number): number {
    if (count <= visible) return box.width;
    const height = Math.max(4, Math.round((box.height * visible) / count));
    const y = box.y + Math.round(((box.height - height) * first) / (count - visible));
    this.canvas.fill({ x: box.x + box.width - 2, y, width: 2, height }, 'faint');
    return box.width - SCROLL_BAR_WIDTH;
  }
}
