/**
 * Huffman codeword reordering (ISO/IEC 14496-3 §4.6.16.3). The most important words start at known places, one in each
 * segment, so that a bit error cannot spread; the others fill the room that is left.
 */
import { BitWriter } from '../../fec/bits.js';
import type { Band } from './quantiser.js';

/** The longest word of each codebook, with its signs and escapes. */
const LONGEST_WORD = [0, 11, 9, 20, 16, 13, 11, 14, 12, 17, 14, 49];
/** Decoders give up after this many words for each segment. */
const MAX_SETS = 14;

/** A run of bits that shrinks as it is used. */
interface Span {
  start: number;
  end: number;
}

export interface Reordered {
  /** One bit in each byte. */
  bits: Uint8Array;
  longestWord: number;
}

/** Returns nothing in the rare case that the words are too many for their segments. */
export function reorder(bands: Band[], values: Int16Array): Reordered | undefined {
  const { source, words } = wordsByPriority(bands, values);
  const longestWord = words.reduce((longest, { start, end }) => Math.max(longest, end - start), 0);
  const bits = new Uint8Array(words.at(-1)?.end ?? 0);
  const segments = cutSegments(
    words.map(({ book }) => Math.min(LONGEST_WORD[book], longestWord)),
    bits.length,
  );
  if (words.length > MAX_SETS * segments.length) return undefined;

  // Sets are written from alternate ends. A word that does not fit moves on to the next segment in the next trial.
  for (let first = 0, forwards = true; first < words.length; first += segments.length, forwards = !forwards) {
    const set = words.slice(first, first + segments.length);
    for (let trial = 0, unfinished = true; unfinished; trial++) {
      unfinished = false;
      for (let place = 0; place < set.length; place++) {
        const word = set[place];
        if (word.start === word.end) continue;
        const segment = segments[(place + trial) % segments.length];
        for (; word.start < word.end && segment.start < segment.end; word.start++) {
          bits[forwards ? segment.start++ : --segment.end] = (source[word.start >> 3] >> (~word.start & 7)) & 1;
        }
        unfinished ||= word.start < word.end;
      }
    }
  }
  return { bits, longestWord };
}

/** Books of larger range come first. The two books of one range rank alike, and keep the order of their lines. */
function wordsByPriority(
  bands: Band[],
  values: Int16Array,
): { source: Uint8Array; words: (Span & { book: number })[] } {
  const writer = new BitWriter();
  const words = [];
  for (const { from, to, book } of bands.toSorted((a, b) => (b.book?.largest ?? 0) - (a.book?.largest ?? 0))) {
    for (let line = from; book && line < to; line += book.lines) {
      const start = writer.length;
      book.write(writer, values, line);
      words.push({ start, end: writer.length, book: book.number });
    }
  }
  return { source: writer.toBytes(), words };
}

/** As many segments as fit. The last takes what is over. */
function cutSegments(widths: number[], totalBits: number): Span[] {
  const segments: Span[] = [];
  let start = 0;
  for (const width of widths) {
    if (start + width > totalBits) break;
    segments.push({ start, end: (start += width) });
  }
  if (segments.length > 0) segments[segments.length - 1].end = totalBits;
  return segments;
}
