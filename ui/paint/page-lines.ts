import type { Row } from '../view.js';
import { directionOf, type Direction } from '../text/typeset.js';
import { wrap } from '../text/wrap.js';

/** More than a Journaline page can hold. The rest of a page is dropped. */
const MAX_PAGE_CHARACTERS = 6000;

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
