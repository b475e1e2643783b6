import type { Arena } from './arena.js';
import { type Planes, toQ15 } from './planes.js';

interface FftKernel {
  transform(re: number, im: number, scratch: number, twiddles: number, size: number): number;
}

const twiddleTables = new Map<number, Int16Array>();

/** For each pass, a cosine for every butterfly and then a sine. */
function twiddlesFor(size: number): Int16Array {
  const known = twiddleTables.get(size);
  if (known) return known;
  const table = new Int16Array(Math.log2(size) * size);
  for (let i = 0; i < size / 2; i++) {
    table[i] = toQ15(Math.cos((2 * Math.PI * i) / size));
    table[size / 2 + i] = toQ15(-Math.sin((2 * Math.PI * i) / size));
  }
  // Later passes use every second, fourth, … value of the first, each for a whole run.
  for (let run = 2, pass = size; run < size; run *= 2, pass += size) {
    for (let i = 0; i < size; i += run) table.fill(table[i], pass + i, pass + Math.min(i + run, size));
  }
  twiddleTables.set(size, table);
  return table;
}

/**
 * A complex FFT of any power of two from 16 up, in place and in natural order, with block scaling.
 * Input may have any level. The true, unnormalised result is the output times 2 to the returned exponent.
 * The output's largest component lies between about 2^12 and 2^15.
 */
export class Fft implements Planes {
  readonly re: Int16Array;
  readonly im: Int16Array;
  private readonly kernel: FftKernel;
  private readonly scratch: Int16Array;
  private readonly twiddles: Int16Array;

  constructor(
    arena: Arena,
    readonly size: number,
  ) {
    const passes = Math.log2(size);
    if (!Number.isInteger(passes) || size < 16) throw new RangeError(`no FFT of ${size} points: use a power of two`);
    this.kernel = arena.load(new URL('./kernels/fft.wasm', import.meta.url));
    this.re = arena.int16(size);
    this.im = arena.int16(size);
    this.scratch = arena.int16(2 * size);
    this.twiddles = arena.int16(passes * size);
    this.twiddles.set(twiddlesFor(size));
  }

  /** Transforms its own planes, or any others in the same arena. */
  forward({ re, im }: Planes = this): number {
    return this.transform(re, im);
  }

  inverse({ re, im }: Planes = this): number {
    return this.transform(im, re);
  }

  private transform(re: Int16Array, im: Int16Array): number {
    const { kernel, scratch, twiddles, size } = this;
    return kernel.transform(re.byteOffset, im.byteOffset, scratch.byteOffset, twiddles.byteOffset, size);
  }
}
