/** Reed-Solomon codes over GF(256). Polynomials are arrays of coefficients, from the lowest power up. */

export interface ReedSolomonCode {
  parityBytes: number;
  /** The generator's roots are α^firstRoot and the powers that follow it, with α = 2. */
  firstRoot: number;
  /** x^8 + x^4 + x^3 + x^2 + 1 unless given. */
  fieldPolynomial?: number;
}

const ORDER = 255;

class Field {
  /** Twice the period, so that a sum of two logarithms needs no reduction. */
  private readonly powers = new Uint8Array(2 * ORDER);
  private readonly logarithms = new Uint8Array(256);

  constructor(polynomial: number) {
    for (let exponent = 0, value = 1; exponent < ORDER; exponent++) {
      this.powers[exponent] = this.powers[exponent + ORDER] = value;
      this.logarithms[value] = exponent;
      value = (value << 1) ^ (value & 0x80 ? polynomial : 0);
    }
  }

  alphaTo(exponent: number): number {
    return this.powers[((exponent % ORDER) + ORDER) % ORDER];
  }

  times(a: number, b: number): number {
    return a && b ? this.powers[this.logarithms[a] + this.logarithms[b]] : 0;
  }

  over(a: number, b: number): number {
    return a ? this.powers[this.logarithms[a] + ORDER - this.logarithms[b]] : 0;
  }

  evaluate(polynomial: readonly number[], x: number): number {
    let sum = 0;
    for (let power = polynomial.length - 1; power >= 0; power--) sum = this.times(sum, x) ^ polynomial[power];
    return sum;
  }

  /** The coefficient of x^power in the product of two polynomials. */
  productTerm(a: readonly number[], b: readonly number[], power: number): number {
    let sum = 0;
    for (let i = Math.max(0, power - b.length + 1); i <= power && i < a.length; i++) {
      sum ^= this.times(a[i], b[power - i]);
    }
    return sum;
  }

  product(a: readonly number[], b: readonly number[], terms = a.length + b.length - 1): number[] {
    return Array.from({ length: terms }, (_, power) => this.productTerm(a, b, power));
  }
}

/** A word is its data and then its parity. One of fewer than 255 bytes is shortened by leading zeros. */
export class ReedSolomon {
  private readonly field: Field;
  /** The division register holds four bytes to an element, the highest power first, and ends in a spare zero. */
  private readonly register: Int32Array;
  /** For each feedback byte, its product with the generator, laid out like the register. */
  private readonly feedback: Int32Array;

  constructor(private readonly code: ReedSolomonCode) {
    const { parityBytes, firstRoot, fieldPolynomial = 0x11d } = code;
    this.field = new Field(fieldPolynomial);
    let generator = [1];
    for (let i = 0; i < parityBytes; i++) {
      generator = this.field.product(generator, [this.field.alphaTo(firstRoot + i), 1]);
    }

    const width = Math.ceil(parityBytes / 4);
    this.register = new Int32Array(width + 1);
    this.feedback = new Int32Array(256 * width);
    for (let byte = 0; byte < 256; byte++) {
      for (let i = 0; i < parityBytes; i++) {
        const term = this.field.times(byte, generator[parityBytes - 1 - i]);
        this.feedback[byte * width + (i >> 2)] |= term << (24 - 8 * (i & 3));
      }
    }
  }

  /** Fills in the parity at the end of a word. */
  encode(word: Uint8Array): void {
    const dataBytes = this.divide(word);
    for (let i = 0; i < this.code.parityBytes; i++) word[dataBytes + i] = this.parityByte(i);
  }

  /**
   * Mends a word in place and returns how many bytes changed, or leaves it alone and returns nothing if it is beyond
   * repair. `erasures` are distinct indices of doubtful bytes; each costs one parity byte, and any other error two.
   */
  correct(word: Uint8Array, erasures: readonly number[] = []): number | undefined {
    if (erasures.length > this.code.parityBytes) return undefined;
    const syndromes = this.syndromes(word);
    if (!syndromes) return 0;

    const powerOf = (index: number): number => word.length - 1 - index;
    const locator = this.findLocator(syndromes, erasures.map(powerOf));
    if (!locator) return undefined;
    const isRoot = (index: number): boolean => this.field.evaluate(locator, this.field.alphaTo(-powerOf(index))) === 0;
    const places = locator.length - 1 === erasures.length ? erasures : [...word.keys()].filter(isRoot);
    if (places.length !== locator.length - 1) return undefined;

    const errors = this.errorValues(syndromes, locator, places.map(powerOf));
    places.forEach((index, i) => (word[index] ^= errors[i]));
    return errors.filter(Boolean).length;
  }

  /** Leaves the parity of the word's data in the register, and returns the length of that data. */
  private divide(word: Uint8Array): number {
    const { register, feedback } = this;
    const width = register.length - 1;
    const dataBytes = word.length - this.code.parityBytes;
    register.fill(0);
    for (let index = 0; index < dataBytes; index++) {
      const row = width * (word[index] ^ (register[0] >>> 24));
      for (let i = 0; i < width; i++) register[i] = ((register[i] << 8) | (register[i + 1] >>> 24)) ^ feedback[row + i];
    }
    return dataBytes;
  }

  private parityByte(index: number): number {
    return (this.register[index >> 2] >>> (24 - 8 * (index & 3))) & 0xff;
  }

  /** Nothing for a clean word, which thus costs one division. The remainder has the same syndromes as the word. */
  private syndromes(word: Uint8Array): number[] | undefined {
    const { parityBytes, firstRoot } = this.code;
    const dataBytes = this.divide(word);
    let agreeing = 0;
    while (agreeing < parityBytes && word[dataBytes + agreeing] === this.parityByte(agreeing)) agreeing++;
    if (agreeing === parityBytes) return undefined;
    const remainder = Array.from(word.subarray(dataBytes), (sent, i) => sent ^ this.parityByte(i)).reverse();
    return remainder.map((_, i) => this.field.evaluate(remainder, this.field.alphaTo(firstRoot + i)));
  }

  /** Berlekamp-Massey, started from the locator of the erasures. */
  private findLocator(syndromes: number[], erasedPowers: number[]): number[] | undefined {
    const { field } = this;
    const erased = erasedPowers.length;
    let locator = erasedPowers.reduce((product, power) => field.product(product, [1, field.alphaTo(power)]), [1]);
    let correction = locator;
    let degree = erased;
    for (let step = erased; step < syndromes.length; step++) {
      const discrepancy = field.productTerm(locator, syndromes, step);
      correction = [0, ...correction];
      if (discrepancy === 0) continue;
      const before = locator;
      locator = Array.from(
        { length: Math.max(before.length, correction.length) },
        (_, power) => (before[power] ?? 0) ^ field.times(discrepancy, correction[power] ?? 0),
      );
      if (2 * degree <= step + erased) {
        degree = step + 1 + erased - degree;
        correction = before.map((term) => field.over(term, discrepancy));
      }
    }
    return 2 * degree - erased <= syndromes.length ? locator.slice(0, degree + 1) : undefined;
  }

  /** Forney's formula. */
  private errorValues(syndromes: number[], locator: number[], powers: number[]): number[] {
    const { field } = this;
    const evaluator = field.product(locator, syndromes, locator.length - 1);
    const derivative = locator.slice(1).map((term, power) => (power % 2 ? 0 : term));
    return powers.map((power) => {
      const x = field.alphaTo(-power);
      const ratio = field.over(field.evaluate(evaluator, x), field.evaluate(derivative, x));
      return field.times(ratio, field.alphaTo(power * (1 - this.code.firstRoot)));
    });
  }
}
