/** Solves the normal equations of a Wiener filter, whose matrix is Hermitian and positive definite. */
export class NormalEquations {
  /** The right-hand side before `solve`, and the solution after it. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** After `solve`: the power of the wanted value that the filter accounts for. */
  explained = 0;
  /** The lower triangle of the matrix, row by row; after `factor`, that of its Cholesky factor. */
  private readonly lowerRe: Float64Array;
  private readonly lowerIm: Float64Array;
  private size = 0;

  constructor(private readonly maxSize: number) {
    this.re = new Float64Array(maxSize);
    this.im = new Float64Array(maxSize);
    this.lowerRe = new Float64Array(maxSize * maxSize);
    this.lowerIm = new Float64Array(maxSize * maxSize);
  }

  /** `column` must not exceed `row`. */
  set(row: number, column: number, re: number, im: number): void {
    this.lowerRe[row * this.maxSize + column] = re;
    this.lowerIm[row * this.maxSize + column] = im;
  }

  factor(size: number): void {
    const { lowerRe, lowerIm, maxSize } = this;
    this.size = size;
    for (let row = 0; row < size; row++) {
      for (let column = 0, own = row * maxSize; column <= row; column++) {
        const other = column * maxSize;
        let re = lowerRe[own + column];
        let im = lowerIm[own + column];
        for (let k = 0; k < column; k++) {
          re -= lowerRe[own + k] * lowerRe[other + k] + lowerIm[own + k] * lowerIm[other + k];
          im -= lowerIm[own + k] * lowerRe[other + k] - lowerRe[own + k] * lowerIm[other + k];
        }
        lowerRe[own + column] = row === column ? Math.sqrt(Math.max(re, 1e-9)) : re / lowerRe[other + column];
        lowerIm[own + column] = row === column ? 0 : im / lowerRe[other + column];
      }
    }
  }

  solve(): void {
    const { lowerRe, lowerIm, re, im, size, maxSize } = this;
    for (let row = 0; row < size; row++) {
      const own = row * maxSize;
      let restRe = re[row];
      let restIm = im[row];
      for (let k = 0; k < row; k++) {
        restRe -= lowerRe[own + k] * re[k] - lowerIm[own + k] * im[k];
        restIm -= lowerRe[own + k] * im[k] + lowerIm[own + k] * re[k];
      }
      re[row] = restRe / lowerRe[own + row];
      im[row] = restIm / lowerRe[own + row];
    }
    this.explained = 0;
    for (let row = 0; row < size; row++) this.explained += re[row] * re[row] + im[row] * im[row];
    for (let row = size - 1; row >= 0; row--) {
      const own = row * maxSize;
      const foundRe = (re[row] /= lowerRe[own + row]);
      const foundIm = (im[row] /= lowerRe[own + row]);
      for (let k = 0; k < row; k++) {
        re[k] -= lowerRe[own + k] * foundRe + lowerIm[own + k] * foundIm;
        im[k] -= lowerRe[own + k] * foundIm - lowerIm[own + k] * foundRe;
      }
    }
  }
}
