import type { Arena } from '../../../dsp/arena.js';
import { type Comb, REFERENCE_UNIT } from './combs.js';
import { type Delays, FrequencyFilter } from './frequency-filter.js';
import type { Geometry } from './geometry.js';
import type { InputTape } from './input-tape.js';
import { allocateCells, type CellsKernel, loadCells, loadSamples, type SamplesKernel } from './kernels.js';
import type { Row } from './pilot-history.js';

const TAPS = 16;
/** Each block of the tape is spread over this many delays, since its holes may be anywhere in it. */
const BINS_PER_BLOCK = 4;

/**
 * Puts back the signal that was blanked together with a click. A short hole in time makes an error that changes only
 * slowly along the carriers, at a rate that its place tells, so the errors of the pilots give those of the other cells.
 */
export class HoleFiller {
  private readonly cells: CellsKernel;
  private readonly samples: SamplesKernel;
  private readonly filter: FrequencyFilter;
  private readonly holes: Delays;
  private readonly count: number;
  private readonly stride: number;
  /** The conjugates of the pilots as they were sent, and then the pilots as they should have arrived, and did. */
  private readonly sent: Int16Array;
  private readonly expected: Int16Array;
  private readonly found: Int16Array;
  private readonly errors: Int16Array;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly input: InputTape,
  ) {
    const { carriers, spacingHz, symbolSeconds } = geometry;
    const stride = (this.stride = geometry.gridStep * geometry.period);
    const count = (this.count = Math.floor(carriers / stride));
    this.cells = loadCells(arena);
    this.samples = loadSamples(arena);
    this.filter = new FrequencyFilter(arena, { count, step: stride, spacingHz }, TAPS, 2 * stride);
    const powers = new Float64Array(BINS_PER_BLOCK * (Math.ceil(symbolSeconds / input.blockSeconds) + 2));
    this.holes = { powers, firstBin: 0, binSeconds: input.blockSeconds / BINS_PER_BLOCK, noise: 1 };
    [this.sent, this.expected, this.found] = [0, 1, 2].map(() => allocateCells(arena, count));
    this.errors = allocateCells(arena, carriers + 4 * stride);
  }

  /**
   * Repairs the cells of a row, whose noise is `noise` times their power. Returns the share of the error that is left.
   */
  fill(row: Row, { first, references }: Comb, channel: Int16Array, noise: number): number {
    const { cells, samples, sent, expected, found, errors, count, stride } = this;
    this.locate(row);
    this.holes.noise = noise / row.missing;
    this.filter.adapt(this.holes);

    for (let at = 0; at < 2 * count; at += 2) {
      const scale = REFERENCE_UNIT ** 2 / (references[at] ** 2 + references[at + 1] ** 2 || Infinity);
      sent[at] = scale * references[at];
      sent[at + 1] = -scale * references[at + 1];
    }
    cells.strip(channel.byteOffset + 4 * first, stride, sent.byteOffset, count, expected.byteOffset);
    cells.strip(row.pilots.byteOffset, 1, sent.byteOffset, count, found.byteOffset);
    samples.subtract(found.byteOffset, expected.byteOffset, 2 * count, 0);
    this.filter.apply(found, errors);
    samples.subtract(row.cells.byteOffset, errors.byteOffset + 4 * (2 * stride - first), 2 * this.geometry.carriers, 0);
    return this.filter.error;
  }

  private locate({ fromSeconds, toSeconds, seconds }: Row): void {
    const { input, holes } = this;
    const { powers } = holes;
    const firstBlock = Math.floor(fromSeconds / input.blockSeconds);
    let total = 0;
    powers.fill(0);
    for (let block = 0; (firstBlock + block) * input.blockSeconds < toSeconds; block++) {
      const missing = input.missingIn(firstBlock + block);
      if (missing > 0) powers.fill(missing, BINS_PER_BLOCK * block, BINS_PER_BLOCK * (block + 1));
      total += BINS_PER_BLOCK * missing;
    }
    for (let bin = 0; bin < powers.length; bin++) powers[bin] /= total || 1;
    holes.firstBin = (firstBlock * input.blockSeconds - seconds - 0.5 / input.rateHz) / holes.binSeconds + 0.5;
  }
}
