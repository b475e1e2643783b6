/** Error correction that knows how doubtful each symbol is. */
import { type Block, BLOCK_BITS, CHECK_BITS, syndromeOf } from './blocks.js';

/** Differential coding takes a block's bits from its own symbols and the one before them. */
export const BLOCK_SYMBOLS = BLOCK_BITS + 1;

/** A wrong symbol spoils the bit on each side of it. */
const ERRORS = Array.from({ length: BLOCK_SYMBOLS }, (_, i) => ((3 << (BLOCK_BITS - i)) >> 1) & (2 ** BLOCK_BITS - 1));
const SYNDROMES = ERRORS.map(syndromeOf);
/** Every combination of so many of the weakest symbols is tried. */
const SUSPECTS = 5;
/** The squared mean of the symbols' sizes over their variance. Noise alone gives 1.75. */
const LEAST_CLARITY = 2.6;
/** The sizes of the reversed symbols together, over the mean size. One sound symbol may go, as a click can turn it. */
const MOST_COST = 1.2;

/** `symbols` are soft values, whose signs may all be reversed. */
export function decodeBlock(symbols: Int32Array, offsetWord: number): Block | undefined {
  let bits = 0;
  for (let i = 1; i < BLOCK_SYMBOLS; i++) bits = (bits << 1) | ((symbols[i] ^ symbols[i - 1]) >>> 31);
  const syndrome = syndromeOf(bits) ^ offsetWord;
  const errors = syndrome === 0 ? 0 : likeliestErrors(symbols.map(Math.abs), syndrome);
  return errors === undefined ? undefined : { word: (bits ^ errors) >> CHECK_BITS, sure: syndrome === 0 };
}

/** The cheapest explanation: any one symbol, or several of the weakest. */
function likeliestErrors(sizes: Int32Array, syndrome: number): number | undefined {
  const mean = sizes.reduce((sum, size) => sum + size) / BLOCK_SYMBOLS;
  const variance = sizes.reduce((sum, size) => sum + (size - mean) ** 2, 0) / BLOCK_SYMBOLS;
  if (mean ** 2 <= LEAST_CLARITY * variance) return undefined;

  let leastCost = MOST_COST * mean;
  let likeliest: number | undefined;
  const consider = (reversed: number[]): void => {
    const cost = reversed.reduce((sum, i) => sum + sizes[i], 0);
    if (cost >= leastCost || reversed.reduce((rest, i) => rest ^ SYNDROMES[i], syndrome) !== 0) return;
    leastCost = cost;
    likeliest = reversed.reduce((errors, i) => errors ^ ERRORS[i], 0);
  };
  const weakest = [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]).slice(0, SUSPECTS);
  if (SYNDROMES.includes(syndrome)) consider([SYNDROMES.indexOf(syndrome)]);
  for (let choice = 1; choice < 1 << SUSPECTS; choice++) consider(weakest.filter((_, i) => choice & (1 << i)));
  return likeliest;
}
