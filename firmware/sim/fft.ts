function factorsOf(size: number): number[] {
  const factors: number[] = [];
  let rest = size;
  for (; rest % 4 === 0; rest /= 4) factors.push(4);
  for (let prime = 2; rest > 1; prime++) for (; rest % prime === 0; rest /= prime) factors.push(prime);
  return factors;
}

/** A floating-point transform of any size, for the simulator. Stockham's form needs no reordering pass. */
export class FloatFft {
  /** Input and then output, as interleaved complex numbers. */
  readonly data: Float64Array;
  private readonly spare: Float64Array;
  private readonly roots: Float64Array;
  private readonly factors: number[];

  /** Neither direction scales its result. */
  constructor(
    readonly size: number,
    direction: 'forward' | 'inverse',
  ) {
    const step = ((direction === 'forward' ? -2 : 2) * Math.PI) / size;
    this.data = new Float64Array(2 * size);
    this.spare = new Float64Array(2 * size);
    this.roots = this.data.map((_, i) => (i & 1 ? Math.sin : Math.cos)(step * (i >> 1)));
    this.factors = factorsOf(size);
  }

  run(): void {
    let [from, to] = [this.data, this.spare];
    let stride = 2;
    for (const radix of this.factors) {
      if (radix === 4) this.passOfFour(from, to, stride);
      else if (radix === 2) this.passOfTwo(from, to, stride);
      else this.oddPass(from, to, stride, radix);
      [from, to] = [to, from];
      stride *= radix;
    }
    if (from !== this.data) this.data.set(from);
  }

  private passOfTwo(from: Float64Array, to: Float64Array, stride: number): void {
    const { roots, size: leg } = this;
    for (let group = 0; group < leg; group += stride) {
      for (let i = group, o = 2 * group; i < group + stride; i += 2, o += 2) {
        to[o] = from[i] + from[i + leg];
        to[o + 1] = from[i + 1] + from[i + leg + 1];
        turn(to, o + stride, from[i] - from[i + leg], from[i + 1] - from[i + leg + 1], roots, group);
      }
    }
  }

  private passOfFour(from: Float64Array, to: Float64Array, stride: number): void {
    const { roots } = this;
    const leg = this.size >> 1;
    const sense = roots[leg + 1];
    for (let group = 0; group < leg; group += stride) {
      for (let a = group, o = 4 * group; a < group + stride; a += 2, o += 2) {
        const b = a + leg;
        const c = b + leg;
        const d = c + leg;
        const evenRe = from[a] + from[c];
        const evenIm = from[a + 1] + from[c + 1];
        const oddRe = from[b] + from[d];
        const oddIm = from[b + 1] + from[d + 1];
        const nearRe = from[a] - from[c];
        const nearIm = from[a + 1] - from[c + 1];
        const farRe = sense * (from[d + 1] - from[b + 1]);
        const farIm = sense * (from[b] - from[d]);
        to[o] = evenRe + oddRe;
        to[o + 1] = evenIm + oddIm;
        turn(to, o + stride, nearRe + farRe, nearIm + farIm, roots, group);
        turn(to, o + 2 * stride, evenRe - oddRe, evenIm - oddIm, roots, 2 * group);
        turn(to, o + 3 * stride, nearRe - farRe, nearIm - farIm, roots, 3 * group);
      }
    }
  }

  /** Outputs k and radix − k share their products, since their roots are conjugate. */
  private oddPass(from: Float64Array, to: Float64Array, stride: number, radix: number): void {
    const { roots } = this;
    const whole = 2 * this.size;
    const leg = (whole / radix) | 0;
    for (let group = 0; group < leg; group += stride) {
      for (let i = group, o = radix * group; i < group + stride; i += 2, o += 2) {
        for (let k = 0; 2 * k < radix; k++) {
          let cosRe = from[i];
          let cosIm = from[i + 1];
          let sinRe = 0;
          let sinIm = 0;
          for (let low = i + leg, high = i + whole - leg, root = 0; low < high; low += leg, high -= leg) {
            root += k * leg;
            if (root >= whole) root -= whole;
            cosRe += roots[root] * (from[low] + from[high]);
            cosIm += roots[root] * (from[low + 1] + from[high + 1]);
            sinRe += roots[root + 1] * (from[low] - from[high]);
            sinIm += roots[root + 1] * (from[low + 1] - from[high + 1]);
          }
          turn(to, o + k * stride, cosRe - sinIm, cosIm + sinRe, roots, k * group);
          if (k > 0) turn(to, o + (radix - k) * stride, cosRe + sinIm, cosIm - sinRe, roots, (radix - k) * group);
        }
      }
    }
  }
}

function turn(to: Float64Array, at: number, re: number, im: number, roots: Float64Array, root: number): void {
  to[at] = re * roots[root] - im * roots[root + 1];
  to[at + 1] = re * roots[root + 1] + im * roots[root];
}
