/**
 * Builds Devanagari syllables (The Unicode Standard, §12.1) from Unifont's isolated letters. The font has no conjuncts,
 * so half forms are made by taking a letter's stem away, and a letter without a stem keeps a visible virama.
 */
import { overlay, trim, type Columns } from './columns.js';
import { glyph } from './unifont.js';

const CONSONANT = '[\\u0915-\\u0939\\u0958-\\u095f]\\u093c?';
const SIGNS = '[\\u0900-\\u0903\\u093a-\\u093c\\u093e-\\u094f\\u0951-\\u0957\\u0962\\u0963]*';

/** The pattern of one syllable: consonants that viramas tie together, or a vowel, and then its signs. */
export const SYLLABLE = `(?:(?:${CONSONANT}\\u094d\\u200d?){0,4}${CONSONANT}|[\\u0904-\\u0914])${SIGNS}`;

const RA = 'र';
const VIRAMA = '\u094d';
const NUKTA = '\u093c';
const SIGN_AA = '\u093e';
const SIGN_I = '\u093f';
const VISARGA = '\u0903';
/** Vowel signs that stand to the right on a stem of their own. */
const STEMMED_SIGNS = '\u093e\u0940\u0949\u094a\u094b\u094c';
/** Letters that end in a stem, and those whose stem has a hook to its right. */
const STEMMED = 'खगघचजझञणतथधनपबभमयलवशषस';
const HOOKED = 'कफ';

const HEADLINE = 1 << 3;
const ABOVE_HEADLINE = HEADLINE - 1;
/** The rows that a stem fills. */
const STEM = 0x1ff0;
/** Ra as a hook above the headline, and as a stroke at the foot of a stem or a caret below a round letter. */
const REPH = [0b010, 0b101, 0b001];
const RA_STROKE = [1 << 13, 1 << 12, 1 << 11, 1 << 11];
const RA_CARET = [1 << 15, 1 << 14, 1 << 13, 1 << 14, 1 << 15];

/** A letter with one column of headline on each side, in place of the font's wide margins. */
function letter(character: string): Columns {
  const cell = glyph(character);
  const body = cell.map((column) => column & ~HEADLINE);
  const columns = cell.slice(body.findIndex(Boolean), body.findLastIndex(Boolean) + 1);
  return [columns[0] & HEADLINE, ...columns, HEADLINE];
}

/** Where signs attach: the last stem, or else the middle. */
function anchorOf(columns: Columns): number {
  const stem = columns.findLastIndex((column) => (column & STEM) === STEM);
  return stem < 0 ? columns.length >> 1 : stem;
}

/** Puts a sign so that it ends just right of `anchor`. */
function attach(columns: Columns, sign: Columns, anchor: number): Columns {
  return overlay(columns, sign, Math.max(0, Math.min(anchor + 2, columns.length) - sign.length));
}

function consonant(written: string): Columns {
  const columns = letter(written[0]);
  return written.includes(NUKTA) ? overlay(columns, trim(glyph(NUKTA)), 2) : columns;
}

function halfForm(written: string): Columns {
  const columns = consonant(written);
  const anchor = anchorOf(columns);
  if (STEMMED.includes(written[0])) return columns.slice(0, anchor);
  if (HOOKED.includes(written[0])) return columns.slice(0, -2);
  return attach(columns, trim(glyph(VIRAMA)), anchor + 2);
}

function withRaBelow(written: string): Columns {
  const columns = consonant(written);
  const anchor = anchorOf(columns);
  if ((STEMMED + HOOKED).includes(written[0])) return overlay(columns, RA_STROKE, anchor - RA_STROKE.length);
  return overlay(columns, RA_CARET, anchor - 2);
}

/** The consonants of a syllable, all but the last in their half forms. */
function conjunct(consonants: string[]): Columns {
  const raBelow = consonants.length > 1 && consonants.at(-1) === RA;
  const shown = raBelow ? consonants.slice(0, -1) : consonants;
  const base = shown[shown.length - 1];
  return [...shown.slice(0, -1).flatMap(halfForm), ...(raBelow ? withRaBelow(base) : consonant(base))];
}

/** The short i is written before the consonants that it follows in speech, and arches over them. */
function withShortI(columns: Columns): Columns {
  const arch = [0b110, ...new Array<number>(anchorOf(columns) + 1).fill(0b001), 0b110];
  return overlay([...letter(SIGN_AA), ...columns], arch, 1);
}

function withSign(columns: Columns, sign: string): Columns {
  if (sign === SIGN_I) return withShortI(columns);
  if (sign === VISARGA) return [...columns, 0, ...trim(glyph(sign)), 0];
  if (STEMMED_SIGNS.includes(sign)) {
    const widened = [...columns, HEADLINE, ...letter(SIGN_AA)];
    return attach(widened, trim(glyph(sign).map((column) => column & ABOVE_HEADLINE)), widened.length - 2);
  }
  return withMark(columns, trim(glyph(sign)));
}

/** A second mark above the headline moves to the right of the first. */
function withMark(columns: Columns, mark: Columns): Columns {
  const taken = columns.findLastIndex((column) => column & ABOVE_HEADLINE);
  if (taken < 0 || !(mark[0] & ABOVE_HEADLINE)) return attach(columns, mark, anchorOf(columns));
  const missing = Math.max(0, taken + 2 + mark.length - columns.length);
  return overlay([...columns, ...new Array<number>(missing).fill(HEADLINE)], mark, taken + 2);
}

export function drawSyllable(syllable: string): Columns {
  const written = syllable.normalize('NFD').replaceAll('\u200d', '');
  const [, letters, signs] = /^(.*\p{L}\u093c?)(.*)$/u.exec(written) ?? ['', written, ''];
  const consonants = letters.split(VIRAMA);
  const reph = consonants.length > 1 && consonants[0] === RA;
  const columns = [...signs].reduce(withSign, conjunct(consonants.slice(reph ? 1 : 0)));
  return reph ? withMark(columns, REPH) : columns;
}
