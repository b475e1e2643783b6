import { toDb } from '../../../dsp/analogue/measures.js';
import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { idOfRank, rankOf, REFERENCES } from '../coding/fm-channels.js';
import { times } from '../coding/logical-channel.js';
import { type Control, writeControl } from '../control.js';
import { BLOCK_SYMBOLS, FM, spacingHz } from '../waveforms.js';
import type { Measurement } from './band.js';
import { type CellsKernel, Correlator, loadCells, pointers } from './kernels.js';

/** A row of the references, filled up to whole vectors. */
export const COLUMNS = 32;
const CELLS = BLOCK_SYMBOLS * COLUMNS;
const PITCH = 19;
const MAIN_RANKS = 10;
/** Over how many symbols each way the channel may be averaged: from a motorway to a standstill. */
const REACHES = [1, 3, 7, 15];
const KEPT_NOISE = REACHES.map(keptNoise);
/** The control bits that hold a reference's id. */
const ID_BITS = [10, 11];

const upTo = (rank: number): number[] => [...REFERENCES.keys()].filter((reference) => rankOf(reference) <= rank);
const MAIN = upTo(MAIN_RANKS);
/** The standard counts subcarriers downwards in frequency, so its second half is the lower sideband. */
export const SIDEBANDS = [MAIN.slice(MAIN.length / 2), MAIN.slice(0, MAIN.length / 2)];

export const sumOver = (references: number[], term: (reference: number) => number): number =>
  references.reduce((sum, reference) => sum + term(reference), 0);

/** The signs that a reference with this id has in the symbols of a block: a one reverses it. */
export function referenceSigns(control: Control, id: number): number[] {
  let sign = -1;
  return writeControl({ ...control, options: (id << 1) | (control.options & 1) }).map((bit) => (sign *= 1 - 2 * bit));
}

/** The reference subcarriers of one FM block: first their control bits, and then the channel that they came through. */
export class FmReferences {
  readonly cells: Planes;
  readonly channel: Planes;
  /** Mean powers, by reference. */
  signal: Float64Array = new Float64Array(COLUMNS);
  noise: Float64Array = new Float64Array(COLUMNS);
  private received: Float64Array = new Float64Array(COLUMNS);
  private readonly kernel: CellsKernel;
  private readonly correlator: Correlator;
  private readonly turns: Planes;
  private readonly scratch: Planes;

  constructor(arena: Arena) {
    this.kernel = loadCells(arena);
    this.correlator = new Correlator(arena, COLUMNS);
    [this.cells, this.channel, this.turns, this.scratch] = times(4, () => allocatePlanes(arena, CELLS));
  }

  /** The first bit would need the block before, and is left unknown. */
  controlBits(): Float64Array {
    const { cells } = this;
    this.received = this.correlator.powers(cells, BLOCK_SYMBOLS);
    this.kernel.multiply(
      ...pointers(cells, COLUMNS),
      ...pointers(cells),
      CELLS - COLUMNS,
      ...pointers(this.turns, COLUMNS),
    );
    return new Float64Array(BLOCK_SYMBOLS).map((_, bit) => sumOver(MAIN, (reference) => this.vote(reference, bit)));
  }

  /** The ids tell which reference is which, up to every fourth. */
  slipHz(): number {
    const fit = (slip: number): number =>
      sumOver(MAIN, (reference) => {
        const id = idOfRank(rankOf(reference) + (REFERENCES[reference] < 0 ? slip : -slip));
        return (
          (id & 2 ? 1 : -1) * this.vote(reference, ID_BITS[0]) + (id & 1 ? 1 : -1) * this.vote(reference, ID_BITS[1])
        );
      });
    const slip = [0, 1, -1, 2].reduce((best, other) => (fit(other) > fit(best) ? other : best));
    return slip * PITCH * spacingHz(FM);
  }

  /** `partitions` is how many each sideband has. */
  estimate(control: Control, partitions: number): Measurement {
    const active = upTo(partitions);
    this.removeControl(control);
    const misfits = REACHES.map((reach, at) => {
      const residue = this.average(reach);
      // Scaled to what the neighbours alone would miss by, which is fair to short and long averages alike.
      return sumOver(active, (reference) => residue[reference] / this.received[reference]) / KEPT_NOISE[at] ** 2;
    });
    const best = misfits.indexOf(Math.min(...misfits));
    this.noise = this.average(REACHES[best]).map((residue) => residue / KEPT_NOISE[best]);
    this.signal = this.received.map((power, reference) => Math.max(power / 100, power - this.noise[reference]));

    const pairs = active.filter(
      (reference) => REFERENCES[reference + 1] - REFERENCES[reference] === PITCH && active.includes(reference + 1),
    );
    const [lower, upper] = SIDEBANDS.map((side) =>
      toDb(sumOver(side, (at) => this.signal[at]) / sumOver(side, (at) => this.noise[at])),
    );
    return {
      lateFrames: (this.meanTurn(this.channel, 1, BLOCK_SYMBOLS, pairs) * FM.size) / PITCH,
      errorHz: (this.meanTurn(this.cells, COLUMNS, BLOCK_SYMBOLS - 1, active) * FM.rateHz) / FM.symbolFrames,
      merDb: [lower, upper],
    };
  }

  /** Positive for a one. Each reference has the same say, so that a jammer cannot shout the others down. */
  private vote(reference: number, bit: number): number {
    return (-32_768 * this.turns.re[COLUMNS * bit + reference]) / this.received[reference];
  }

  private removeControl(control: Control): void {
    const { cells, scratch } = this;
    const signs = times(4, (id) => referenceSigns(control, id));
    scratch.im.fill(0);
    for (let reference = 0; reference < REFERENCES.length; reference++) {
      const own = signs[idOfRank(rankOf(reference))];
      for (let row = 0; row < BLOCK_SYMBOLS; row++) scratch.re[COLUMNS * row + reference] = 32_767 * own[row];
    }
    this.kernel.multiply(...pointers(cells), ...pointers(scratch), CELLS, ...pointers(cells));
  }

  /** Sets the channel, and returns the power that it leaves unexplained. */
  private average(reach: number): Float64Array {
    const { cells, channel, scratch } = this;
    this.kernel.smooth(cells.re.byteOffset, reach, channel.re.byteOffset, scratch.re.byteOffset);
    this.kernel.smooth(cells.im.byteOffset, reach, channel.im.byteOffset, scratch.im.byteOffset);
    return this.correlator.powers(scratch, BLOCK_SYMBOLS);
  }

  /** In turns, from each value to the one `lag` further on. */
  private meanTurn(planes: Planes, lag: number, rows: number, references: number[]): number {
    const { re, im } = this.correlator.of(planes, lag, rows);
    const weighted = (sums: Int32Array): number =>
      sumOver(references, (at) => sums[at] / Math.max(this.noise[at], this.noise[at + (lag % COLUMNS)]));
    return Math.atan2(weighted(im), weighted(re)) / (2 * Math.PI);
  }
}

/** The share of a cell's noise that is left when the mean around it is taken away. */
function keptNoise(reach: number): number {
  let taken = 0;
  for (let row = 0; row < BLOCK_SYMBOLS; row++)
    taken += 1 / (Math.min(BLOCK_SYMBOLS, row + reach + 1) - Math.max(0, row - reach));
  return 1 - taken / BLOCK_SYMBOLS;
}
