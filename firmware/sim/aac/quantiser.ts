import { SCALE_FACTOR_CODE, codeWords } from '../../audio/aac/huffman.js';
import { tightestBooks, type Codebook } from './codebooks.js';
import { LINES } from './mdct.js';

export const SCALE_FACTOR_WORDS = codeWords(SCALE_FACTOR_CODE);
export const NO_DIFFERENCE = 60;
/** At this scale factor a step is 1; every four more double it. */
const UNIT_SCALE_FACTOR = 100;
const LARGEST_VALUE = 8191;
/** The rounding that leaves the least error under the 3/4 power law. */
const ROUNDING = 0.4054;
/** A section's codebook and length: the price of changing books. */
const SECTION_BITS = 10;
/** Scale factors by which a band may be finer than the loudest. */
const MAX_REFINEMENT = 24;

const GAINS = new Float32Array(256).map((_, scaleFactor) => 2 ** ((-3 / 16) * (scaleFactor - UNIT_SCALE_FACTOR)));

export interface Band {
  readonly from: number;
  readonly to: number;
  /** Absent if the band is silent. */
  book?: Codebook;
  scaleFactor: number;
}

/** Quantises one channel's spectrum as coarsely as it is asked to. */
export class Quantiser {
  readonly spectrum = new Float32Array(LINES);
  readonly values = new Int16Array(LINES);
  readonly bands: Band[];
  /** Bands from this one on are silent. */
  usedBands = 0;
  /** Magnitudes to the power of 3/4. */
  private readonly compressed = new Float32Array(LINES);
  private readonly peaks: Float32Array;
  private readonly refinements: Uint8Array;

  constructor(edges: number[]) {
    this.bands = edges.slice(1).map((to, band) => ({ from: edges[band], to, book: undefined, scaleFactor: 0 }));
    this.peaks = new Float32Array(this.bands.length);
    this.refinements = new Uint8Array(this.bands.length);
  }

  /**
   * Prepares for a new `spectrum`. Loud bands mask more noise, and the power law already gives them some more; quiet
   * bands get a finer step as well. Returns the least coarseness at which every value fits the syntax.
   */
  analyse(): number {
    const { spectrum, compressed, peaks } = this;
    this.bands.forEach(({ from, to }, band) => {
      let peak = 0;
      for (let line = from; line < to; line++) {
        const magnitude = Math.abs(spectrum[line]);
        compressed[line] = Math.sqrt(magnitude * Math.sqrt(magnitude));
        if (compressed[line] > peak) peak = compressed[line];
      }
      peaks[band] = peak;
    });
    const loudest = Math.max(1, ...peaks);
    // In twos, so that neighbours often agree, which costs only one bit.
    peaks.forEach((peak, band) => {
      this.refinements[band] = Math.min(MAX_REFINEMENT, 2 * Math.floor(Math.log2(loudest / peak) / 1.5));
    });
    return Math.max(
      UNIT_SCALE_FACTOR,
      GAINS.findIndex((gain) => loudest * gain < LARGEST_VALUE),
    );
  }

  /** `coarseness` is the scale factor of the loudest band. Returns roughly how many bits the channel now takes. */
  quantise(coarseness: number): number {
    let bits = 0;
    let sounding: Band | undefined;
    this.usedBands = 0;
    for (let index = 0; index < this.bands.length; index++) {
      const band = this.bands[index];
      band.scaleFactor = coarseness - this.refinements[index];
      band.book = undefined;
      const largest = Math.floor(this.peaks[index] * GAINS[band.scaleFactor] + ROUNDING);
      if (largest === 0) continue;
      this.round(band);
      bits += this.chooseBook(band, largest, index > 0 ? this.bands[index - 1].book : undefined);
      bits += SCALE_FACTOR_WORDS.lengths[band.scaleFactor - (sounding ?? band).scaleFactor + NO_DIFFERENCE];
      if (this.usedBands < index) bits += SECTION_BITS;
      this.usedBands = index + 1;
      sounding = band;
    }
    return bits;
  }

  private round({ from, to, scaleFactor }: Band): void {
    const { spectrum, compressed, values } = this;
    const gain = GAINS[scaleFactor];
    for (let line = from; line < to; line++) {
      const magnitude = (compressed[line] * gain + ROUNDING) | 0;
      values[line] = spectrum[line] < 0 ? -magnitude : magnitude;
    }
  }

  /** Stays with the book of the band below unless a change pays for its section. Returns the bits. */
  private chooseBook(band: Band, largest: number, below: Codebook | undefined): number {
    let least = Infinity;
    if (below?.holds(largest)) {
      least = below.count(this.values, band.from, band.to);
      band.book = below;
    }
    for (const book of tightestBooks(largest)) {
      const bits = book === below ? least : SECTION_BITS + book.count(this.values, band.from, band.to);
      if (bits >= least) continue;
      least = bits;
      band.book = book;
    }
    return least;
  }
}
