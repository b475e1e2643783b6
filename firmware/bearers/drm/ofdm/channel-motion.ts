import type { Arena } from '../../../dsp/arena.js';
import type { Geometry } from './geometry.js';
import { type CellsKernel, DIFFERENCE, loadCells, POWER, PRODUCT_IM, PRODUCT_RE } from './kernels.js';
import { TURN } from './maths.js';
import type { PilotHistory, Row } from './pilot-history.js';

/** The Doppler spread is fitted to the change of the pilots over this many of their periods. */
const LAGS = 4;
const FRAMES_REMEMBERED = 10;
/** The spreads that are tried, as standard deviations in cycles a period. */
const SPREADS = Array.from({ length: 28 }, (_, step) => 0.002 * 1.2 ** step);
const FIRST_SPREAD = 0.06;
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
}

/** The correlation of a channel with itself some periods later, for a Gaussian Doppler spectrum (ES 201 980 B.3). */
export const timeCorrelation = (spread: number, periods: number): number =>
  Math.exp(-0.5 * (TURN * spread * periods) ** 2);

/** Compares each symbol's pilots with earlier ones on the same carriers: for drift, for fading, and for sudden jumps. */
export class ChannelMotion {
  /** The standard deviation of the Doppler spectrum, in cycles a period. */
  spread = FIRST_SPREAD;
  private readonly kernel: CellsKernel;
  private readonly means: Int32Array;
  /** Sums since the last `update`: the product of each half of the band, and for each lag the difference and power. */
  private readonly products = new Float64Array(4);
  private readonly differences = new Float64Array(LAGS);
  private readonly powers = new Float64Array(LAGS);
  /** For each lag, the difference over the power in the long run, and the weight behind that. */
  private readonly changes = new Float64Array(LAGS);
  private readonly weights = new Float64Array(LAGS);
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
  }

  /** Takes in the newest row, unless it has jumped away from those before. */
  observe(row: Row): 'smooth' | 'jumped' {
    const { history, geometry, means, differences, powers } = this;
    const { count } = history.comb(row.symbol);
    for (let lag = 0; lag < LAGS && row.sound && row.missing === 0; lag++) {
      const earlier = history.related(row, row.symbol - (lag + 1) * geometry.period);
      if (!earlier || earlier.missing > 0) continue;
      this.compare(row, earlier, 0, count);
      if (lag === 0 && this.isJump(row)) return 'jumped';
      const unit = 4 ** row.scale;
      differences[lag] += means[DIFFERENCE] * unit;
      powers[lag] += (means[DIFFERENCE] / 2 + means[PRODUCT_RE]) * unit;
      if (lag === 0) this.addProducts(row, earlier, count >> 1, count);
    }
    return 'smooth';
  }

  /** Fits the spread anew, and returns the drift since the last call. */
  update(): Drift {
    const [lowRe, lowIm, highRe, highIm] = this.products;
    const coherence = Math.hypot(lowRe + highRe, lowIm + highIm) / (2 * this.powers[0]) || 0;
    for (let lag = 0; lag < LAGS; lag++) {
      if (this.powers[lag] <= 0 || coherence === 0) continue;
      this.weights[lag] += coherence ** 2 - this.weights[lag] / FRAMES_REMEMBERED;
      this.changes[lag] +=
        ((this.differences[lag] / this.powers[lag] - this.changes[lag]) * coherence ** 2) / this.weights[lag];
    }
    if (this.weights[2] > 0) this.spread = this.fitSpread();
    this.forgetDrift();
    return {
      turns: Math.atan2(lowIm + highIm, lowRe + highRe) / TURN,
      tilt: Math.atan2(highIm * lowRe - highRe * lowIm, highRe * lowRe + highIm * lowIm) / TURN,
      coherence,
    };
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

  private isJump(row: Row): boolean {
    const difference = this.means[DIFFERENCE];
    if (row.segment !== this.segment) this.watched = 0;
    this.segment = row.segment;
    const limit = Math.max(JUMP_FACTOR * Math.max(this.recent, this.usual), LEAST_JUMP * this.means[POWER]);
    if (this.watched >= 4 && difference > limit) return true;
    this.watched++;
    this.recent += (difference - this.recent) / Math.min(this.watched, 4);
    this.usual += (difference - this.usual) / Math.min(this.watched, 40);
    return false;
  }

  private addProducts(row: Row, earlier: Row, half: number, count: number): void {
    for (let upper = 0; upper < 2; upper++) {
      this.compare(row, earlier, upper * (count - half), half);
      this.products[2 * upper] += this.means[PRODUCT_RE] * 4 ** row.scale;
      this.products[2 * upper + 1] += this.means[PRODUCT_IM] * 4 ** row.scale;
    }
  }

  /** The change at a lag is 2 - 2·share·correlation, where `share` is the signal's part of the pilots' power. */
  private fitSpread(): number {
    let best = this.spread;
    let least = Infinity;
    for (const spread of SPREADS) {
      let [found, expected, total] = [0, 0, 0];
      for (let lag = 0; lag < LAGS; lag++) {
        const weight = Math.min(1, this.weights[lag]) / (this.changes[lag] ** 2 + 1e-9);
        const measured = 1 - this.changes[lag] / 2;
        const model = timeCorrelation(spread, lag + 1);
        found += weight * measured * model;
        expected += weight * model * model;
        total += weight * measured * measured;
      }
      const share = Math.min(1, found / expected);
      const error = total - 2 * share * found + share * share * expected;
      if (error < least) [best, least] = [spread, error];
    }
    return best;
  }
}
