import type { Arena } from '../../../dsp/arena.js';
import type { Comb } from './combs.js';
import type { Geometry } from './geometry.js';
import { allocateCells, type CellsKernel, loadCells } from './kernels.js';
import { clamp } from './maths.js';
import type { Row } from './pilot-history.js';

/** The level follows about this many pilots, and each carrier's share this many of its own. */
const PILOTS_REMEMBERED = 400;
const CARRIER_PILOTS_REMEMBERED = 40;
/** A symbol or a carrier that is this many standard deviations above the rest has noise of its own. */
const OUTLIER_DEVIATIONS = 3.5;
const NEIGHBOURS = 4;
/** The trust of a carrier with ordinary noise. */
export const USUAL_TRUST = 0.5;
const TALLY_UNIT = 64;
/** Cutting out a tone takes the signal there with it. This is the error against the signal's power, by distance. */
const CUT_ERRORS = [3, 0.05, 0.012, 0.004];

/** The noise of each cell, as the product of a level for its symbol and a share for its carrier. */
export class Noise {
  /** The noise power of an ordinary cell, bursts apart. */
  level = 0;
  /** For each carrier, twice over and in Q15: `USUAL_TRUST` over its share. */
  readonly trust: Int16Array;
  /** Whether the pilots of some carrier are too noisy to be used as they are. */
  disturbed = false;
  private readonly kernel: CellsKernel;
  private readonly residuals: Int32Array;
  private readonly tallies: Int32Array;
  private readonly counts: Float64Array;
  /** For each carrier of the grid: its own mean, and that of its surroundings. */
  private readonly own: Float64Array;
  private readonly local: Float64Array;
  private readonly shares: Float64Array;
  private pilots = 0;
  private carrierPilots = 2;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
  ) {
    const count = (geometry.carriers - 1) / geometry.gridStep + 1;
    this.kernel = loadCells(arena);
    this.trust = allocateCells(arena, geometry.carriers + 4 * geometry.gridStep).fill(USUAL_TRUST * 32768);
    this.residuals = arena.int32(count);
    this.tallies = arena.int32(count);
    this.counts = new Float64Array(geometry.period);
    this.own = new Float64Array(count).fill(1);
    this.local = new Float64Array(count).fill(1);
    this.shares = new Float64Array(geometry.carriers);
  }

  /** The level is measured afresh. */
  forgetLevel(): void {
    this.pilots = 0;
  }

  /** The noise power of a row's ordinary cells, from what the estimated channel leaves of its pilots. */
  measure(row: Row, { first, count }: Comb, channel: Int16Array): number {
    const { kernel, residuals, trust, geometry } = this;
    const { gridStep, period } = geometry;
    const mean = kernel.residuals(
      row.pilots.byteOffset,
      channel.byteOffset + 4 * first,
      trust.byteOffset + 4 * first,
      gridStep * period,
      count,
      residuals.byteOffset,
    );
    // Pilots have twice the power of other cells, and so their residuals half the noise.
    const measured = Math.max(1, (2 * mean) / USUAL_TRUST);
    if (row.missing > 0) return Math.max(measured, this.level);

    const limit = this.pilots === 0 ? measured : this.level * (1 + OUTLIER_DEVIATIONS / Math.sqrt(count));
    // A level that is far too high was learnt from a burst, or from another channel.
    if (measured < this.level * Math.exp(-OUTLIER_DEVIATIONS / Math.sqrt(count))) this.pilots /= 4;
    this.pilots = Math.min(this.pilots + count, PILOTS_REMEMBERED);
    this.level += ((Math.min(measured, 2 * limit) - this.level) * count) / this.pilots;
    const noise = measured > limit ? measured : this.level;
    kernel.tally(
      residuals.byteOffset,
      count,
      Math.ceil(Math.min(noise / 2, 2 ** 30)),
      this.tallies.byteOffset + (4 * first) / gridStep,
      period,
    );
    this.counts[first / gridStep]++;
    return noise;
  }

  /** Sets `trust` anew. `isCut` says where tones were cut out, and `signal` is the power of a cell. */
  update(isCut: (carrier: number) => boolean, signal: number): void {
    const { shares, trust } = this;
    this.learn();
    this.spread();
    for (let carrier = 0; carrier < shares.length; carrier++)
      if (isCut(carrier)) this.markCut(carrier, signal / (this.level || signal / 100));
    this.disturbed = false;
    for (let carrier = 0; carrier < shares.length; carrier++) {
      trust[2 * carrier] = trust[2 * carrier + 1] = Math.min(32767, (USUAL_TRUST * 32768) / shares[carrier]);
      if (shares[carrier] > 2.5 && carrier % this.geometry.gridStep === 0) this.disturbed = true;
    }
  }

  private learn(): void {
    const { own, local, tallies, counts } = this;
    const before = Math.min(this.carrierPilots, CARRIER_PILOTS_REMEMBERED);
    for (let cell = 0; cell < own.length; cell++) {
      // The pilots at the edges are boosted to twice the power again (ES 201 980 §8.4.4.2).
      const boost = cell < 2 || cell >= own.length - 2 ? 2 : 1;
      own[cell] = (before * own[cell] + (boost * tallies[cell]) / TALLY_UNIT) / (before + counts[cell % counts.length]);
    }
    for (let cell = 0; cell < own.length; cell++) {
      const from = clamp(cell - NEIGHBOURS, 0, own.length - 2 * NEIGHBOURS - 1);
      let sum = 0;
      for (let near = from; near <= from + 2 * NEIGHBOURS; near++) sum += Math.min(own[near], 3 * local[cell]);
      local[cell] = sum / (2 * NEIGHBOURS + 1) + 1e-3;
    }
    this.carrierPilots += counts[0];
    tallies.fill(0);
    counts.fill(0);
  }

  /** From the grid to every carrier, scaled so that the mean trust is the usual one. */
  private spread(): void {
    const { own, local, shares } = this;
    const { gridStep } = this.geometry;
    const outlier =
      1 + (1.3 * OUTLIER_DEVIATIONS) / Math.sqrt(Math.min(this.carrierPilots, 2 * CARRIER_PILOTS_REMEMBERED));
    const chance = (outlier - 1) / 6;
    let scale = 0;
    for (let cell = 0; cell < own.length; cell++) {
      // Noise is taken to be white, as far as chance can explain the rest.
      const smooth = local[cell] - clamp(local[cell] - 1, -chance, chance);
      shares[cell * gridStep] = own[cell] > outlier * local[cell] ? own[cell] : smooth;
      scale += 1 / shares[cell * gridStep] / own.length;
    }
    for (let cell = 0; cell < own.length; cell++) {
      own[cell] *= scale;
      local[cell] *= scale;
      const at = cell * gridStep;
      shares[at] *= scale;
      for (let back = 1; back < gridStep && cell > 0; back++)
        shares[at - back] = (shares[at] + shares[at - gridStep]) / 2;
    }
    // Mode D lacks the pilot that carrier 0 would have.
    if (this.geometry.mode === 'D') shares[-this.geometry.lowest] = Infinity;
  }

  private markCut(carrier: number, signalToNoise: number): void {
    const { shares } = this;
    const last = Math.min(carrier + CUT_ERRORS.length - 1, shares.length - 1);
    for (let near = Math.max(0, carrier - CUT_ERRORS.length + 1); near <= last; near++) {
      shares[near] = Math.max(shares[near], 1 + CUT_ERRORS[Math.abs(near - carrier)] * signalToNoise);
    }
  }
}
