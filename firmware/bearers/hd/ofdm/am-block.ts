import { toDb } from '../../../dsp/analogue/measures.js';
import { allocatePlanes, type Planes, toQ15 } from '../../../dsp/planes.js';
import { FIRST_SUBCARRIER, type Group, groupsOf, MA1, SIDE_COLUMNS } from '../coding/am-channels.js';
import { times } from '../coding/logical-channel.js';
import type { Control } from '../control.js';
import { amLayoutOf } from '../modes.js';
import { AM, BLOCK_PLACES, BLOCK_SYMBOLS } from '../waveforms.js';
import {
  columnOf,
  type Complex,
  conjugate,
  type Estimate,
  powerOf,
  product,
  readTraining,
  slopeOf,
  smooth,
  turnsFor,
} from './am-training.js';
import type { Bench, BlockReader, Measurement } from './band.js';
import { type CellsKernel, loadCells, pointers } from './kernels.js';
import type { SymbolReader } from './symbol-reader.js';

const ROW_CELLS = 2 * SIDE_COLUMNS;
/** The level that the carrier would have among the cells, which puts primary points about 2000 apart. */
const CARRIER_LEVEL = { hybrid: 200_000, allDigital: 36_000 };
/** The last subcarrier that lies under a host of 5 kHz, and of 8 kHz. */
const HOST_REACH = [27, 46];
/** The distance between neighbouring points that the demapper expects, by the bits of an axis. */
const DISTANCE = { 1: 128, 2: 128, 3: 64 };
/** A soft bit is its log-likelihood ratio times this, until the nearest points give `SURE_SOFT`. */
const SOFT_PER_NAT = 6;
const SURE_SOFT = 30;
const NOISE_MEMORY = 0.6;
/** The mean power of 64-QAM whose points are 1 apart. */
const PRIMARY_POWER = 10.5;

/** Takes the phase of every AM symbol from the carrier, and the rest of the channel from the training cells. */
export class AmBlock implements BlockReader {
  readonly soft: Int8Array;
  private readonly symbols: SymbolReader;
  private readonly kernel: CellsKernel;
  private readonly cells: Planes;
  private readonly bins: Int16Array;
  private readonly paired: Int16Array;
  private readonly gains: Planes;
  private readonly weights: Int16Array;
  private readonly bits = new Float64Array(BLOCK_SYMBOLS);
  /** By column, as a share of the squared distance between points. */
  private readonly noise = new Float64Array(ROW_CELLS);
  /** As it is in the input. */
  private readonly carrier: Complex = { re: 0, im: 0 };
  /** Over the block so far: the carrier's magnitude, and its turn from symbol to symbol. */
  private readonly sums = { magnitude: 0, re: 0, im: 0 };
  private gain?: number;
  private primary: Group[] = [];

  constructor({ arena, symbols }: Bench) {
    this.symbols = symbols;
    this.kernel = loadCells(arena);
    this.soft = arena.int8(BLOCK_PLACES);
    this.cells = allocatePlanes(arena, BLOCK_SYMBOLS * ROW_CELLS);
    this.gains = allocatePlanes(arena, ROW_CELLS);
    this.weights = arena.int16(ROW_CELLS);
    this.paired = arena.int16(SIDE_COLUMNS);
    this.bins = arena.int16(ROW_CELLS);
    const upper = times(SIDE_COLUMNS, (column) => FIRST_SUBCARRIER + column);
    this.bins.set([...upper, ...upper.map((bin) => AM.size - bin)]);
  }

  reset(): void {
    this.gain = undefined;
    this.carrier.re = this.carrier.im = 0;
    this.noise.fill(0);
  }

  read(row: number): boolean {
    const { symbols, carrier, sums } = this;
    if (!symbols.read(carrier.re, carrier.im)) return false;
    const { fft, scale, windowSum } = symbols;
    const re = carrier.re + (scale * fft.re[0]) / windowSum;
    const im = carrier.im + (scale * fft.im[0]) / windowSum;
    const magnitude = Math.sqrt(re * re + im * im + 1e-6);
    if (row === 0) sums.magnitude = sums.re = sums.im = 0;
    sums.magnitude += magnitude;
    sums.re += re * carrier.re + im * carrier.im;
    sums.im += im * carrier.re - re * carrier.im;
    carrier.re = re;
    carrier.im = im;

    this.gain ??= CARRIER_LEVEL.allDigital / (AM.size * magnitude);
    symbols.pick(this.bins, (this.gain * re) / magnitude, (-this.gain * im) / magnitude, this.cells, row);
    // The two references are at right angles to the carrier, where the host has nothing.
    const last = AM.size - 1;
    this.bits[row] = (scale * ((fft.im[1] + fft.im[last]) * re - (fft.re[1] + fft.re[last]) * im)) / magnitude;
    return true;
  }

  controlBits(): Float64Array[] {
    return [this.bits, this.bits.map((bit) => -bit)];
  }

  /** The carrier leaves no doubt. */
  slipHz(): number {
    return 0;
  }

  demap(control: Control): Measurement {
    const { cells, sums } = this;
    const layout = amLayoutOf(control.mode) ?? MA1;
    const hybrid = layout === MA1;
    this.paired.fill(0).fill(-1, 0, hybrid ? HOST_REACH[control.options & 1] + 1 - FIRST_SUBCARRIER : 0);
    this.kernel.reflect(...pointers(cells), this.paired.byteOffset);

    const groups = groupsOf(layout);
    const raw = groups.map((group) => readTraining(cells, group));
    const slope = slopeOf(raw);
    const turns = turnsFor(slope);
    const estimates = groups.map((group, at) => smooth(raw[at], group, turns));
    groups.forEach((group, at) => estimates[at].forEach((estimate, index) => this.equalise(group, index, estimate)));
    this.kernel.demapQam(...pointers(cells), ...pointers(this.gains), this.weights.byteOffset, this.soft.byteOffset);

    this.primary = layout.primary;
    this.gain = (CARRIER_LEVEL[hybrid ? 'hybrid' : 'allDigital'] * BLOCK_SYMBOLS) / (AM.size * sums.magnitude);
    return {
      lateFrames: (-slope * AM.size) / (2 * Math.PI),
      errorHz: (Math.atan2(sums.im, sums.re) * AM.rateHz) / (2 * Math.PI * AM.symbolFrames),
      merDb: [merDb(estimates[0]), merDb(estimates[1])],
    };
  }

  constellation(): number[] {
    const { cells, gains } = this;
    const scale = 1 / (32_768 * DISTANCE[3] * Math.sqrt(PRIMARY_POWER));
    const columns = this.primary.flatMap((group) => times(group.count, (index) => columnOf(group, index)));
    return times(8, (row) =>
      columns.flatMap((column) => {
        const cell = { re: cells.re[row * ROW_CELLS + column], im: cells.im[row * ROW_CELLS + column] };
        const { re, im } = product(cell, { re: gains.re[column], im: gains.im[column] });
        return [scale * re, scale * im];
      }),
    ).flat();
  }

  private equalise(group: Group, index: number, estimate: Estimate): void {
    const column = columnOf(group, index);
    const distance = DISTANCE[group.axisBits];
    const power = Math.max(distance * distance, powerOf(estimate));
    const gain = conjugate(estimate, distance / power);
    this.gains.re[column] = toQ15(gain.re);
    this.gains.im[column] = toQ15(gain.im);

    const now = estimate.noise / power;
    const earlier = this.noise[column];
    const noise = (this.noise[column] =
      now > 3 * earlier ? now : now + NOISE_MEMORY * (Math.min(earlier, 4 * now) - now));
    // Both cells of a pair hold the same value, and the decoder adds them.
    const share = this.paired[column % SIDE_COLUMNS] ? 0.5 : 1;
    this.weights[column] = toQ15((share * 2 * Math.min(SURE_SOFT, SOFT_PER_NAT / noise)) / distance);
  }
}

function merDb(estimates: Estimate[]): number {
  const total = (of: (estimate: Estimate) => number): number => estimates.reduce((sum, each) => sum + of(each), 1);
  return toDb((PRIMARY_POWER * total(powerOf)) / total(({ noise }) => noise));
}
