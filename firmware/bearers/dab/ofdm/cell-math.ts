import type { Arena } from '../../../dsp/arena.js';
import type { Planes } from '../../../dsp/planes.js';

interface CellsKernel {
  correlate(aRe: number, aIm: number, bRe: number, bIm: number, count: number, result: number): void;
  multiply(aRe: number, aIm: number, bRe: number, bIm: number, re: number, im: number, count: number): void;
  power(re: number, im: number, result: number, count: number): void;
  detect(
    aRe: number,
    aIm: number,
    bRe: number,
    bIm: number,
    re: number,
    im: number,
    count: number,
    shift: number,
    gainQ15: number,
  ): void;
  addResiduals(re: number, im: number, count: number, result: number): void;
  deinterleave(re: number, im: number, order: number, soft: number, count: number): void;
}

/** The size of a soft cell of average strength. It leaves 12 dB below the limit, and enough steps for weak cells. */
const SOFT_UNIT = 64;

/** A view of `length` values from `start`. */
export function slice({ re, im }: Planes, start: number, length: number): Planes {
  return { re: re.subarray(start, start + length), im: im.subarray(start, start + length) };
}

/** The cell kernels, on planes. Each works on as many values as its first argument holds. */
export class CellMath {
  readonly kernel: CellsKernel;
  /** The result of the last `correlate`. */
  readonly sum = { re: 0, im: 0 };
  private readonly words: Int32Array;

  constructor(arena: Arena) {
    this.kernel = arena.load(new URL('./kernels/cells.wasm', import.meta.url));
    this.words = arena.int32(4);
  }

  /** The sum of a × conj(b), with `b` read from `lag` on. */
  correlate(a: Planes, b: Planes, lag = 0): Readonly<CellMath['sum']> {
    const { words, sum } = this;
    const bRe = b.re.byteOffset + 2 * lag;
    const bIm = b.im.byteOffset + 2 * lag;
    this.kernel.correlate(a.re.byteOffset, a.im.byteOffset, bRe, bIm, a.re.length, words.byteOffset);
    sum.re = words[1] * 2 ** 32 + (words[0] >>> 0);
    sum.im = words[3] * 2 ** 32 + (words[2] >>> 0);
    return sum;
  }

  meanPower(cells: Planes): number {
    return this.correlate(cells, cells).re / cells.re.length;
  }

  multiply(a: Planes, bQ15: Planes, { re, im }: Planes): void {
    this.kernel.multiply(
      a.re.byteOffset,
      a.im.byteOffset,
      bQ15.re.byteOffset,
      bQ15.im.byteOffset,
      re.byteOffset,
      im.byteOffset,
      a.re.length,
    );
  }

  power({ re, im }: Planes, result: Uint32Array): void {
    this.kernel.power(re.byteOffset, im.byteOffset, result.byteOffset, re.length);
  }

  /** Soft cells a × conj(b), in which a product as large as `unit` comes out as `SOFT_UNIT`. */
  detect(a: Planes, b: Planes, { re, im }: Planes, unit: number): void {
    // The shift leaves five bits more than are needed, so that its rounding down is lost in the multiplication.
    const shift = Math.max(0, Math.min(31, Math.floor(Math.log2(unit / SOFT_UNIT)) - 5));
    const gainQ15 = Math.min(32767, Math.round((SOFT_UNIT * 2 ** (shift + 15)) / unit));
    this.kernel.detect(
      a.re.byteOffset,
      a.im.byteOffset,
      b.re.byteOffset,
      b.im.byteOffset,
      re.byteOffset,
      im.byteOffset,
      a.re.length,
      shift,
      gainQ15,
    );
  }
}

/** Room for the results of `power`. */
export function allocatePowers(arena: Arena, length: number): Uint32Array {
  const { buffer, byteOffset } = arena.int32(length);
  return new Uint32Array(buffer, byteOffset, length);
}
