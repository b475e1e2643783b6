import type { Arena } from '../../../dsp/arena.js';
import type { Planes } from '../../../dsp/planes.js';

/** Pointers are byte offsets in the arena. kernels/cells.ts gives the scales and the layouts. */
export interface CellsKernel {
  fold(pulse: number, level: number, edges: number, overlap: number, size: number, origin: number, plane: number): void;
  pick(
    re: number,
    im: number,
    bins: number,
    count: number,
    cos: number,
    sin: number,
    shift: number,
    toRe: number,
    toIm: number,
  ): void;
  multiply(aRe: number, aIm: number, bRe: number, bIm: number, count: number, toRe: number, toIm: number): void;
  correlate(
    aRe: number,
    aIm: number,
    bRe: number,
    bIm: number,
    columns: number,
    stride: number,
    rows: number,
    toRe: number,
    toIm: number,
  ): void;
  smooth(plane: number, reach: number, means: number, residues: number): void;
  demapQpsk(re: number, im: number, channelRe: number, channelIm: number, weights: number, soft: number): void;
  reflect(re: number, im: number, paired: number): void;
  demapQam(re: number, im: number, gainRe: number, gainIm: number, weights: number, soft: number): void;
}

export function loadCells(arena: Arena): CellsKernel {
  return arena.load(new URL('./kernels/cells.wasm', import.meta.url));
}

/** The two pointers to planes, from their value `from` on. */
export function pointers({ re, im }: Planes, from = 0): [number, number] {
  return [re.byteOffset + 2 * from, im.byteOffset + 2 * from];
}

/** Correlates planes of `columns` with themselves, column by column. */
export class Correlator {
  /** Times `scale`, these are the means of the last call. */
  readonly re: Int32Array;
  readonly im: Int32Array;
  scale = 0;
  private readonly kernel: CellsKernel;

  constructor(
    arena: Arena,
    private readonly columns: number,
  ) {
    this.kernel = loadCells(arena);
    this.re = arena.int32(columns);
    this.im = arena.int32(columns);
  }

  /** The value `lag` further on, times the conjugate of each value in the first `rows`. */
  of(planes: Planes, lag: number, rows: number): this {
    const { columns, re, im } = this;
    this.kernel.correlate(
      ...pointers(planes, lag),
      ...pointers(planes),
      columns,
      columns,
      rows,
      re.byteOffset,
      im.byteOffset,
    );
    this.scale = 64 / rows;
    return this;
  }

  /** The mean power of each column. It is never zero. */
  powers(planes: Planes, rows: number): Float64Array {
    const { re, scale } = this.of(planes, 0, rows);
    const powers = new Float64Array(re.length);
    for (let column = 0; column < powers.length; column++) powers[column] = scale * Math.max(1, re[column]);
    return powers;
  }
}
