/**
 * A mother code of up to three different generators, written as the standards do: the top bit taps the newest input.
 * A generator that a code repeats is listed once, since a decoder simply adds up its soft values.
 */
export interface ConvolutionalCode {
  constraintLength: number;
  generators: readonly number[];
}

/** Output n of the DRM and DAB mother codes comes from generator n mod 3 (ES 201 980 §7.3.1, EN 300 401 §11.1.1). */
export const CODE_133_171_145: ConvolutionalCode = { constraintLength: 7, generators: [0o133, 0o171, 0o145] };

/** For each history of inputs, with the newest in bit 0, the outputs: bit g comes from generator g. */
export function outputTable({ constraintLength, generators }: ConvolutionalCode): Uint8Array {
  return Uint8Array.from({ length: 1 << constraintLength }, (_, history) =>
    generators.reduce((outputs, generator, index) => {
      let parity = 0;
      for (let age = 0; age < constraintLength; age++)
        parity ^= (history >> age) & (generator >> (constraintLength - 1 - age));
      return outputs | ((parity & 1) << index);
    }, 0),
  );
}
