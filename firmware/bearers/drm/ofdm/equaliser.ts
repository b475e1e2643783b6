import type { Arena } from '../../../dsp/arena.js';
import { CELL_UNIT } from '../coding/soft-cells.js';
import type { Baseband } from './baseband.js';
import { DelayProfile } from './delay-profile.js';
import type { DopplerSpectrum } from './doppler.js';
import { FrequencyFilter } from './frequency-filter.js';
import type { Geometry } from './geometry.js';
import { HoleFiller } from './hole-filler.js';
import { allocateCells, type CellsKernel, loadCells, POWER } from './kernels.js';
import { clamp } from './maths.js';
import { Noise, USUAL_TRUST } from './noise.js';
import type { PilotHistory, Row } from './pilot-history.js';
import { TimeFilter } from './time-filter.js';

/** No cell is believed more than at this signal-to-noise ratio, which keeps soft cells in range. */
const BEST_RATIO = 1000;
/** A row that lacks more of its samples than this is erased. */
const MOST_MISSING = 0.4;
/** Larger holes than this are beyond the pilots. The channel's estimate suffers from holes too, by about this much. */
const MOST_FILLED = 0.15;
const FILLING_NOISE = 0.004;
/** The frequency filter is designed anew after so long, and at first more often. */
const SECONDS_PER_DESIGN = 1.6;

/** Estimates the channel and the noise of every cell from the pilots around it, and weighs the cell by them. */
export class Equaliser {
  readonly profile: DelayProfile;
  /** The power of a cell, and of the noise on it, lately. */
  signal = 0;
  noisePower = 0;
  private readonly kernel: CellsKernel;
  private readonly time: TimeFilter;
  private readonly frequency: FrequencyFilter;
  private readonly noise: Noise;
  private holeFiller?: HoleFiller;
  private readonly gridCount: number;
  private readonly grid: Int16Array;
  private readonly mended: Int16Array;
  private readonly channel: Int16Array;
  private readonly means: Int32Array;
  /** Rows since the echoes were last forgotten, and the count at which the frequency filter is next designed. */
  private rows = 0;
  private designAt = 0;

  constructor(
    private readonly arena: Arena,
    private readonly geometry: Geometry,
    private readonly history: PilotHistory,
    private readonly baseband: Baseband,
  ) {
    const { carriers, gridStep, period } = geometry;
    this.kernel = loadCells(arena);
    this.gridCount = (carriers - 1) / gridStep + 1;
    const grid = { count: this.gridCount, step: gridStep, spacingHz: geometry.spacingHz };
    this.time = new TimeFilter(arena, geometry, history);
    this.profile = new DelayProfile(arena, grid, geometry.guardSeconds);
    this.frequency = new FrequencyFilter(arena, grid);
    this.noise = new Noise(arena, geometry);
    this.grid = allocateCells(arena, this.gridCount + 2 * period);
    this.mended = allocateCells(arena, this.gridCount);
    this.channel = allocateCells(arena, carriers + 4 * gridStep);
    this.means = arena.int32(4);
  }

  /** The noise of a pilot against its power, judged by the delays without echoes, and so whatever the fading. */
  get pilotNoise(): number {
    return this.profile.grids > 0 ? this.profile.noise / (this.time.noiseGain + 0.01) : 0.2;
  }

  /** The power of all cells has been multiplied by this. */
  rescale(factor: number): void {
    this.signal *= factor;
    this.noisePower *= factor;
    this.noise.level *= factor;
    this.profile.rescale(factor);
  }

  /** Starts on another channel. */
  restart(): void {
    this.profile.reset();
    this.noise.forgetLevel();
    this.rows = this.designAt = 0;
  }

  /** Writes the soft cells of a row. `referenceHz` lies in the baseband. */
  equalise(row: Row, doppler: DopplerSpectrum, referenceHz: number, soft: Int32Array): void {
    if (row.missing > MOST_MISSING) return void soft.fill(0);
    if (this.rows % this.geometry.symbolsPerFrame === 0) this.adapt(row, doppler, referenceHz);
    this.estimateChannel(row);

    const { kernel, channel, means, geometry } = this;
    kernel.compare(channel.byteOffset, channel.byteOffset, geometry.carriers, means.byteOffset);
    const power = means[POWER];
    const missing = row.missing > 0 ? row.missing * this.fillHoles(row, power) : 0;
    const measured = this.noise.measure(row, this.history.comb(row.symbol), channel);
    const remembered = Math.min(++this.rows, geometry.symbolsPerFrame);
    this.signal += (power - this.signal) / remembered;
    this.noisePower += (measured - this.noisePower) / remembered;
    const known = this.noise.level + missing * power;
    const noise = Math.max(measured, known, power / BEST_RATIO) + this.time.error * this.signal;
    weigh(kernel, row.cells, channel, this.noise.trust, geometry.carriers, noise, soft);
  }

  private adapt(row: Row, doppler: DopplerSpectrum, referenceHz: number): void {
    const { geometry, noise, baseband } = this;
    const { lowest, spacingHz, symbolSeconds } = geometry;
    const pilotNoise = this.rows > 0 ? noise.level / 2 / (this.signal + 1) : 0.02;
    // What counts is the noise that the frequency filter will leave.
    this.time.adapt(doppler, clamp(pilotNoise * Math.min(this.frequency.noiseGain + 0.03, 0.5), 1e-4, 1));
    noise.update((carrier) => {
      const hz = referenceHz + (lowest + carrier) * spacingHz;
      return baseband.hadTone(hz - 0.4 * spacingHz, hz + 0.4 * spacingHz, row.seconds - 4 * symbolSeconds);
    }, this.signal + 1);
  }

  private estimateChannel(row: Row): void {
    const { grid, mended, channel, profile, frequency, geometry } = this;
    const mending = this.noise.disturbed && this.rows > 0;
    this.time.interpolate(row, grid);
    if (mending) this.mend();
    if (this.rows % geometry.period === 0) profile.add(mending ? mended : grid);
    if (this.rows >= this.designAt) {
      profile.update();
      frequency.adapt(profile);
      this.designAt =
        this.rows +
        clamp(
          2 * this.rows,
          2 * geometry.period,
          Math.min(SECONDS_PER_DESIGN / geometry.symbolSeconds, 8 * geometry.symbolsPerFrame),
        );
    }
    frequency.apply(mending ? mended : grid, channel);
    if (!this.noise.disturbed) return;
    this.mend();
    frequency.apply(mended, channel);
  }

  /** Returns the share of their error that is left. Mode E has too few pilots for the tape's coarse blocks. */
  private fillHoles(row: Row, power: number): number {
    const { geometry, history, noise } = this;
    if (geometry.mode === 'E' || row.missing > MOST_FILLED || noise.level === 0) return 1;
    this.holeFiller ??= new HoleFiller(this.arena, geometry, this.baseband.input);
    const left = this.holeFiller.fill(
      row,
      history.comb(row.symbol),
      this.channel,
      noise.level / (power + 1) + FILLING_NOISE,
    );
    history.extractPilots(row);
    return left;
  }

  /** Where the pilots are drowned, the last estimate stands in for them, so that they do not spoil their neighbours. */
  private mend(): void {
    const { grid, channel, noise, mended } = this;
    this.kernel.mend(
      grid.byteOffset,
      channel.byteOffset,
      noise.trust.byteOffset,
      this.geometry.gridStep,
      this.gridCount,
      mended.byteOffset,
    );
  }
}

/** Makes soft cells. `noise` is the noise power of a cell with the usual trust. */
export function weigh(
  kernel: CellsKernel,
  cells: Int16Array,
  channel: Int16Array,
  trust: Int16Array,
  count: number,
  noise: number,
  soft: Int32Array,
): void {
  const gain = CELL_UNIT / USUAL_TRUST / Math.max(noise, CELL_UNIT / USUAL_TRUST);
  const shift = Math.floor(-Math.log2(gain));
  kernel.weigh(
    cells.byteOffset,
    channel.byteOffset,
    trust.byteOffset,
    count,
    Math.round(32767 * gain * 2 ** shift),
    shift,
    soft.byteOffset,
  );
}
