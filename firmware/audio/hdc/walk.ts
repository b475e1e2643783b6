/** Finds where the parts of an AAC channel end, without decoding them (ISO/IEC 14496-3 §4.4.2.7 and §4.6.3). */
import type { BitReader } from '../../fec/bits.js';
import { bandEdges } from '../aac/bands.js';
import { ESCAPE_BOOK, SCALE_FACTOR_CODE, SPECTRAL_CODES, type SpectralCode } from '../aac/huffman.js';

export const CORE_RATE_HZ = 22_050;
const EDGES = { long: bandEdges(CORE_RATE_HZ, 1024), short: bandEdges(CORE_RATE_HZ, 128) };
const RESERVED_BOOK = 12;
const NOISE_BOOK = 13;
const ESCAPE = 16;
const ONE_ESCAPE = 32;
/** By codebook, each made when it is first needed. */
const STEPS: Partial<Record<number, Uint8Array>> = {};

export interface Windows {
  shape: 'long' | 'short';
  bands: number;
  /** How many windows each group has. */
  groups: number[];
}

interface Section {
  book: number;
  bands: number;
  /** Of all the windows in its group. */
  lines: number;
}

/** The place of the next word in a canonical code that has `counts` words of 1 bit, 2 bits, and so on. */
export function readRank(bits: BitReader, counts: number[]): number {
  for (let length = 0, past = 0, shorter = 0; length < counts.length; shorter += counts[length++]) {
    past = 2 * past + bits.read(1);
    if (past < counts[length]) return shorter + past;
    past -= counts[length];
  }
  return 0;
}

function readSections(bits: BitReader, { shape, bands, groups }: Windows): Section[] | undefined {
  const edges = EDGES[shape];
  const width = shape === 'long' ? 5 : 3;
  const sections: Section[] = [];
  if (bands >= edges.length) return undefined;
  for (const windows of groups) {
    for (let from = 0, to = 0; from < bands; from = to) {
      const book = bits.read(4);
      for (let more = true; more;) {
        const step = bits.read(width);
        to += step;
        more = step === (1 << width) - 1;
      }
      if (to > bands || book === RESERVED_BOOK || bits.overrun) return undefined;
      sections.push({ book, bands: to - from, lines: windows * (edges[to] - edges[from]) });
    }
  }
  return sections;
}

/** Passes the global gain, the sections and the scale factors. Gives nothing if they make no sense. */
export function skipSideInfo(bits: BitReader, windows: Windows): Section[] | undefined {
  bits.skip(8);
  const sections = readSections(bits, windows);
  let firstNoise = true;
  for (const { book, bands } of sections ?? []) {
    for (let band = 0; book > 0 && band < bands; band++) {
      if (book === NOISE_BOOK && firstNoise) bits.skip(9);
      else readRank(bits, SCALE_FACTOR_CODE.counts);
      firstNoise &&= book !== NOISE_BOOK;
    }
  }
  return sections;
}

export function skipSpectrum(bits: BitReader, bytes: Uint8Array, sections: Section[]): void {
  for (const { book, lines } of sections) {
    if (book === 0 || book > ESCAPE_BOOK) continue;
    const code = SPECTRAL_CODES[book];
    const steps = (STEPS[book] ??= stepsOf(code));
    const unused = 24 - code.counts.length;
    for (let line = 0; line < lines; line += code.lines) {
      const at = bits.position >> 3;
      const ahead = ((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) << (bits.position & 7);
      const step = steps[(ahead & 0xffffff) >> unused];
      bits.position += step & (ONE_ESCAPE - 1);
      for (let left = step; left >= ONE_ESCAPE; left -= ONE_ESCAPE) skipEscape(bits);
    }
  }
}

/** For whatever bits may lie ahead: the length of their first word with its signs, plus `ONE_ESCAPE` for each escape. */
function stepsOf({ counts, symbols, signed, largest }: SpectralCode): Uint8Array {
  const steps = new Uint8Array(1 << counts.length);
  const lengths = counts.flatMap((count, index) => new Array<number>(count).fill(index + 1));
  let from = 0;
  lengths.forEach((length, rank) => {
    let step = length;
    for (let rest = signed ? 0 : symbols[rank]; rest > 0; rest = Math.floor(rest / (largest + 1))) {
      const magnitude = rest % (largest + 1);
      if (magnitude > 0) step += magnitude === ESCAPE ? 1 + ONE_ESCAPE : 1;
    }
    steps.fill(step, from, (from += steps.length >> length));
  });
  return steps;
}

function skipEscape(bits: BitReader): void {
  let width = 4;
  while (bits.flag()) width++;
  bits.skip(width);
}

/** Temporal noise shaping. In HDC a long window always has one filter, and does not say so. */
export function skipNoiseShaping(bits: BitReader, { shape }: Windows): void {
  const [windows, lengthBits, orderBits] = shape === 'long' ? [1, 6, 5] : [8, 4, 3];
  for (let window = 0; window < windows; window++) {
    if (shape === 'short' && !bits.flag()) continue;
    const resolution = 3 + bits.read(1);
    bits.skip(lengthBits);
    const order = bits.read(orderBits);
    if (order === 0) continue;
    bits.skip(1);
    const compression = bits.read(1);
    bits.skip(order * (resolution - compression));
  }
}
