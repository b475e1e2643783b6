/** Turns a line of text in any script into pixels. */
import { createRequire } from 'node:module';
import type { Bidi } from 'bidi-js';
import { printable } from '../../hal/printable.js';
import { Memo } from '../memo.js';
import { joinArabic } from './arabic.js';
import { blank, overlay, trim, type Columns } from './columns.js';
import { drawSyllable, SYLLABLE } from './devanagari.js';
import { glyph } from './unifont.js';

export type Direction = 'ltr' | 'rtl';

export interface Line {
  columns: Columns;
  direction: Direction;
}

/** Longer than any text message. The rest of a line is dropped. */
const MAX_LINE_CHARACTERS = 256;
const SPACE_WIDTH = 5;
const CLUSTER = new RegExp(`${SYLLABLE}|.\\p{M}*`, 'gsu');
const IS_SYLLABLE = new RegExp(`^${SYLLABLE}$`, 'u');
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const INVISIBLE = /^\p{Default_Ignorable_Code_Point}?$/u;
/** Wide margins would look like the ends of words, so these keep one column, and none on a side that joins. */
const ARABIC = /[\u0600-\u06ff\ufb50-\ufdff\ufe70-\ufefc]/;
/** Ideographs need their whole cell. These look better, and fit more, without its margins. */
const PROPORTIONAL = /[ -/:-\u05ff\u1e00-\u2027]/;

const drawn = new Memo<Columns>(512);
let loadedBidi: Bidi | undefined;

function bidi(): Bidi {
  return (loadedBidi ??= (createRequire(import.meta.url)('bidi-js') as () => Bidi)());
}

/** The pieces of a text that may not be parted: a letter with its marks, or a Devanagari syllable. */
export function clustersOf(text: string): string[] {
  return text.match(CLUSTER) ?? [];
}

/** The direction of the first letter (UAX #9, rule P2). */
export function directionOf(text: string): Direction {
  return RIGHT_TO_LEFT.test(/\p{L}/u.exec(text)?.[0] ?? '') ? 'rtl' : 'ltr';
}

function drawCluster(cluster: string): Columns {
  if (IS_SYLLABLE.test(cluster)) return drawSyllable(cluster);
  const [base, ...marks] = [...cluster].filter((character) => !INVISIBLE.test(character));
  if (!base) return [];
  if (/\s/.test(base)) return blank(SPACE_WIDTH);
  const cell = marks.map(glyph).reduce((under, mark) => overlay(under, mark, under.length - mark.length), glyph(base));
  if (/[0-9]/.test(base)) return cell.slice(1);
  if (ARABIC.test(base)) return [...blank(cell[0] ? 0 : 1), ...trim(cell), ...blank(cell.at(-1) ? 0 : 1)];
  return PROPORTIONAL.test(base) ? [...trim(cell), 0] : cell;
}

/** Joins Arabic letters, and puts the clusters in the order in which they are seen (UAX #9). */
function visualOrder(clusters: string[], direction: Direction): string[] {
  const bases = clusters.map((cluster) => cluster[0]);
  const text = bases.join('');
  const embedding = bidi().getEmbeddingLevels(text, direction);
  const joined = joinArabic(bases);
  return bidi()
    .getReorderedIndices(text, embedding)
    .map((i) => {
      const mirrored = embedding.levels[i] & 1 ? bidi().getMirroredCharacter(bases[i]) : null;
      return joined[i] && (mirrored ?? joined[i]) + clusters[i].slice(1);
    });
}

export function typeset(text: string, direction = directionOf(text)): Line {
  const clusters = clustersOf(printable(text.slice(0, MAX_LINE_CHARACTERS)).normalize());
  const ordered = RIGHT_TO_LEFT.test(text) ? visualOrder(clusters, direction) : clusters;
  return { columns: ordered.flatMap((cluster) => drawn.get(cluster, () => drawCluster(cluster))), direction };
}
