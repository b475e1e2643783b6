/** Where the cells of each block arrive, with the cell interleaver undone (ES 201 980 §7.6, §7.7). */
import type { CellMap } from '../tables/cell-map.js';
import { cellPermutation } from '../tables/interleavers.js';
import { MODES } from '../tables/modes.js';
import { rowCells } from './soft-cells.js';

/** Places count cells, pilots included, from the start of a super frame. */
export class Places {
  /** Those of the first frame. */
  readonly fac: Int32Array;
  readonly sdc: Int32Array;
  private readonly msc: Int32Array;
  private readonly order: Uint16Array;
  private readonly carriers: number;
  private readonly frames: number;

  constructor(private readonly map: CellMap) {
    this.carriers = rowCells(map);
    this.frames = MODES[map.mode].framesPerSuperFrame;
    this.fac = this.list('fac', map.facCells);
    this.sdc = this.list('sdc', map.sdcCells);
    this.msc = this.list('msc', this.frames * map.multiplexCells);
    this.order = cellPermutation(map.multiplexCells);
  }

  symbolOf(place: number): number {
    return Math.floor(place / this.carriers);
  }

  /** Counted from the lowest. */
  carrierOf(place: number): number {
    return place % this.carriers;
  }

  /** Fills in the places of the multiplex frame that is number `index` of its super frame. */
  multiplexFrame(index: number, depth: number, places: Int32Array): void {
    const { order, msc } = this;
    for (let delay = 0; delay < depth; delay++) {
      const { start, offset } = this.interleavedFrame(index + delay);
      for (let i = delay; i < order.length; i += depth) places[order[i]] = offset + msc[start + i];
    }
  }

  /** The symbol that completes that multiplex frame. */
  lastSymbol(index: number, depth: number): number {
    const { start, offset } = this.interleavedFrame(index + depth - 1);
    return this.symbolOf(offset + this.msc[start + this.map.multiplexCells - 1]);
  }

  private interleavedFrame(frame: number): { start: number; offset: number } {
    const { multiplexCells, symbols } = this.map;
    const start = (frame % this.frames) * multiplexCells;
    const offset = Math.floor(frame / this.frames) * symbols.length * this.carriers;
    return { start, offset };
  }

  private list(channel: 'fac' | 'sdc' | 'msc', count: number): Int32Array {
    const { symbols, lowestCarrier } = this.map;
    const places = new Int32Array(count);
    for (let symbol = 0, at = 0; at < count; symbol++) {
      const start = symbol * this.carriers - lowestCarrier;
      for (const carrier of symbols[symbol][channel]) if (at < count) places[at++] = start + carrier;
    }
    return places;
  }
}
