/** The parts of a frame that all syntaxes share (ISO/IEC 14496-3 §4.4.2). */
import { ESCAPE_BOOK } from '../../audio/aac/huffman.js';
import type { BitWriter } from '../../fec/bits.js';
import { NO_DIFFERENCE, SCALE_FACTOR_WORDS, type Band, type Quantiser } from './quantiser.js';

export type Syntax = 'drm' | 'plain' | 'hdc';

const LENGTH_ESCAPE = 31;
const MID_SIDE_EVERYWHERE = 2;

/** For each channel, its bands up to the last that sounds in any channel. */
export function sentBands(channels: Quantiser[]): Band[][] {
  const count = Math.max(...channels.map((channel) => channel.usedBands));
  return channels.map((channel) => channel.bands.slice(0, count));
}

/** The scale factor from which the differences start. */
export function globalGain(bands: Band[]): number {
  return bands.find((band) => band.book)?.scaleFactor ?? 0;
}

/** The window, which is always the long sine one, and the stereo mode. */
export function writeWindow(bits: BitWriter, channels: Quantiser[], syntax: Syntax): void {
  bits.write(0, 4).write(sentBands(channels)[0].length, 6);
  if (syntax === 'plain') bits.flag(false); // no prediction
  if (channels.length === 2) bits.write(MID_SIDE_EVERYWHERE, 2);
}

/** The sections and the scale factors. */
export function writeBands(bits: BitWriter, bands: Band[], syntax: Syntax): void {
  const scaleFactors = bands.filter((band) => band.book).map((band) => band.scaleFactor);
  writeSections(bits, bands, syntax);
  scaleFactors.forEach((scaleFactor, i) => {
    const symbol = scaleFactor - scaleFactors[Math.max(0, i - 1)] + NO_DIFFERENCE;
    bits.write(SCALE_FACTOR_WORDS.words[symbol], SCALE_FACTOR_WORDS.lengths[symbol]);
  });
}

function writeSections(bits: BitWriter, bands: Band[], syntax: Syntax): void {
  for (let first = 0, end = 1; first < bands.length; first = end++) {
    const { book } = bands[first];
    bits.write(book?.number ?? 0, syntax === 'drm' ? 5 : 4);
    // In the error-robust syntax a section of the escape book is one band, and has no length.
    if (syntax === 'drm' && book?.number === ESCAPE_BOOK) continue;
    while (end < bands.length && bands[end].book === book) end++;
    for (let left = end - first; left >= 0; left -= LENGTH_ESCAPE) bits.write(Math.min(left, LENGTH_ESCAPE), 5);
  }
}

/** The code words in the order of their lines. */
export function writeSpectrum(bits: BitWriter, bands: Band[], values: Int16Array): void {
  for (const { from, to, book } of bands) {
    for (let line = from; book && line < to; line += book.lines) book.write(bits, values, line);
  }
}
