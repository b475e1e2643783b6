import type { Arena } from '../../../dsp/arena.js';
import { allocateCombs, type Comb, REFERENCE_UNIT } from './combs.js';
import type { Geometry } from './geometry.js';
import { allocateCells, type CellsKernel, loadCells } from './kernels.js';
import { modulo } from './maths.js';

/** How many pilots of one carrier are kept. */
export const PILOTS_HELD = 10;
/** Pilots are believed as long as less than this share of their symbol is missing. */
export const MOST_MISSING = 0.08;
/** A burst of noise spans at most so many rows, and makes them at least this much stronger. */
const BURST_ROWS = 3;
const BURST_FACTOR = 3;

/** A symbol that has been read. */
export interface Row {
  symbol: number;
  /** When its useful part starts, and the span that was read. */
  seconds: number;
  fromSeconds: number;
  toSeconds: number;
  /** The channel is smooth within a segment, and says nothing about that of another. */
  segment: number;
  /** The share of its samples that are missing. */
  missing: number;
  /** The mean power of its cells. */
  power: number;
  /** Whether its pilots can be believed. */
  sound: boolean;
  readonly cells: Int16Array;
  /** The channel, as each gain reference saw it. */
  readonly pilots: Int16Array;
}

/** The last symbols, by number. */
export class PilotHistory {
  private readonly kernel: CellsKernel;
  private readonly combs: Comb[];
  private readonly rows: Row[];
  private readonly stride: number;
  private readonly tap: Int32Array;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
  ) {
    this.kernel = loadCells(arena);
    this.tap = arena.int32(2);
    this.combs = allocateCombs(arena, geometry);
    this.stride = geometry.gridStep * geometry.period;
    this.rows = Array.from({ length: (PILOTS_HELD + 1) * geometry.period }, () => ({
      symbol: NaN,
      seconds: 0,
      fromSeconds: 0,
      toSeconds: 0,
      segment: 0,
      missing: 0,
      power: 0,
      sound: false,
      cells: allocateCells(arena, geometry.carriers),
      pilots: allocateCells(arena, Math.ceil(geometry.carriers / this.stride)),
    }));
  }

  /** The place of a symbol, which may still hold an older one. */
  row(symbol: number): Row {
    return this.rows[modulo(symbol, this.rows.length)];
  }

  clear(): void {
    for (const row of this.rows) row.symbol = NaN;
  }

  /** Multiplies all that it holds by 2^`shift`, which is at most 2. */
  rescale(shift: number): void {
    const { kernel, tap } = this;
    for (const row of this.rows) row.power *= 4 ** shift;
    for (const values of this.rows.flatMap(({ cells, pilots }) => [cells, pilots])) {
      tap.set([values.byteOffset, REFERENCE_UNIT * 2 ** shift]);
      kernel.blend(tap.byteOffset, 1, values.length / 2, values.byteOffset, 1);
    }
  }

  comb(symbol: number): Comb {
    return this.combs[modulo(symbol, this.geometry.symbolsPerFrame)];
  }

  /** A symbol whose pilots tell of the channel that `row` went through, if it is one. */
  related(row: Row, symbol: number): Row | undefined {
    const other = this.row(symbol);
    return other.symbol === symbol && other.sound && other.segment === row.segment ? other : undefined;
  }

  /** Disbelieves the pilots of a row that is far stronger than the rows on both sides of it, up to `newest`. */
  rejectBursts(newest: number): void {
    const row = this.row(newest - BURST_ROWS);
    const earliest = newest - 2 * BURST_ROWS;
    const before = this.row(earliest).symbol === earliest ? this.leastPower(earliest) : 0;
    if (row.power > BURST_FACTOR * Math.max(before, this.leastPower(newest - BURST_ROWS + 1))) row.sound = false;
  }

  /** Fills in the pilots of a row from its cells. */
  extractPilots({ symbol, cells, pilots }: Row): void {
    const { first, count, references } = this.comb(symbol);
    this.kernel.strip(cells.byteOffset + 4 * first, this.stride, references.byteOffset, count, pilots.byteOffset);
  }

  /** Of the whole rows among `BURST_ROWS` from this one. */
  private leastPower(first: number): number {
    let least = Infinity;
    for (let symbol = first; symbol < first + BURST_ROWS; symbol++) {
      const row = this.row(symbol);
      if (row.symbol === symbol && row.missing < MOST_MISSING) least = Math.min(least, row.power);
    }
    return least;
  }
}
