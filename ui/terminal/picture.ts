/** A display's picture as lines of a terminal. */
import type { DisplayImage } from '../../drivers/displays/display.js';
import { resizeToFit } from '../paint/resize.js';
import type { Picture } from '../paint/slide.js';

const AMBER = '\x1b[38;5;214;48;5;232m';
const RESET = '\x1b[0m';
/** The bit of each dot in a Braille character, row by row. */
const BRAILLE_DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

function grid(columns: number, rows: number, cell: (column: number, row: number) => string): string[] {
  const line = (row: number): string => Array.from({ length: Math.ceil(columns) }, (_, x) => cell(x, row)).join('');
  return Array.from({ length: Math.ceil(rows) }, (_, row) => line(row));
}

/** Solid half blocks if there is room, and otherwise Braille, which fits 128 x 64 pixels in an 80 x 24 terminal. */
function monochrome({ width, height, rgba }: Picture, columns: number, rows: number): string[] {
  const lit = (x: number, y: number): number => {
    const at = 4 * (y * width + x);
    return Number(x < width && (rgba[at] | rgba[at + 1] | rgba[at + 2]) > 127);
  };
  if (width <= columns && height <= 2 * rows) {
    return grid(width, height / 2, (x, y) => ' ▀▄█'[lit(x, 2 * y) + 2 * lit(x, 2 * y + 1)]);
  }
  return grid(Math.min(columns, width / 2), Math.min(rows, height / 4), (x, y) => {
    const dots = BRAILLE_DOTS.reduce((sum, bit, i) => sum + bit * lit(2 * x + (i & 1), 4 * y + (i >> 1)), 0);
    return dots ? String.fromCharCode(0x2800 + dots) : ' ';
  });
}

function colour(picture: Picture, columns: number, rows: number): string[] {
  const { width, height, rgba } = resizeToFit(picture, Math.min(columns, picture.width), 2 * rows);
  const rgb = (x: number, y: number): string => {
    const at = 4 * (Math.min(y, height - 1) * width + x);
    return rgba.subarray(at, at + 3).join(';');
  };
  return grid(width, height / 2, (x, y) => `\x1b[38;2;${rgb(x, 2 * y)};48;2;${rgb(x, 2 * y + 1)}m▀`);
}

/** A character of the display's own becomes a block of about the same weight. */
function character(text: string, glyphs: number[][]): string {
  const rows = glyphs[text.charCodeAt(0)];
  if (!rows) return text >= ' ' && text <= '~' ? text : ' ';
  const dots = rows.map((row) => row.toString(2).replaceAll('0', '')).join('').length;
  return dots === 1 ? '·' : ' ▁▂▃▄▅▆▇█'[Math.min(8, Math.ceil(dots / 3))];
}

/** The picture in a frame, in at most `columns` by `rows` characters. */
export function terminalPicture(image: DisplayImage, columns: number, rows: number): string[] {
  const [across, down] = [Math.max(1, columns - 4), Math.max(1, rows - 2)];
  let lines: string[];
  if (image.kind === 'pixels') lines = (image.colour ? colour : monochrome)(image, across, down);
  else lines = image.lines.map((line) => [...line].map((text) => character(text, image.glyphs)).join(''));
  const width = image.kind === 'pixels' && image.colour ? lines[0].split('▀').length - 1 : lines[0].length;
  const edge = '─'.repeat(width + 2);
  return [`╭${edge}╮`, ...lines.map((line) => `│${AMBER} ${line}${AMBER} ${RESET}│`), `╰${edge}╯`];
}
