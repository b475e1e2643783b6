import type { Planes } from '../../../dsp/planes.js';
import { BLOCK_SYMBOLS, FM } from '../waveforms.js';

/** 20 kHz either way. */
const REACH = 56;
const TEETH = 10;
const PITCH = 19;
/** The lowest reference of each main sideband, less the reach. */
const FIRST_BINS = [-546 - REACH, 356 - REACH];
const WIDTH = TEETH * PITCH + 2 * REACH + 1;
/** In standard deviations of what noise gives. */
const LEAST_SCORE = 4.5;

/**
 * Finds the reference subcarriers of FM, once for each lock. They all turn alike from symbol to symbol, while data does
 * not. Only phases count, so a jammer is no more than noise. The result may be one reference out.
 */
export class CombSearch {
  private readonly angles = new Float64Array(2 * WIDTH);
  private readonly turns = new Float64Array(2 * WIDTH);
  /** For each bin, how well its turns agree with those one reference higher. */
  private readonly agreement = new Float64Array(2 * WIDTH);
  private symbols = 0;

  get isFull(): boolean {
    return this.symbols >= BLOCK_SYMBOLS;
  }

  add({ re, im }: Planes): void {
    const { angles, turns, agreement } = this;
    for (let i = 0; i < 2 * WIDTH; i++) {
      const bin = (FIRST_BINS[Number(i >= WIDTH)] + (i % WIDTH)) & (FM.size - 1);
      const angle = Math.atan2(im[bin], re[bin]);
      turns[i] = angle - angles[i];
      angles[i] = angle;
    }
    if (this.symbols++ === 0) return;
    for (let i = 0; i < 2 * WIDTH - PITCH; i++) agreement[i] += Math.cos(turns[i + PITCH] - turns[i]);
  }

  /** By how many bins the signal is too high, if it is there. */
  offset(): number | undefined {
    const deviation = Math.sqrt((TEETH * (this.symbols - 1)) / 2);
    const scores = Array.from({ length: 2 * REACH + 1 }, (_, shift) => {
      const [lower, upper] = [shift, WIDTH + shift].map((first) => this.combAt(first) / deviation);
      return Math.max(lower, upper, (lower + upper) / Math.SQRT2);
    });
    const best = Math.max(...scores);
    if (best < LEAST_SCORE) return undefined;
    // Extended partitions and a dead sideband leave several teeth about as good: the nearest is then the likeliest.
    const likely = scores.flatMap((score, shift) => (score > 0.93 * best ? [shift - REACH] : []));
    return likely.reduce((a, b) => (Math.abs(a) <= Math.abs(b) ? a : b));
  }

  private combAt(first: number): number {
    let sum = 0;
    for (let tooth = 0; tooth < TEETH; tooth++) sum += this.agreement[first + PITCH * tooth];
    return sum;
  }
}
