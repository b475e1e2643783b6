import { AM_FRAMES, AM_RATE_HZ } from '../../dsp/analogue/am-demodulator.js';
import { BiphaseSlicer, SAMPLES_PER_BIT } from '../../dsp/analogue/biphase-slicer.js';
import { ANGLE_TURN } from '../../dsp/analogue/kernel-types.js';
import { Average } from '../../dsp/analogue/measures.js';
import type { Arena } from '../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../dsp/planes.js';
import { AMSS_BIT_RATE_HZ, AMSS_DEVIATION_TURNS } from './amss-blocks.js';

const STRIDE = AM_RATE_HZ / AMSS_BIT_RATE_HZ / SAMPLES_PER_BIT;
/** No step of AMSS is larger. A carrier that fades through zero jumps by half a turn. */
const MAX_STEP = Math.round(2 * AMSS_DEVIATION_TURNS * ANGLE_TURN);
/** The phase sinks back to zero over eight bits, which takes out a carrier's drift. */
const LEAK_SHIFT = 6;
/** A third of what a symbol gives. */
const LEAST_SYMBOL = (AMSS_DEVIATION_TURNS * ANGLE_TURN) / 3;
const JUDGED_BITS = 16;

/** From the carrier's phase to bits, whose sense may be reversed. */
export class AmssCarrier {
  private readonly slicer: BiphaseSlicer;
  private readonly samples: Planes;
  /** The share of symbols that are large enough to be real. */
  private readonly swings = new Average(JUDGED_BITS);
  private lastAngle = 0;
  private phase = 0;

  constructor(arena: Arena, sink: (bit: number) => void) {
    this.samples = allocatePlanes(arena, AM_FRAMES / STRIDE);
    this.slicer = new BiphaseSlicer(arena, (soft) => {
      this.swings.add(Number(Math.abs(soft) > LEAST_SYMBOL));
      sink(Number(soft > 0));
    });
  }

  /** Whether the phase swings as AMSS would make it. This is known seconds before a block is. */
  get keyed(): boolean {
    return this.swings.count === JUDGED_BITS && this.swings.value > 0.7;
  }

  reset(): void {
    this.slicer.reset();
    this.swings.reset();
    this.lastAngle = this.phase = 0;
  }

  /** Takes the carrier's angles for one block. */
  process(angles: Int16Array): void {
    const { re } = this.samples;
    for (let i = 0; i < re.length; i++) {
      const step = ((angles[i * STRIDE] - this.lastAngle) << 16) >> 16;
      this.lastAngle = angles[i * STRIDE];
      this.phase += Math.max(-MAX_STEP, Math.min(MAX_STEP, step)) - (this.phase >> LEAK_SHIFT);
      re[i] = this.phase = Math.max(-0x7fff, Math.min(0x7fff, this.phase));
    }
    this.slicer.process(this.samples, re.length);
  }
}
