import { Average } from '../../dsp/analogue/measures.js';
import type { Quality } from '../bearer.js';
import type { Waveform } from './waveforms.js';

/** The MER that clean sound needs in white noise, with both sidebands and with one alone. */
const NEEDED_DB = { FM: { both: 3.5, alone: 8 }, AM: { both: 12.5, alone: 20 } };
const MEMORY_BLOCKS = 3;
/** A sideband that is this much worse than the other is named. */
const JAMMED_DB = 15;

/** How good the signal is. */
export class Measurements {
  bitErrorRatio?: number;
  private readonly sidebands = [new Average(MEMORY_BLOCKS), new Average(MEMORY_BLOCKS)];

  constructor(private readonly waveform: Waveform) {}

  /** Of the lower and the upper sideband. */
  add(merDb: number[]): void {
    this.sidebands.forEach((average, side) => average.add(merDb[side]));
  }

  get quality(): Quality {
    const [lower, upper] = this.sidebands.map(({ value }) => value);
    const { both, alone } = NEEDED_DB[this.waveform.band];
    const [mean, better] = [(lower + upper) / 2, Math.max(lower, upper)];
    const merDb = this.jammed ? better : mean;
    return { snrDb: merDb, merDb, marginDb: Math.max(mean - both, better - alone), bitErrorRatio: this.bitErrorRatio };
  }

  get jammed(): 'lower' | 'upper' | undefined {
    const [lower, upper] = this.sidebands.map(({ value }) => value);
    if (Math.abs(lower - upper) < JAMMED_DB) return undefined;
    return lower < upper ? 'lower' : 'upper';
  }
}
