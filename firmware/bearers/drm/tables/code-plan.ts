/**
 * How the bits of a FAC block, SDC block or multiplex frame are shared among coders and cells (ES 201 980 §7.2, §7.3).
 */
import { mscRates, sdcRates, VERY_STRONG_RATES } from './code-rates.js';
import type { Axis, Constellation } from './constellations.js';
import { permutation } from './interleavers.js';
import type { RobustnessMode } from './modes.js';
import { type CodeRate, fraction, puncturing, TAIL_PATTERNS, TAIL_STEPS } from './puncturing.js';

/** One unbroken code word: part A, part B and six zero tail bits. */
export interface Coder {
  level: number;
  /** With `both`, sent bit 2c goes to the real axis of cell c and bit 2c + 1 to its imaginary axis. */
  axes: Axis | 'both';
  /** The block that its input comes from, after energy dispersal. Only hierarchical modes have a `veryStrong` one. */
  block: 'main' | 'veryStrong';
  /** Its input, as runs of that block's bits. */
  runs: { start: number; bits: number }[];
  /** For each input and tail bit, the mask of the outputs that are sent. */
  puncturing: Uint8Array;
  /** The bit interleaver: `sent[i] = punctured[order[i]]`. */
  order: Uint16Array;
}

export interface CodePlan {
  constellation: Constellation;
  cells: number;
  /** L: the bits of the main block, part A first. */
  bits: number;
  veryStrongBits: number;
  /** In the order of decoding. */
  coders: Coder[];
}

/** What the FAC and the multiplex description say of the MSC's coding. */
export interface MscCoding {
  constellation: Constellation;
  protectionA: number;
  protectionB: number;
  /** The sum of all streams' part A; 0 for equal protection. */
  partABytes: number;
  /** Hierarchical modes only. */
  protectionVeryStrong?: number;
}

type Place = Pick<Coder, 'level' | 'axes'>;

/** A stretch of a code word at one rate. */
interface Part {
  bits: number;
  codedBits: number;
  masks: Uint8Array;
}

const TAIL_BITS = 12;
/** The bit interleavers' multipliers by the number of levels (§7.3.3); 0 stands for none. */
const MULTIPLIERS: Readonly<Record<number, readonly number[]>> = { 1: [21], 2: [13, 21], 3: [0, 13, 21] };

/** The FAC keeps its pattern through the tail (§7.3.2). */
export function facPlan(mode: RobustnessMode): CodePlan {
  const [rate, bits, cells] = mode === 'E' ? (['1/4', 116, 244] as const) : (['3/5', 72, 65] as const);
  const part = { bits, codedBits: 2 * cells, masks: puncturing(rate, bits + TAIL_STEPS) };
  const coders = [coder({ level: 0, axes: 'both' }, 1, 'main', [part], [0])];
  return { constellation: '4-QAM', cells, bits, veryStrongBits: 0, coders };
}

export function sdcPlan(mode: RobustnessMode, sdcMode: number, cells: number): CodePlan {
  const rates = sdcRates(mode, sdcMode);
  const constellation = rates.length === 1 ? '4-QAM' : '16-QAM';
  const parts = rates.map((rate) => [lastPart(rate, 2 * cells)]);
  return { constellation, cells, veryStrongBits: 0, ...mainCoders(places(constellation), parts) };
}

/** `undefined` if the standard has no such coding, or part A leaves no room for the tail. */
export function mscPlan(mode: RobustnessMode, cells: number, coding: MscCoding): CodePlan | undefined {
  const { constellation, partABytes, protectionVeryStrong = 0 } = coding;
  const table = mscRates(mode, constellation);
  const ratesB = table[coding.protectionB];
  const ratesA = partABytes > 0 ? table[coding.protectionA] : ratesB;
  if (!ratesA || !ratesB) return undefined;

  const bitsPerCell = constellation === 'HMmix' ? 1 : 2;
  const codedA = bitsPerCell * partACells(ratesA, partABytes, bitsPerCell);
  const codedB = bitsPerCell * cells - codedA;
  if (codedB < TAIL_BITS) return undefined;
  const parts = ratesB.map((rate, i) => [firstPart(ratesA[i], codedA), lastPart(rate, codedB)]);
  const all = places(constellation);
  const main = mainCoders(all.slice(-parts.length), parts);
  if (all.length === parts.length) return { constellation, cells, veryStrongBits: 0, ...main };

  const strong = lastPart(VERY_STRONG_RATES[protectionVeryStrong], bitsPerCell * cells);
  const coders = [coder(all[0], 3, 'veryStrong', [strong], [0]), ...main.coders];
  return { constellation, cells, bits: main.bits, veryStrongBits: strong.bits, coders };
}

function places(constellation: Constellation): Place[] {
  const levels = constellation === '4-QAM' ? [0] : constellation === '16-QAM' ? [0, 1] : [0, 1, 2];
  const axes = constellation === 'HMmix' ? (['real', 'imaginary'] as const) : (['both'] as const);
  return levels.flatMap((level) => axes.map((axis) => ({ level, axes: axis })));
}

/** N1: the fewest cells that hold part A in whole puncturing periods of every coder (§7.2.1.1). */
function partACells(rates: readonly CodeRate[], bytes: number, bitsPerCell: number): number {
  const fractions = rates.map(fraction);
  let period = 1;
  while (fractions.some(({ ry }) => period % ry !== 0)) period++;
  const bitsPerPeriod = fractions.reduce((sum, { rx, ry }) => sum + (bitsPerCell * period * rx) / ry, 0);
  return period * Math.ceil((8 * bytes) / bitsPerPeriod);
}

function firstPart(rate: CodeRate, codedBits: number): Part {
  const { rx, ry } = fraction(rate);
  const bits = (codedBits * rx) / ry;
  return { bits, codedBits, masks: puncturing(rate, bits) };
}

/** The tail takes up what whole periods leave over. */
function lastPart(rate: CodeRate, codedBits: number): Part {
  const { rx, ry } = fraction(rate);
  const bits = rx * Math.floor((codedBits - TAIL_BITS) / ry);
  const masks = puncturing(rate, bits + TAIL_STEPS);
  masks.set(TAIL_PATTERNS[(codedBits - TAIL_BITS) % ry], bits);
  return { bits, codedBits, masks };
}

/** The block is handed out part by part, and each part to the coders in turn (§7.3.1.1). */
function mainCoders(where: Place[], parts: Part[][]): { bits: number; coders: Coder[] } {
  const starts = parts.map((): number[] => []);
  let bits = 0;
  for (let part = 0; part < parts[0].length; part++) {
    parts.forEach((own, i) => {
      starts[i].push(bits);
      bits += own[part].bits;
    });
  }
  const levels = where[where.length - 1].level + 1;
  return { bits, coders: where.map((place, i) => coder(place, levels, 'main', parts[i], starts[i])) };
}

/** Each part has a bit interleaver of its own (§7.3.3.3). */
function coder(place: Place, levels: number, block: Coder['block'], parts: Part[], starts: number[]): Coder {
  const multiplier = MULTIPLIERS[levels][place.level];
  const order = new Uint16Array(parts.reduce((sum, part) => sum + part.codedBits, 0));
  let at = 0;
  for (const { codedBits } of parts) {
    const own = multiplier ? permutation(codedBits, multiplier) : undefined;
    for (let i = 0; i < codedBits; i++) order[at + i] = at + (own ? own[i] : i);
    at += codedBits;
  }
  const runs = parts.map(({ bits }, i) => ({ start: starts[i], bits })).filter(({ bits }) => bits > 0);
  return { ...place, block, runs, puncturing: Buffer.concat(parts.map(({ masks }) => masks)), order };
}
