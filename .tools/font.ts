/**
 * Turns GNU Unifont, which npm carries as TrueType outlines, back into the bitmaps that it was drawn as. The radio can
 * then read one glyph at a time, where the outlines would cost it 11 MB.
 */
import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { FONT_FILE, RECORD_BYTES, RECORD_COLUMNS } from '../ui/text/font-format.js';

const WOFF = createRequire(import.meta.url).resolve('@fontsource/unifont/files/unifont-latin-400-normal.woff');
const UNITS_PER_PIXEL = 64;
const ASCENT_PIXELS = 14;
const GLYPH_PATH = join('dist/ui/text', FONT_FILE);
const LICENCE_PATH = 'dist/ui/text/unifont-licence.txt';

export const FONT_OUTPUTS = [GLYPH_PATH, LICENCE_PATH];

function woffTables(woff: Buffer): Record<string, Buffer> {
  const tables: Record<string, Buffer> = {};
  for (let entry = 44; entry < 44 + 20 * woff.readUInt16BE(12); entry += 20) {
    const [offset, stored, whole] = [4, 8, 12].map((field) => woff.readUInt32BE(entry + field));
    const bytes = woff.subarray(offset, offset + stored);
    tables[woff.toString('latin1', entry, entry + 4)] = stored < whole ? inflateSync(bytes) : bytes;
  }
  return tables;
}

/** Code points and their glyph numbers, from the segmented subtable (format 12) of `cmap`. */
function* characters(cmap: Buffer): Generator<[number, number]> {
  const subtables = Array.from({ length: cmap.readUInt16BE(2) }, (_, i) => cmap.subarray(cmap.readUInt32BE(8 + 8 * i)));
  const groups = subtables.find((subtable) => subtable.readUInt16BE(0) === 12);
  if (!groups) throw new Error(`${WOFF} has no character map of format 12`);
  for (let group = 16; group < 16 + 12 * groups.readUInt32BE(12); group += 12) {
    const [first, last, glyph] = [0, 4, 8].map((field) => groups.readUInt32BE(group + field));
    for (let code = first; code <= Math.min(last, 0xffff); code++) yield [code, glyph + code - first];
  }
}

/** The corners of a simple glyph in pixels, and the index of each contour's last corner. */
function outline(glyph: Buffer): { xs: number[]; ys: number[]; ends: number[] } {
  const ends = Array.from({ length: glyph.readInt16BE(0) }, (_, i) => glyph.readUInt16BE(10 + 2 * i));
  let at = 12 + 2 * ends.length + glyph.readUInt16BE(10 + 2 * ends.length);
  const flags: number[] = [];
  while (flags.length <= ends[ends.length - 1]) {
    const flag = glyph[at++];
    for (let repeats = flag & 8 ? glyph[at++] : 0; repeats >= 0; repeats--) flags.push(flag);
  }
  const axis = (short: number, sameOrPositive: number): number[] => {
    let units = 0;
    return flags.map((flag) => {
      if (flag & short) units += flag & sameOrPositive ? glyph[at++] : -glyph[at++];
      else if (!(flag & sameOrPositive)) units += glyph.readInt16BE((at += 2) - 2);
      return Math.round(units / UNITS_PER_PIXEL);
    });
  };
  return { xs: axis(2, 16), ys: axis(4, 32), ends };
}

/** Every edge is level or upright, so each level one inverts the pixels below it. */
function rasterise(glyph: Buffer, advance: number, record: Buffer): void {
  record[0] = advance;
  if (glyph.length === 0) return;
  const { xs, ys, ends } = outline(glyph);
  // A combining mark hangs to the left of the pen, over a narrow or a wide cell.
  const left = advance > 0 ? 0 : Math.min(...xs) < -8 ? -16 : -8;
  const columns = new Uint16Array(RECORD_COLUMNS);
  let first = 0;
  for (const last of ends) {
    for (let from = last, to = first; to <= last; from = to++) {
      const below = 0xffff << (ASCENT_PIXELS - ys[to]);
      for (let x = Math.min(xs[from], xs[to]); x < Math.max(xs[from], xs[to]); x++) columns[x - left] ^= below;
    }
    first = last + 1;
  }
  record[0] = advance || -left;
  columns.forEach((column, x) => record.writeUInt16LE(column, 1 + 2 * x));
}

export function packFont(): void {
  if ((statSync(GLYPH_PATH, { throwIfNoEntry: false })?.mtimeMs ?? 0) > statSync(WOFF).mtimeMs) return;
  const { cmap, glyf, hhea, hmtx, loca } = woffTables(readFileSync(WOFF));
  const packed = Buffer.alloc(0x10000 * RECORD_BYTES);
  for (const [code, glyph] of characters(cmap)) {
    const advance = hmtx.readUInt16BE(4 * Math.min(glyph, hhea.readUInt16BE(34) - 1)) / UNITS_PER_PIXEL;
    const outlines = glyf.subarray(loca.readUInt32BE(4 * glyph), loca.readUInt32BE(4 * glyph + 4));
    rasterise(outlines, advance, packed.subarray(code * RECORD_BYTES));
  }
  mkdirSync(dirname(GLYPH_PATH), { recursive: true });
  copyFileSync(join(dirname(WOFF), '../LICENSE'), LICENCE_PATH);
  writeFileSync(GLYPH_PATH, packed);
}
