import { printable } from '../../hal/printable.js';
import { clustersOf } from './typeset.js';

/** Chinese and Japanese may break after any character, though not before closing punctuation. */
const WORD = /[\u2e80-\u9fff][、。，！？：；）」]*\s*|[^\s\u2e80-\u9fff]+\s*/g;

/** Breaks a paragraph into lines that `fit`: between words, or inside one that is longer than a line. */
export function wrap(paragraph: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of printable(paragraph).match(WORD) ?? []) {
    for (const piece of fits(word.trimEnd()) ? [word] : clustersOf(word)) {
      if (line && !fits((line + piece).trimEnd())) {
        lines.push(line.trimEnd());
        line = '';
      }
      line = (line + piece).trimStart();
    }
  }
  return [...lines, line.trimEnd()];
}
