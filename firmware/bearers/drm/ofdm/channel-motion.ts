import type { Arena } from '../../../dsp/arena.js';
import { dopplerSpectra, type DopplerSpectrum, LAGS } from './doppler.js';
import type { Geometry } from './geometry.js';
import { type CellsKernel, DIFFERENCE, loadCells, POWER, PRODUCT_IM, PRODUCT_RE } from './kernels.js';
import { clamp, TURN } from './maths.js';
import type { PilotHistory, Row } from './pilot-history.js';

const FRAMES_REMEMBERED = 12;
/** What is assumed until there is a fit, in cycles a period. Mode E is heard in cars. */
const [FIRST_SPREAD, FIRST_SPREAD_E] = [0.06, 0.16];
/** A change this many times the usual one is no fading, if it is also this large against the pilots' power. */
const JUMP_FACTOR = 5;
const LEAST_JUMP = 0.1;

/** How far the pilots turned in one period, on average. */
export interface Drift {
  /** In the middle of the band, and how much more in its upper half than in its lower; both in turns. */
  turns: number;
  tilt: number;
  /** From 0 in noise to 1 on a clean and steady channel. */
  coherence: number;
  /** That of the Doppler spectrum, by which fading alone can turn them. */
  spread: number;
}

/**
 * Compares each symbol's pilots with earlier ones on the same carriers: for drift, for fading, and for sudden jumps.
 */
export class ChannelMotion {
  /** The one that fits best. */
  doppler: DopplerSpectrum;
  private readonly kernel: CellsKernel;
  private readonly means: Int32Array;
  /** Sums since the last `update`: the product of each half of the band, and for each lag the difference and power. */
  private readonly products = new Float64Array(4);
  private readonly differences = new Float64Array(LAGS);
  private readonly powers = new Float64Array(LAGS);
  /** For each lag, the difference over the power in the long run, and the weight behind that. */
  private readonly changes = new Float64Array(LAGS);
  private readonly weights = new Float64Array(LAGS);
  private readonly candidates: readonly DopplerSpectrum[];
  /** The difference over one period, lately and in the long run. */
  private recent = 0;
  private usual = 0;
  private watched = 0;
  private segment = NaN;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly history: PilotHistory,
  ) {
    this.kernel = loadCells(arena);
    this.means = arena.int32(4);
    this.candidates = dopplerSpectra(geometry.mode);
    const first = geometry.mode === 'E' ? FIRST_SPREAD_E : FIRST_SPREAD;
    this.doppler = this.candidates[this.candidates.findIndex(({ spread }) => spread >= first)];
  }

  /** Takes in the newest row, unless it has jumped away from those before. */
  observe(row: Row): 'smooth' | 'jumped' {
    const { history, geometry, means, differences, powers } = this;
    const { count } = history.comb(row.symbol);
    for (let lag = 0; lag < LAGS && row.sound; lag++) {
      const earlier = history.related(row, row.symbol - (lag + 1) * geometry.period);
      if (!earlier) continue;
      const missing = row.missing + earlier.missing;
      this.compare(row, earlier, 0, count);
      if (lag === 0 && this.isJump(row, missing)) return 'jumped';
      const power = means[DIFFERENCE] / 2 + means[PRODUCT_RE];
      // A hole adds its share of the signal to the noise, and pilots have twice the power of that.
      differences[lag] += Math.max(0, means[DIFFERENCE] - (missing * power) / 2);
      powers[lag] += power;
      if (lag === 0) this.addProducts(row, earlier, count >> 1, count);
    }
    return 'smooth';
  }

  /**
   * Fits the Doppler spectrum anew, and returns the drift since the last call. `noise` is roughly that of a pilot,
   * against its power.
   */
  update(noise: number): Drift {
    const [lowRe, lowIm, highRe, highIm] = this.products;
    const coherence = Math.hypot(lowRe + highRe, lowIm + highIm) / (2 * this.powers[0]) || 0;
    for (let lag = 0; lag < LAGS; lag++) {
      if (this.powers[lag] <= 0 || coherence === 0) continue;
      this.weights[lag] += coherence ** 2 - this.weights[lag] / FRAMES_REMEMBERED;
      this.changes[lag] +=
        ((this.differences[lag] / this.powers[lag] - this.changes[lag]) * coherence ** 2) / this.weights[lag];
    }
    if (this.weights[2] > 0.6) this.fit(1 / (1 + 2 * noise));
    this.forgetDrift();
    return {
      turns: Math.atan2(lowIm + highIm, lowRe + highRe) / TURN,
      tilt: Math.atan2(highIm * lowRe - highRe * lowIm, highRe * lowRe + highIm * lowIm) / TURN,
      coherence,
      spread: this.doppler.spread,
    };
  }

  /** The pilots' power has been multiplied by this. */
  rescale(factor: number): void {
    this.recent *= factor;
    this.usual *= factor;
    for (const sums of [this.products, this.differences, this.powers])
      sums.forEach((sum, i) => (sums[i] = sum * factor));
  }

  forgetDrift(): void {
    this.products.fill(0);
    this.differences.fill(0);
    this.powers.fill(0);
  }

  private compare(row: Row, earlier: Row, first: number, count: number): void {
    this.kernel.compare(
      row.pilots.byteOffset + 4 * first,
      earlier.pilots.byteOffset + 4 * first,
      count,
      this.means.byteOffset,
    );
  }

  private isJump(row: Row, missing: number): boolean {
    const difference = this.means[DIFFERENCE];
    if (row.segment !== this.segment) this.watched = 0;
    this.segment = row.segment;
    const limit = Math.max(
      JUMP_FACTOR * Math.max(this.recent, this.usual),
      (LEAST_JUMP + 2 * missing) * this.means[POWER],
    );
    if (this.watched >= 4 && difference > limit) return true;
    this.watched++;
    this.recent += (difference - this.recent) / Math.min(this.watched, 4);
    this.usual += (difference - this.usual) / Math.min(this.watched, 40);
    return false;
  }

  private addProducts(row: Row, earlier: Row, half: number, count: number): void {
    for (let upper = 0; upper < 2; upper++) {
      this.compare(row, earlier, upper * (count - half), half);
      this.products[2 * upper] += this.means[PRODUCT_RE];
      this.products[2 * upper + 1] += this.means[PRODUCT_IM];
    }
  }

  /**
   * The change at a lag is 2 - 2·share·correlation, where `share` is the signal's part of the pilots' power.
   * Without a bound on that, very fast fading would pass for noise.
   */
  private fit(leastShare: number): void {
    const { changes, weights } = this;
    let least = Infinity;
    // A frame of mode E holds too few fades to be believed when it says that the car has stopped.
    const narrowest = this.geometry.mode === 'E' ? 0.9 * this.doppler.spread - 0.004 : 0;
    for (const candidate of this.candidates) {
      if (candidate.spread < narrowest) continue;
      let found = 0;
      let expected = 0;
      let total = 0;
      for (let lag = 0; lag < LAGS; lag++) {
        const weight = Math.min(1, weights[lag]) / (changes[lag] ** 2 + 1e-9);
        const measured = 1 - changes[lag] / 2;
        found += weight * measured * candidate.correlations[lag];
        expected += weight * candidate.correlations[lag] ** 2;
        total += weight * measured ** 2;
      }
      const share = clamp(found / expected, leastShare, 1);
      const error = total - 2 * share * found + share * share * expected;
      if (error >= least) continue;
      least = error;
      this.doppler = candidate;
    }
  }
}
