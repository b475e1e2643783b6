import type { FrontEnd } from '../../../dsp/analogue/front-end.js';
import { BLOCK_SYMBOLS, type Waveform } from '../waveforms.js';
import type { Measurement } from './band.js';

/** The loops average over all blocks of a lock, until they have this many. */
const MEMORY_BLOCKS = { frequency: 5, clock: 20 };
/** After the first few blocks, a larger change of timing is an echo or a lost sample, and not the clock. */
const SETTLED_BLOCKS = 4;
const MAX_SETTLED_PPM = 60;
const MAX_CLOCK_PPM = 1000;

const within = (limit: number, value: number): number => Math.max(-limit, Math.min(limit, value));

/** Steers the front end's frequency and clock, once a block. */
export class Tracker {
  clockPpm = 0;
  private blocks = 0;
  /** How late the next block would be if the clock were right. */
  private expectedLate = 0;

  constructor(
    private readonly frontEnd: FrontEnd,
    private readonly waveform: Waveform,
  ) {}

  /** A new lock starts from the clock that the last one found. */
  restart(clockPpm = this.clockPpm): void {
    this.blocks = 0;
    this.frontEnd.clockPpm = this.clockPpm = clockPpm;
  }

  /** Returns by how many samples to move the symbols. */
  follow({ lateFrames, errorHz }: Measurement): number {
    const framesPerPpm = (BLOCK_SYMBOLS * this.waveform.symbolFrames) / 1e6;
    const limit = this.blocks > SETTLED_BLOCKS ? MAX_SETTLED_PPM : MAX_CLOCK_PPM;
    const errorPpm = within(limit, (lateFrames - this.expectedLate) / framesPerPpm);
    const changePpm = this.blocks > 0 ? errorPpm / Math.min(this.blocks, MEMORY_BLOCKS.clock) : 0;
    this.frontEnd.clockPpm = this.clockPpm = within(MAX_CLOCK_PPM, this.clockPpm + changePpm);
    this.frontEnd.offsetHz += errorHz / Math.min(++this.blocks, MEMORY_BLOCKS.frequency);

    // Timing is measured at the middle of a block, and the old clock has run on for its second half.
    const late = lateFrames + (changePpm * framesPerPpm) / 2;
    const step = Math.round(0.8 * late);
    this.expectedLate = late - step;
    return step;
  }
}
