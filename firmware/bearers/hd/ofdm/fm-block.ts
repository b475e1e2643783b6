import { allocatePlanes, type Planes, toQ15 } from '../../../dsp/planes.js';
import { PARTITION_CELLS, PARTITIONS, referenceBefore, REFERENCES } from '../coding/fm-channels.js';
import { times } from '../coding/logical-channel.js';
import type { Control } from '../control.js';
import { fmLayoutOf } from '../modes.js';
import { BLOCK_PLACES, BLOCK_SYMBOLS, FM } from '../waveforms.js';
import type { Bench, BlockReader, Measurement } from './band.js';
import { COLUMNS, FmReferences, SIDEBANDS, sumOver } from './fm-references.js';
import { type CellsKernel, Correlator, loadCells, pointers } from './kernels.js';
import type { SymbolReader } from './symbol-reader.js';

/** A partition, filled up to whole vectors. */
const PARTITION_COLUMNS = 24;
const ROW_CELLS = PARTITIONS * PARTITION_COLUMNS;
/** The magnitude that cells are brought to, which leaves 18 dB for a rise. */
const LEVEL = 4096;
/** A soft bit is its log-likelihood ratio times this, up to the S/N at which errors have long ceased. */
const SOFT_PER_NAT = 4;
const BEST_SNR = 10;
/** How much of a reference's noise estimate comes from the blocks before, unless the noise has leapt. */
const NOISE_MEMORY = 0.6;

const binOf = (subcarrier: number): number => -subcarrier & (FM.size - 1);

/** Equalises the partitions of an FM block between their references, and weighs each by its own noise. */
export class FmBlock implements BlockReader {
  readonly soft: Int8Array;
  private readonly symbols: SymbolReader;
  private readonly kernel: CellsKernel;
  private readonly references: FmReferences;
  private readonly correlator: Correlator;
  private readonly cells: Planes;
  private readonly cellBins: Int16Array;
  private readonly referenceBins: Int16Array;
  private readonly weights: Int16Array;
  /** At the level of the input. */
  private readonly noise = new Float64Array(COLUMNS);
  private gain?: number;

  constructor({ arena, symbols }: Bench) {
    this.symbols = symbols;
    this.kernel = loadCells(arena);
    this.references = new FmReferences(arena);
    this.correlator = new Correlator(arena, ROW_CELLS);
    this.soft = arena.int8(BLOCK_PLACES);
    this.cells = allocatePlanes(arena, BLOCK_SYMBOLS * ROW_CELLS);
    this.weights = arena.int16(PARTITIONS);
    this.referenceBins = arena.int16(COLUMNS);
    this.referenceBins.set(REFERENCES.map(binOf));
    this.cellBins = arena.int16(ROW_CELLS);
    for (let partition = 0; partition < PARTITIONS; partition++) {
      const bins = times(PARTITION_CELLS, (cell) => binOf(REFERENCES[referenceBefore(partition)] + 1 + cell));
      this.cellBins.set(bins, partition * PARTITION_COLUMNS);
    }
  }

  reset(): void {
    this.gain = undefined;
    this.noise.fill(0);
  }

  read(row: number): boolean {
    const { symbols } = this;
    if (!symbols.read()) return false;
    this.gain ??= this.firstGain();
    symbols.pick(this.cellBins, this.gain, 0, this.cells, row);
    symbols.pick(this.referenceBins, this.gain, 0, this.references.cells, row);
    return true;
  }

  controlBits(): Float64Array[] {
    return [this.references.controlBits()];
  }

  slipHz(): number {
    return this.references.slipHz();
  }

  demap(control: Control): Measurement {
    const { references, gain = 1 } = this;
    const measurement = references.estimate(control, fmLayoutOf(control.mode)?.partitions ?? 10);
    const better = SIDEBANDS[Number(measurement.merDb[1] > measurement.merDb[0])];
    const power = sumOver(better, (at) => references.signal[at] + references.noise[at]) / better.length;
    this.weigh(power, gain ** 2);
    this.kernel.demapQpsk(
      ...pointers(this.cells),
      ...pointers(references.channel),
      this.weights.byteOffset,
      this.soft.byteOffset,
    );
    this.gain = gain * Math.min(4, LEVEL / Math.sqrt(power));
    return measurement;
  }

  /** The cell next to each main reference, whose channel is nearly the same. */
  constellation(): number[] {
    const { cells, references } = this;
    return times(BLOCK_SYMBOLS / 2, (row) =>
      [0, 2, 4, 6, 8, 18, 20, 22, 24, 26].flatMap((partition) => {
        const [at, near] = [
          row * ROW_CELLS + partition * PARTITION_COLUMNS,
          row * COLUMNS + referenceBefore(partition),
        ];
        const [cos, sin] = [references.channel.re[near], references.channel.im[near]];
        const scale = Math.SQRT1_2 / (cos ** 2 + sin ** 2 + 1);
        const [re, im] = [cells.re[at] * cos + cells.im[at] * sin, cells.im[at] * cos - cells.re[at] * sin];
        return [scale * (re + im), scale * (re - im)];
      }),
    ).flat();
  }

  /** Halfway between the sidebands, since it is not yet known whether one is jammed or the other is missing. */
  private firstGain(): number {
    const { fft, scale } = this.symbols;
    const [lower, upper] = SIDEBANDS.map(
      (side) =>
        sumOver(side, (at) => Math.hypot(fft.re[this.referenceBins[at]], fft.im[this.referenceBins[at]], 1)) /
        side.length,
    );
    return LEVEL / (scale * Math.min(Math.sqrt(lower * upper), 4 * Math.min(lower, upper)));
  }

  private weigh(level: number, powerGain: number): void {
    const { signal, noise } = this.references;
    this.noise.forEach((earlier, at) => {
      const now = noise[at] / powerGain;
      this.noise[at] = now > 2 * earlier ? now : now + NOISE_MEMORY * (Math.min(earlier, 2 * now) - now);
    });
    const powers = this.correlator.powers(this.cells, BLOCK_SYMBOLS);
    for (let partition = 0; partition < PARTITIONS; partition++) {
      const at = referenceBefore(partition);
      let power = 0;
      for (let cell = 0; cell < PARTITION_CELLS; cell++) power += powers[partition * PARTITION_COLUMNS + cell];
      // A narrow jammer between two references shows only in the power of the cells.
      const excess = power / PARTITION_CELLS - 2 * Math.max(signal[at], signal[at + 1]);
      const variance = Math.max(level / BEST_SNR, (powerGain * (this.noise[at] + this.noise[at + 1])) / 2, excess);
      this.weights[partition] = toQ15((2 * SOFT_PER_NAT * 32_768) / variance);
    }
  }
}
