import type { Arena } from '../../../dsp/arena.js';
import type { Baseband } from './baseband.js';
import { allocateCombs, type Comb } from './combs.js';
import { type Fix, periodSeconds } from './fix.js';
import type { Geometry } from './geometry.js';
import { allocateCells, type CellsKernel, loadCells, loadSamples, type SamplesKernel } from './kernels.js';
import { modulo, TURN, wrapped } from './maths.js';
import { SymbolReader } from './symbol-reader.js';

/** Noise stays far below this correlation of a guard interval with its source. */
const LEAST_GUARD_CORRELATION = 0.17;
/** In noise the score of a hypothesis is exponential with mean 1, so one try in e^this finds a signal that is not there. */
const SCORE_MARGIN = 11;

/** Part of a neighbour, or the right pilots at a wrong frequency, can match better than chance, but not this well. */
const LEAST_COHERENCE = 0.38;

export interface Found {
  fix: Fix;
  /** How well the pilots matched. */
  score: number;
}

/** Finds the symbols of one mode by their guard intervals, and then the frame and the exact frequency by the pilots. */
export class Synchroniser {
  /** The most symbols that it looks at. */
  readonly symbols: number;
  private readonly samples: SamplesKernel;
  private readonly cells: CellsKernel;
  private readonly reader: SymbolReader;
  private readonly guardSums: Int32Array;
  /** The cells of each symbol, and then their steps from `period` symbols before. */
  private readonly rows: Int16Array[];
  /** For each symbol of a frame, the steps that its pilots make. */
  private readonly steps: Comb[];
  private readonly match: Int32Array;

  /** The frequency may be up to `mostShift` carriers off. */
  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly baseband: Baseband,
    private readonly mostShift: number,
  ) {
    const { symbolsPerFrame, period, carriers, symbolSeconds } = geometry;
    this.symbols = symbolsPerFrame + period;
    this.samples = loadSamples(arena);
    this.cells = loadCells(arena);
    this.reader = new SymbolReader(arena, geometry, baseband);
    this.guardSums = arena.int32(3 * Math.round(symbolSeconds * baseband.rateHz));
    this.rows = Array.from({ length: this.symbols }, () => allocateCells(arena, carriers + 2 * mostShift));
    this.match = arena.int32(3);
    const combs = allocateCombs(arena, geometry);
    this.steps = combs.map(({ first, count, references }, symbol) => {
      const earlier = combs[modulo(symbol - period, symbolsPerFrame)].references;
      const steps = allocateCells(arena, count);
      this.cells.strip(references.byteOffset, 1, earlier.byteOffset, count, steps.byteOffset);
      return { first, count, references: steps };
    });
  }

  /** Looks at the last symbols of a span that the baseband holds. Of `guess`, the timing is not used. */
  find(guess: Fix, fromSeconds: number, toSeconds: number): Found | undefined {
    const period = periodSeconds(guess);
    const earliest = Math.max(fromSeconds, this.baseband.oldestSeconds + period / 8);
    const symbols = Math.min(this.symbols, Math.floor((toSeconds - earliest) / period) - 1);
    if (symbols < this.geometry.period + 2) return undefined;
    const coarse = this.findSymbols(guess, toSeconds - (symbols + 1) * period, symbols);
    return coarse && this.findFrame(coarse, this.readSteps(coarse, symbols, toSeconds));
  }

  private findSymbols(guess: Fix, fromSeconds: number, symbols: number): Fix | undefined {
    const { baseband, geometry, guardSums } = this;
    const length = guardSums.length / 3;
    const guard = Math.round(geometry.guardSeconds * baseband.rateHz);
    guardSums.fill(0);
    for (let symbol = 0; symbol < symbols; symbol++) {
      const at = Math.floor(baseband.position(fromSeconds + symbol * periodSeconds(guess)));
      this.samples.correlateGuard(baseband.re(at), baseband.im(at), length, length - guard, guardSums.byteOffset);
    }
    const { start, turns, correlation } = findGuard(guardSums, guard);
    if (!(correlation > LEAST_GUARD_CORRELATION)) return undefined;
    const errorHz = wrapped(turns * geometry.spacingHz - baseband.fromInputHz(guess.referenceHz), geometry.spacingHz);
    const seconds =
      fromSeconds + modulo(start + guard - guard / 2, length) / baseband.rateHz + geometry.guardSeconds / 2;
    return { ...shifted(guess, errorHz), seconds };
  }

  /** Returns how many symbols it read. */
  private readSteps(coarse: Fix, most: number, toSeconds: number): number {
    const { reader, rows, geometry, mostShift } = this;
    const count = geometry.carriers + 2 * mostShift;
    let symbols = 0;
    for (reader.seek(coarse); symbols < most && reader.toSeconds < toSeconds && reader.ready(); symbols++) {
      reader.read(geometry.lowest - mostShift);
      reader.cellsInto(rows[symbols], count);
    }
    for (let row = symbols - 1; row >= geometry.period; row--) {
      this.cells.strip(rows[row].byteOffset, 1, rows[row - geometry.period].byteOffset, count, rows[row].byteOffset);
    }
    return symbols;
  }

  private findFrame(coarse: Fix, symbols: number): Found | undefined {
    const { geometry, mostShift, match } = this;
    let best: Found | undefined;
    const pairs = (symbols - geometry.period) * this.steps[0].count;
    const chance = SCORE_MARGIN + Math.log(geometry.symbolsPerFrame * (2 * mostShift + 1));
    let least = Math.max(chance, LEAST_COHERENCE ** 2 * pairs);
    for (let shift = -mostShift; shift <= mostShift; shift++) {
      for (let symbol = 0; symbol < geometry.symbolsPerFrame; symbol++) {
        const score = this.score(symbol, shift, symbols);
        if (!(score > least)) continue;
        const errorHz = Math.atan2(match[1], match[0]) / (TURN * geometry.period * geometry.symbolSeconds);
        best = { fix: { ...shifted(coarse, shift * geometry.spacingHz + errorHz), symbol }, score };
        least = score;
      }
    }
    return best;
  }

  /** How well the pilots fit if the first row is this symbol of a frame. The channel cancels out of their steps. */
  private score(firstSymbol: number, shift: number, symbols: number): number {
    const { geometry, rows, match } = this;
    match.fill(0);
    for (let row = geometry.period; row < symbols; row++) {
      const { first, count, references } = this.steps[(firstSymbol + row) % geometry.symbolsPerFrame];
      const steps = rows[row].byteOffset + 4 * (first + shift + this.mostShift);
      this.cells.matchSteps(steps, geometry.gridStep * geometry.period, references.byteOffset, count, match.byteOffset);
    }
    // The expected steps have an amplitude of a half.
    return (4 * (match[0] ** 2 + match[1] ** 2)) / (256 * (match[2] + symbols));
  }
}

function shifted(fix: Fix, hz: number): Fix {
  return { ...fix, referenceHz: fix.referenceHz + (fix.inverted ? -hz : hz) };
}

/** Where the guard interval starts: midway between its echoes, which is the centre of the correlation's upper half. */
function findGuard(sums: Int32Array, guard: number): { start: number; turns: number; correlation: number } {
  const length = sums.length / 3;
  const heights = new Float64Array(length);
  const peak = { height: 0, turns: 0 };
  let energy = 0;
  for (let end = 0, re = 0, im = 0; end < length + guard - 1; end++) {
    const start = end - guard + 1;
    re += sums[end % length] - (start > 0 ? sums[start - 1] : 0);
    im += sums[length + (end % length)] - (start > 0 ? sums[length + start - 1] : 0);
    if (start < 0) continue;
    energy += sums[2 * length + start];
    heights[start] = Math.sqrt(re * re + im * im);
    if (heights[start] <= peak.height) continue;
    peak.height = heights[start];
    peak.turns = Math.atan2(im, re) / TURN;
  }
  let [x, y] = [0, 0];
  for (let start = 0; start < length; start++) {
    const weight = heights[start] - peak.height / 2;
    if (weight <= 0) continue;
    x += weight * Math.cos((TURN * start) / length);
    y += weight * Math.sin((TURN * start) / length);
  }
  return {
    start: (Math.atan2(y, x) / TURN) * length,
    turns: peak.turns,
    correlation: (peak.height * length) / (energy * guard),
  };
}
