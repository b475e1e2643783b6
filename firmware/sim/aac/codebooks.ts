/** Counts and writes the code words of quantised spectral lines (ISO/IEC 14496-3 §4.6.3). */
import { ESCAPE_BOOK, SPECTRAL_CODES, codeWords } from '../../audio/aac/huffman.js';
import type { BitWriter } from '../../fec/bits.js';

const ESCAPE = 16;

export class Codebook {
  /** How many lines share a word. */
  readonly lines: number;
  readonly largest: number;
  private readonly signed: boolean;
  private readonly words: Uint32Array;
  private readonly lengths: Uint8Array;

  constructor(readonly number: number) {
    const code = SPECTRAL_CODES[number];
    ({ lines: this.lines, largest: this.largest, signed: this.signed } = code);
    ({ words: this.words, lengths: this.lengths } = codeWords(code));
  }

  holds(magnitude: number): boolean {
    return magnitude <= this.largest || this.number === ESCAPE_BOOK;
  }

  /** The bits that `write` would take for the lines from `from` up to `to`. */
  count(values: Int16Array, from: number, to: number): number {
    let bits = 0;
    for (let line = from; line < to; line += this.lines) bits += this.lengths[this.symbolAt(values, line)];
    if (this.signed) return bits;
    for (let line = from; line < to; line++) {
      const magnitude = Math.abs(values[line]);
      if (magnitude > 0) bits += magnitude < ESCAPE ? 1 : 2 * topBit(magnitude) - 2;
    }
    return bits;
  }

  /** One code word, with its signs and escapes. */
  write(bits: BitWriter, values: Int16Array, first: number): void {
    const symbol = this.symbolAt(values, first);
    bits.write(this.words[symbol], this.lengths[symbol]);
    if (this.signed) return;
    for (let line = first; line < first + this.lines; line++) if (values[line] !== 0) bits.flag(values[line] < 0);
    for (let line = first; line < first + this.lines; line++) {
      const magnitude = Math.abs(values[line]);
      // A one for each bit beyond four, a zero, and the magnitude without its top bit.
      if (magnitude >= ESCAPE) bits.write(~1, topBit(magnitude) - 3).write(magnitude, topBit(magnitude));
    }
  }

  private symbolAt(values: Int16Array, first: number): number {
    const { largest, signed } = this;
    let symbol = 0;
    for (let line = first; line < first + this.lines; line++) {
      symbol = signed
        ? symbol * (2 * largest + 1) + values[line] + largest
        : symbol * (largest + 1) + Math.min(Math.abs(values[line]), largest);
    }
    return symbol;
  }
}

function topBit(magnitude: number): number {
  return 31 - Math.clz32(magnitude);
}

const BOOKS = Object.keys(SPECTRAL_CODES).map((number) => new Codebook(Number(number)));
const TIGHTEST = Array.from({ length: ESCAPE + 1 }, (_, magnitude) => {
  const usable = BOOKS.filter((book) => book.holds(magnitude));
  return usable.filter((book) => book.largest === usable[0].largest);
});

/** The one or two books of the smallest range that holds `magnitude`. */
export function tightestBooks(magnitude: number): Codebook[] {
  return TIGHTEST[Math.min(magnitude, ESCAPE)];
}
