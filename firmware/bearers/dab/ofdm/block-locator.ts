import type { Arena } from '../../../dsp/arena.js';
import { Fft } from '../../../dsp/fft.js';
import { loadPlanesKernel, type PlanesKernel } from '../../../dsp/planes.js';
import { DAB_BANDWIDTH_HZ } from '../channels.js';
import { allocatePowers, CellMath } from './cell-math.js';

const BINS = 512;
const SPECTRA_AVERAGED = 64;
const MAX_CANDIDATES = 4;

/** Finds where in a wide recording a block of DAB's width might be. */
export class BlockLocator {
  private readonly fft: Fft;
  private readonly math: CellMath;
  private readonly planes: PlanesKernel;
  private readonly pairs: Int16Array;
  private readonly powers: Uint32Array;
  /** From the lowest frequency up. */
  private readonly spectrum = new Float64Array(BINS);
  private filled = 0;
  private spectra = 0;

  constructor(
    arena: Arena,
    private readonly rateHz: number,
  ) {
    this.fft = new Fft(arena, BINS);
    this.math = new CellMath(arena);
    this.planes = loadPlanesKernel(arena);
    this.pairs = arena.int16(2 * BINS);
    this.powers = allocatePowers(arena, BINS);
  }

  /** Once it has seen enough, returns centre frequencies, likeliest first, and starts afresh. */
  push(iq: Int16Array): number[] | undefined {
    const { pairs } = this;
    for (let at = 0; at < iq.length;) {
      const piece = iq.subarray(at, at + pairs.length - this.filled);
      pairs.set(piece, this.filled);
      at += piece.length;
      this.filled = (this.filled + piece.length) % pairs.length;
      if (this.filled === 0) this.addSpectrum();
      if (this.spectra === SPECTRA_AVERAGED) return this.takeCandidates();
    }
    return undefined;
  }

  private addSpectrum(): void {
    const { fft, powers, spectrum } = this;
    this.planes.split(this.pairs.byteOffset, fft.re.byteOffset, fft.im.byteOffset, BINS);
    const scale = 4 ** fft.forward();
    this.math.power(fft, powers);
    for (let bin = 0; bin < BINS; bin++) spectrum[bin ^ (BINS / 2)] += scale * powers[bin];
    this.spectra++;
  }

  /**
   * Adding up logarithms favours a span that is filled from edge to edge over one with a strong, narrow
   * signal in it.
   */
  private takeCandidates(): number[] {
    const levels = this.spectrum.map((power) => Math.log(power + 1));
    const width = Math.max(1, Math.round((BINS * DAB_BANDWIDTH_HZ) / this.rateHz));
    let spans = Array.from({ length: BINS - width + 1 }, (_, first) => ({
      hz: ((first + (width - 1) / 2 - BINS / 2) * this.rateHz) / BINS,
      score: levels.subarray(first, first + width).reduce((sum, level) => sum + level),
    })).sort((a, b) => b.score - a.score);
    const centres: number[] = [];
    while (spans.length > 0 && centres.length < MAX_CANDIDATES) {
      const [{ hz }] = spans;
      centres.push(hz);
      spans = spans.filter((span) => Math.abs(span.hz - hz) > DAB_BANDWIDTH_HZ);
    }
    this.spectrum.fill(0);
    this.spectra = 0;
    return centres;
  }
}
