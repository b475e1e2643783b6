/** The remainder of a polynomial over GF(2), given as a whole number of up to 53 bits, after division by `divisor`. */
export function remainder(dividend: number, divisor: number): number {
  const degree = 31 - Math.clz32(divisor);
  const high = Math.floor(dividend / 2 ** 32);
  let rest = 0;
  for (let bit = high ? 52 : 31; bit >= 0; bit--) {
    rest = (rest << 1) | ((bit < 32 ? dividend >>> bit : high >>> (bit - 32)) & 1);
    if (rest >> degree) rest ^= divisor;
  }
  return rest;
}
