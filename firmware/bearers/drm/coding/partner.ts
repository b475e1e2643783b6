import type { Arena } from '../../../dsp/arena.js';
import { wrapped } from '../ofdm/maths.js';
import type { CellMap } from '../tables/cell-map.js';
import { MODES } from '../tables/modes.js';
import { SoftCells } from './soft-cells.js';

/** A block is a version, the mode, the occupancy and the symbol's place in its super frame, and then its soft cells. */
const VERSION = 1;
const HEADER_BYTES = 4;

/** Exchanges soft cells with a second receiver of the same multiplex, less than half a super frame away in time. */
export class Partner {
  /** The partner's cells, under this receiver's symbol numbers. */
  readonly cells: SoftCells;
  private readonly outgoing: Uint8Array;
  private own = NaN;
  private newest = -Infinity;

  constructor(
    arena: Arena,
    private readonly map: CellMap,
    symbols: number,
  ) {
    this.cells = new SoftCells(arena, map, symbols);
    this.cells.idle = true;
    this.outgoing = new Uint8Array(HEADER_BYTES + this.cells.row(0).byteLength);
    this.outgoing.set([VERSION, map.mode.charCodeAt(0), map.occupancy]);
  }

  pack(symbol: number, row: Int32Array): Uint8Array {
    const { length } = this.map.symbols;
    this.outgoing[3] = symbol - length * Math.floor(symbol / length);
    this.outgoing.set(bytesOf(row), HEADER_BYTES);
    return this.outgoing;
  }

  /** A block of another kind of signal is ignored. */
  take(block: Uint8Array): void {
    const { outgoing, own } = this;
    const fits = block.length === outgoing.length && outgoing.subarray(0, 3).every((byte, i) => byte === block[i]);
    if (!fits || Number.isNaN(own)) return;
    this.cells.idle = false;
    this.newest = own + wrapped(block[3] - own, this.map.symbols.length);
    bytesOf(this.cells.row(this.newest)).set(block.subarray(HEADER_BYTES));
  }

  /** This receiver has reached a symbol. Returns how far decoding may go: it waits a little for a partner that lags. */
  reach(symbol: number): number {
    const { length } = this.map.symbols;
    const ahead = Math.ceil(length / 2) + 1;
    const silent = symbol - this.newest;
    this.cells.erase(this.own + ahead, symbol + ahead);
    if (silent > this.cells.symbols) this.cells.idle = true;
    this.own = symbol;
    const patience = MODES[this.map.mode].symbolsPerFrame >> 1;
    return silent > ahead ? symbol : Math.min(symbol, Math.max(this.newest, symbol - patience));
  }
}

const bytesOf = (row: Int32Array): Uint8Array => new Uint8Array(row.buffer, row.byteOffset, row.byteLength);
