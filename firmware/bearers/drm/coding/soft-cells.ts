import type { Arena } from '../../../dsp/arena.js';
import { modulo } from '../ofdm/maths.js';
import type { CellMap } from '../tables/cell-map.js';
import { type DemapperKernel, loadDemapper } from './kernels.js';

/**
 * A soft cell holds the real and imaginary parts of y·conj(h)/σ², and twice over its weight |h|²/σ². That is all a
 * decoder needs: zeros are an erasure, and the sum of two is their best combination.
 */
export const CELL_WORDS = 4;
export const CELL_UNIT = 64;

/** A row has a cell for each carrier, and is padded for kernels that write four at a time. */
export const rowCells = (map: CellMap): number => (map.highestCarrier - map.lowestCarrier + 4) & ~3;

/**
 * The soft cells of the last few seconds, by symbol number. Symbols whose number is a multiple of a super frame's
 * length begin one. Nothing is moved to de-interleave: each block is gathered from where its cells arrived.
 */
export class SoftCells {
  /** While this is set, the cells are known to be all zero. */
  idle = false;
  private readonly carriers: number;
  private readonly ring: Int32Array;
  private readonly rows: Int32Array[];
  private readonly kernel: DemapperKernel;

  constructor(
    arena: Arena,
    map: CellMap,
    readonly symbols: number,
  ) {
    this.kernel = loadDemapper(arena);
    this.carriers = rowCells(map);
    const words = CELL_WORDS * this.carriers;
    this.ring = arena.int32(this.symbols * words);
    this.rows = Array.from({ length: this.symbols }, (_, row) => this.ring.subarray(row * words, (row + 1) * words));
  }

  /** The cells of a symbol, from the lowest carrier. */
  row(symbol: number): Int32Array {
    return this.rows[modulo(symbol, this.symbols)];
  }

  /** Up to, but not including, `end`. */
  erase(first: number, end: number): void {
    for (let symbol = Math.max(first, end - this.symbols); symbol < end && !this.idle; symbol++)
      this.row(symbol).fill(0);
  }

  /** Adds to `cells` those at `places`, which count cells from the start of symbol `first`. */
  gather(first: number, places: Int32Array, cells: Int32Array): void {
    if (this.idle) return;
    const { kernel, ring, symbols, carriers } = this;
    const start = modulo(first, symbols) * carriers;
    kernel.gather(ring.byteOffset, symbols * carriers, start, places.byteOffset, places.length, cells.byteOffset);
  }
}
