import type { Arena } from '../../../dsp/arena.js';
import type { DopplerSpectrum } from './doppler.js';
import type { Geometry } from './geometry.js';
import { type CellsKernel, loadCells } from './kernels.js';
import { NormalEquations } from './normal-equations.js';
import { type PilotHistory, PILOTS_HELD, type Row } from './pilot-history.js';

const WEIGHT_UNIT = 8192;

/** The weights for one distance to the newest pilot, and one choice (a bit for each) of the pilots that can be used. */
interface Design {
  usable: number;
  weights: Int32Array;
  error: number;
  noiseGain: number;
}

/** The first Wiener filter: follows each pilot-bearing carrier through time, and so fills a grid for every symbol. */
export class TimeFilter {
  /**
   * The mean square error of the last grid, against the channel's power, once the second filter has taken noise off.
   */
  error = 0;
  /** The share of the pilots' noise that gets through. */
  noiseGain = 1;
  private readonly kernel: CellsKernel;
  private readonly taps: Int32Array;
  private readonly designs: Design[];
  private readonly equations = new NormalEquations(PILOTS_HELD);
  private readonly chosen = new Int32Array(PILOTS_HELD);
  /** By distance in symbols. */
  private readonly correlations: Float64Array;
  private noise = 1;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly history: PilotHistory,
  ) {
    this.kernel = loadCells(arena);
    this.correlations = new Float64Array(PILOTS_HELD * geometry.period);
    this.taps = arena.int32(2 * PILOTS_HELD);
    this.designs = Array.from({ length: geometry.period }, () => ({
      usable: -1,
      weights: new Int32Array(PILOTS_HELD),
      error: 1,
      noiseGain: 1,
    }));
  }

  /** `noise` is against the channel's power. */
  adapt({ shape, spread }: DopplerSpectrum, noise: number): void {
    const { correlations, geometry } = this;
    for (let symbols = 0; symbols < correlations.length; symbols++)
      correlations[symbols] = shape((spread * symbols) / geometry.period);
    this.noise = noise;
    for (const design of this.designs) design.usable = -1;
  }

  interpolate(row: Row, grid: Int16Array): void {
    const { history, taps, geometry } = this;
    const { period, lookahead, gridStep } = geometry;
    this.error = this.noiseGain = 0;
    for (let phase = 0; phase < period; phase++) {
      const newest = row.symbol + lookahead - phase;
      let usable = 0;
      let count = 0;
      for (let tap = 0; tap < PILOTS_HELD; tap++) {
        const source = history.related(row, newest - tap * period);
        if (!source) continue;
        usable |= 1 << tap;
        taps[2 * count++] = source.pilots.byteOffset;
      }
      const design = this.designs[phase];
      if (design.usable !== usable) this.design(design, usable, (lookahead - phase) / period);
      for (let tap = 0; tap < count; tap++) taps[2 * tap + 1] = design.weights[tap];
      const comb = history.comb(newest);
      this.kernel.blend(taps.byteOffset, count, comb.count, grid.byteOffset + (4 * comb.first) / gridStep, period);
      this.error += design.error / period;
      this.noiseGain += design.noiseGain / period;
    }
  }

  private design(design: Design, usable: number, periodsAhead: number): void {
    const { equations, chosen } = this;
    let count = 0;
    for (let tap = 0; tap < PILOTS_HELD; tap++) if (usable & (1 << tap)) chosen[count++] = tap;
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < row; column++)
        equations.set(row, column, this.correlation(chosen[row] - chosen[column]), 0);
      equations.set(row, row, 1 + this.noise, 0);
      equations.re[row] = this.correlation(periodsAhead - chosen[row]);
    }
    equations.factor(count);
    equations.solve();
    design.usable = usable;
    design.error = Math.max(0, 1 - equations.explained);
    design.noiseGain = 0;
    for (let tap = 0; tap < count; tap++) {
      design.weights[tap] = Math.round(WEIGHT_UNIT * equations.re[tap]);
      design.noiseGain += equations.re[tap] ** 2;
    }
  }

  private correlation(periods: number): number {
    return this.correlations[Math.round(Math.abs(periods) * this.geometry.period)];
  }
}
