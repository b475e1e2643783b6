import type { Arena } from '../../../dsp/arena.js';
import type { Baseband } from './baseband.js';
import { allocateCombs, type Comb } from './combs.js';
import { type Fix, shifted } from './fix.js';
import type { Geometry } from './geometry.js';
import { allocateCells, type CellsKernel, loadCells } from './kernels.js';
import { modulo, TURN } from './maths.js';
import { SymbolReader } from './symbol-reader.js';

/**
 * In noise the score of a hypothesis is exponential with mean 1, so one try in e^this finds a signal that is not there.
 */
const SCORE_MARGIN = 11;

/** Part of a neighbour, or the right pilots at a wrong frequency, can match better than chance, but not this well. */
const LEAST_COHERENCE = 0.38;

export interface Found {
  fix: Fix;
  /** How well the pilots matched. */
  score: number;
}

/** Tries every place in the frame and every shift by whole carriers, to see where the gain references fit. */
export class FrameFinder {
  private readonly cells: CellsKernel;
  private readonly reader: SymbolReader;
  /** The cells of each symbol, and then their steps from `period` symbols before. */
  private readonly rows: Int16Array[];
  /** For each symbol of a frame, the steps that its pilots make. */
  private readonly steps: Comb[];
  private readonly match: Int32Array;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    baseband: Baseband,
    mostSymbols: number,
    private readonly mostShift: number,
  ) {
    const { symbolsPerFrame, period, carriers } = geometry;
    this.cells = loadCells(arena);
    this.reader = new SymbolReader(arena, geometry, baseband);
    this.rows = Array.from({ length: mostSymbols }, () => allocateCells(arena, carriers + 2 * mostShift));
    this.match = arena.int32(3);
    const combs = allocateCombs(arena, geometry);
    this.steps = combs.map(({ first, count, references }, symbol) => {
      const earlier = combs[modulo(symbol - period, symbolsPerFrame)].references;
      const steps = allocateCells(arena, count);
      this.cells.strip(references.byteOffset, 1, earlier.byteOffset, count, steps.byteOffset);
      return { first, count, references: steps };
    });
  }

  /** `coarse` has the timing of the first symbol, and the frequency but for whole carriers. */
  find(coarse: Fix, symbols: number, toSeconds: number): Found | undefined {
    return this.findFrame(coarse, this.readSteps(coarse, symbols, toSeconds));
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
