import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import type { CellMath } from './cell-math.js';
import { carrierOrder, type Mode, SAMPLE_RATE_HZ } from './modes.js';
import type { Spectrum } from './symbol-reader.js';

/** What is left of the errors that `expect` was told of. */
interface Residual {
  offsetHz: number;
  clockPpm: number;
}

/** Symbols this much stronger than usual probably hold a burst of noise. */
const BURST_RATIO = 2;
/** Since a step of the tuner's gain looks the same, no symbol is turned down by more than this. */
const MAX_DISTRUST = 8;

/** What to divide the soft bits between two symbols by, if they are faded or hit. Powers are against the usual one. */
function distrust(first: number, second: number): number {
  const faded = 1 / Math.sqrt(first * second);
  const hit = Math.max(first, second) / BURST_RATIO;
  return Math.min(MAX_DISTRUST, Math.max(1, faded, hit)) || 1;
}

/** Undoes the differential modulation, the frequency interleaving and the QPSK mapping (EN 300 401 §14.5 to 14.7). */
export class Demapper {
  /** The last symbol's soft cells, from the lowest carrier up. */
  readonly cells: Planes;
  private readonly order: Int16Array;
  /** How each carrier turns from one symbol to the next without any modulation, times its weight. */
  private readonly drift: Planes;
  /** Sums along and across the decisions, for the lower half of the band and then the upper. */
  private readonly residuals: Int32Array;

  constructor(
    arena: Arena,
    private readonly mode: Mode,
    private readonly math: CellMath,
  ) {
    this.cells = allocatePlanes(arena, mode.carriers + 8);
    this.drift = allocatePlanes(arena, mode.carriers + 8);
    this.order = arena.int16(mode.carriers);
    this.order.set(carrierOrder(mode).map((carrier) => carrier + mode.carriers / 2));
    this.residuals = arena.int32(4);
  }

  /** Prepares for symbols that are read at nominal spacing although the frequency and the sample clock are off. */
  expect(offsetHz: number, clockPpm: number, weights: Planes): void {
    const { mode, drift } = this;
    const slope = (-2 * Math.PI * mode.symbol * clockPpm) / (1e6 * mode.useful);
    const lowest = (2 * Math.PI * offsetHz * mode.symbol) / SAMPLE_RATE_HZ - (slope * mode.carriers) / 2;
    const [stepRe, stepIm] = [Math.cos(slope), Math.sin(slope)];
    let [re, im] = [32767 * Math.cos(lowest), 32767 * Math.sin(lowest)];
    for (let cell = 0; cell <= mode.carriers; cell++) {
      drift.re[cell] = re;
      drift.im[cell] = im;
      const nextRe = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = nextRe;
    }
    this.math.multiply(drift, weights, drift);
    this.residuals.fill(0);
  }

  /**
   * Writes a symbol's soft bits to `soft`, from `at`. They grow with their carrier's power, which tells
   * the decoder of fading.
   */
  demap(previous: Spectrum, current: Spectrum, usualPower: number, soft: Int16Array, at: number): void {
    const { math, cells, mode, residuals } = this;
    const { re, im } = cells;
    const unit =
      Math.sqrt(previous.power * current.power) *
      distrust(previous.truePower / usualPower, current.truePower / usualPower);
    math.multiply(previous.cells, this.drift, cells);
    math.detect(current.cells, cells, cells, Math.max(unit, 1));
    const half = mode.carriers / 2;
    math.kernel.addResiduals(re.byteOffset, im.byteOffset, half, residuals.byteOffset);
    math.kernel.addResiduals(
      re.byteOffset + 2 * half + 2,
      im.byteOffset + 2 * half + 2,
      half,
      residuals.byteOffset + 8,
    );
    math.kernel.deinterleave(
      re.byteOffset,
      im.byteOffset,
      this.order.byteOffset,
      soft.byteOffset + 2 * at,
      mode.carriers,
    );
  }

  /**
   * From the symbols since `expect`. Wrong decisions make it too small, which slows the loops just when
   * noise is high.
   */
  residual(): Residual {
    const { mode, residuals } = this;
    const lower = Math.atan2(residuals[1], residuals[0]) / (2 * Math.PI);
    const upper = Math.atan2(residuals[3], residuals[2]) / (2 * Math.PI);
    return {
      offsetHz: (((lower + upper) / 2) * SAMPLE_RATE_HZ) / mode.symbol,
      clockPpm: (1e6 * (lower - upper) * mode.useful) / ((mode.carriers / 2) * mode.symbol),
    };
  }
}
