/** What the synchroniser needs of the two bands, and what it gives them to work with. */
import type { FrontEnd } from '../../../dsp/analogue/front-end.js';
import type { Arena } from '../../../dsp/arena.js';
import type { Planes } from '../../../dsp/planes.js';
import type { Control } from '../control.js';
import type { SymbolReader } from './symbol-reader.js';

export interface Bench {
  arena: Arena;
  frontEnd: FrontEnd;
  symbols: SymbolReader;
  pieceFrames: number;
}

export interface Finder {
  reset(): void;
  /** True once it has set the front end on the signal's frequency, and the symbol reader on its timing. */
  push(piece: Planes): boolean;
}

export interface Measurement {
  /** How much later the symbols come than they are read, and how much higher. */
  lateFrames: number;
  errorHz: number;
  /** Of the primary subcarriers in the lower and the upper sideband of the input. */
  merDb: [number, number];
}

export interface BlockReader {
  /** The soft bits of the block that was last demapped, positive for a one. */
  readonly soft: Int8Array;
  reset(): void;
  /** Reads the next symbol as that row of the block, if it has arrived. */
  read(row: number): boolean;
  /** The block's soft control bits. If they depend on the spectrum sense, those for an inverted one follow. */
  controlBits(): Float64Array[];
  /** How far the signal is from where it was taken to be, as far as valid control bits alone can tell. */
  slipHz(): number;
  demap(control: Control): Measurement;
  /** Some equalised cells of that block, as I, Q pairs at unit mean power. */
  constellation(): number[];
}
