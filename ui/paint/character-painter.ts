/** Every view on a character display, transliterated to ASCII. */
import type { CharacterDisplay, DisplayImage } from '../../drivers/displays/display.js';
import { transliterate } from '../text/transliterate.js';
import { briefText, message } from '../view.js';
import type { GaugeView, ListView, PageView, PlayingView, Row, View } from '../view.js';
import { Motion } from './motion.js';
import { firstLine, pageLines } from './page-lines.js';
import { firstRow, type Painted, type Painter } from './painter.js';

/** Liquid crystal smears if it moves any faster. */
const SCROLL_STEP_MS = 350;
const SCROLL_GAP = '    ';
/** The characters that we define: the signal meter, and a full and an empty cell of a bar. */
const METER = '\x00';
const FULL = '\x01';
const EMPTY = '\x02';

/** A staircase of five columns, of which `bars` stand. */
function glyphsFor(bars: number): number[][] {
  const standing = (0b11111 << (5 - bars)) & 0b11111;
  const meter = [0b00001, 0b00011, 0b00011, 0b00111, 0b01111, 0b01111].map((row) => row & standing);
  return [
    [...meter, 0b11111, 0],
    [0, 31, 31, 31, 31, 31, 0, 0],
    [0, 0, 0, 0b00100, 0, 0, 0, 0],
  ];
}

export class CharacterPainter implements Painter {
  private readonly motion = new Motion();
  private lines: string[] = [];
  private glyphs = glyphsFor(0);
  private lastLine = 0;
  private onGlass = '';

  constructor(private readonly display: CharacterDisplay) {}

  showsSlide(): boolean {
    return false;
  }

  paint(view: View, nowMs: number): Painted {
    const { rows, columns } = this.display;
    this.motion.beginPicture(nowMs);
    this.lastLine = 0;
    const lines = this.linesOf(view);
    this.lines = Array.from({ length: rows }, (_, row) => (lines[row] ?? '').padEnd(columns).slice(0, columns));
    return { nextMs: this.motion.nextMs, lastLine: this.lastLine };
  }

  async show(): Promise<boolean> {
    const content = JSON.stringify([this.lines, this.glyphs]);
    if (content === this.onGlass) return false;
    await this.display.show(this.lines, this.glyphs);
    this.onGlass = content;
    return true;
  }

  forget(): void {
    this.onGlass = '';
  }

  image(lit: boolean): DisplayImage {
    return { kind: 'characters', lines: this.lines, glyphs: this.glyphs, lit };
  }

  private get tall(): boolean {
    return this.display.rows >= 4;
  }

  private linesOf(view: View): string[] {
    switch (view.kind) {
      case 'playing':
        return this.playing(view);
      case 'list':
        return this.list(view);
      case 'page':
        return this.page(view);
      case 'gauge':
        return this.gauge(view);
      case 'slide':
        return this.page(message('Slide', `Picture: ${view.name}`));
      case 'standby':
        return [...(this.tall ? [''] : []), this.centred(view.clock || 'Standby'), this.centred(view.activity)];
    }
  }

  private playing(view: PlayingView): string[] {
    const { label, banner, flags, clock, source } = view;
    const { columns } = this.display;
    this.glyphs = glyphsFor(view.bars);
    const alert = banner && this.centred(`* ${banner.text} *`);
    const flag = flags.find((mark) => !mark.startsWith('P') || this.tall);
    const name = `${this.row({ label, value: flag }, columns - 1, true)}${METER}`;
    if (!this.tall) {
      return [alert ?? name, this.scrolled(briefText(view) || (banner ? label : source), columns)];
    }
    const status = this.row(
      view.activity ? { label: view.activity } : { label: view.codec, value: clock },
      columns,
      true,
    );
    return [alert ?? name, this.scrolled(view.text, columns), alert ? name : source, status];
  }

  private list({ title, rows, cursor }: ListView): string[] {
    const { columns } = this.display;
    const position = title.length < columns - 5 ? `${cursor + 1}/${rows.length}` : '';
    const heading = this.tall ? [this.row({ label: title, value: position }, columns, true)] : [];
    const visible = this.display.rows - heading.length;
    const first = firstRow(cursor, rows.length, visible);
    const lines = rows.slice(first, first + visible).map((row, i) => {
      const chosen = first + i === cursor;
      return (chosen ? '>' : ' ') + this.row(row, columns - 1, chosen);
    });
    return [...heading, ...lines];
  }

  private page(view: PageView): string[] {
    const { title, paragraphs } = view;
    const { columns, rows } = this.display;
    const heading = this.tall ? [this.centred(title)] : [];
    const plain = paragraphs.map(({ label, value }) => ({
      label: transliterate(label),
      value: value && transliterate(value),
    }));
    const lines = pageLines(plain, (text) => text.length <= columns);
    this.lastLine = Math.max(0, lines.length - rows + heading.length);
    const first = firstLine(view, this.lastLine, this.motion);
    return [...heading, ...lines.slice(first, first + rows).map((row) => this.row(row, columns))];
  }

  private gauge({ title, value, hint = '', share }: GaugeView): string[] {
    const { columns } = this.display;
    const bar = (cells: number): string =>
      share === undefined ? '' : FULL.repeat(Math.max(0, Math.round(cells * share))).padEnd(cells, EMPTY);
    if (this.tall) return [this.centred(title), this.centred(value), bar(columns), this.centred(hint)];
    return [transliterate(title), `${transliterate(value)} ${bar(columns - transliterate(value).length - 1)}`];
  }

  private row({ label, value }: Row, width: number, scrolls = false): string {
    const right = value ? ` ${transliterate(value)}` : '';
    const room = Math.max(0, width - right.length);
    return (scrolls ? this.scrolled(label, room) : transliterate(label).slice(0, room)).padEnd(room) + right;
  }

  private centred(text: string): string {
    const plain = transliterate(text);
    return plain.padStart((this.display.columns + plain.length) >> 1);
  }

  private scrolled(text: string, width: number): string {
    const plain = transliterate(text);
    if (plain.length <= width) return plain;
    const loop = plain + SCROLL_GAP;
    const step = this.motion.step(plain, loop.length, SCROLL_STEP_MS);
    return (loop + loop).slice(step, step + width);
  }
}
