import { directionOf, type Direction } from '../text/typeset.js';
import { wrap } from '../text/wrap.js';
import type { PageView, Row } from '../view.js';
import type { Motion } from './motion.js';

/** More than a Journaline page can hold. The rest of a page is dropped. */
const MAX_PAGE_CHARACTERS = 6000;
const LINE_MS = 900;

export interface PageLine extends Row {
  direction: Direction;
}

/** A name and its value share a line if they fit, and otherwise run on as text. */
export function pageLines(paragraphs: readonly Row[], fits: (line: string) => boolean): PageLine[] {
  let left = MAX_PAGE_CHARACTERS;
  return paragraphs.flatMap(({ label, value }) => {
    const text = (value ? `${label} ${value}` : label).slice(0, Math.max(0, left));
    if (left <= 0) return [];
    left -= text.length + 1;
    const direction = directionOf(text);
    if (value && direction === 'ltr' && fits(text)) return [{ label, value, direction }];
    return wrap(text, fits).map((line) => ({ label: line, direction }));
  });
}

export function firstLine({ line, paragraphs }: PageView, lastLine: number, motion: Motion): number {
  if (line !== undefined) return Math.min(line, lastLine);
  // The extra steps let the end be read.
  return Math.min(lastLine, motion.step(JSON.stringify(paragraphs), lastLine && lastLine + 3, LINE_MS));
}
