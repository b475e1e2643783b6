/** The 5 x 7 letters of a character display, which also serve for captions on a graphic one. */
import font from 'oled-font-5x7';
import { blank, trim, type Columns } from './columns.js';

const SPACE_WIDTH = 3;

export function smallGlyph(character: string): Columns {
  const index = Math.max(0, font.lookup.indexOf(character));
  return font.fontData.slice(index * font.width, (index + 1) * font.width);
}

export function fitsSmallFont(text: string): boolean {
  return [...text].every((character) => font.lookup.includes(character));
}

/** Letters take only the room they need. Digits are all as wide, so that a changing number stays in place. */
export function typesetSmall(text: string): Columns {
  return [...text].flatMap((character) => {
    if (character === ' ') return blank(SPACE_WIDTH);
    return [...(/\d/.test(character) ? smallGlyph(character) : trim(smallGlyph(character))), 0];
  });
}
