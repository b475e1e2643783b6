/** The puncturing of the mother code, whose outputs are b0 to b5 (ES 201 980 §7.3.2). */

export const TAIL_STEPS = 6;

/** Table 27: one period, as a mask for each input bit. Bit n of a mask is set if output bn is sent. */
const PATTERNS = {
  '1/6': [63],
  '1/4': [15],
  '3/10': [15, 7, 7],
  '1/3': [7],
  '4/11': [7, 7, 7, 3],
  '2/5': [7, 3],
  '1/2': [3],
  '4/7': [3, 5, 3, 1],
  '3/5': [3, 1, 3],
  '2/3': [3, 1],
  '8/11': [3, 1, 1, 3, 1, 1, 3, 1],
  '3/4': [3, 1, 1],
  '4/5': [3, 1, 1, 1],
  '7/8': [3, 1, 1, 1, 1, 1, 1],
  '8/9': [3, 1, 1, 1, 1, 1, 1, 1],
};

export type CodeRate = keyof typeof PATTERNS;

/** Table 28: the masks of the six tail steps, which send 12 bits and as many more as the row's index. */
export const TAIL_PATTERNS: readonly (readonly number[])[] = [
  [3, 3, 3, 3, 3, 3],
  [7, 3, 3, 3, 3, 3],
  [7, 3, 3, 7, 3, 3],
  [7, 7, 3, 7, 3, 3],
  [7, 7, 3, 7, 7, 3],
  [7, 7, 7, 7, 7, 3],
  [7, 7, 7, 7, 7, 7],
  [15, 7, 7, 7, 7, 7],
  [15, 7, 7, 15, 7, 7],
  [15, 15, 7, 15, 7, 7],
  [15, 15, 7, 15, 7, 15],
  [15, 15, 15, 15, 7, 15],
];

/** RX input bits give RY coded bits. */
export function fraction(rate: CodeRate): { rx: number; ry: number } {
  const [rx, ry] = rate.split('/').map(Number);
  return { rx, ry };
}

/** The masks of `steps` input bits. */
export function puncturing(rate: CodeRate, steps: number): Uint8Array {
  const pattern = PATTERNS[rate];
  return new Uint8Array(steps).map((_, step) => pattern[step % pattern.length]);
}
