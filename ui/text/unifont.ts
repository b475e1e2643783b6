import { openSync, readSync } from 'node:fs';
import type { Columns } from './columns.js';
import { FONT_FILE, RECORD_BYTES } from './font-format.js';

const REPLACEMENT_CHARACTER = '\ufffd';
const record = Buffer.alloc(RECORD_BYTES);
let file: number | undefined;

/** A character's cell, 8 or 16 columns wide. */
export function glyph(character: string): Columns {
  file ??= openSync(new URL(FONT_FILE, import.meta.url), 'r');
  const found = readSync(file, record, 0, RECORD_BYTES, (character.codePointAt(0) ?? 0) * RECORD_BYTES) > 0;
  if (!found || record[0] === 0) return character === REPLACEMENT_CHARACTER ? [] : glyph(REPLACEMENT_CHARACTER);
  return Array.from({ length: record[0] }, (_, x) => record.readUInt16LE(1 + 2 * x));
}
