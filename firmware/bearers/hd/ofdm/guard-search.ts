import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { AM, BLOCK_SYMBOLS } from '../waveforms.js';
import { Correlator } from './kernels.js';

/** One FM sideband at an eighth of the rate has the proportions of the AM signal, so that one search serves both. */
const { size: SIZE, symbolFrames: PERIOD } = AM;
const GUARD = PERIOD - SIZE;
const LOOK_FRAMES = BLOCK_SYMBOLS * PERIOD;
/** The product of a pulse's two edges. */
const SHAPE = Array.from({ length: GUARD + 1 }, (_, i) => Math.sin((Math.PI * i) / GUARD));
/** What is kept of the evidence from one look to the next. */
const MEMORY = 0.75;
/** Of the peak over the rest. Noise gets there in about one look of some thousands. */
const LEAST_CONTRAST = 15;

export interface GuardPeak {
  /** Where a symbol starts, counted from the first sample since `reset`. */
  startFrame: number;
  /** How far the subcarriers are above their bins, in bins, give or take a whole number. */
  fraction: number;
  contrast: number;
}

/** Finds symbols by the likeness of their two ends. */
export class GuardSearch {
  /** Set by a look that has found them. */
  peak?: GuardPeak;
  private readonly samples: Planes;
  private readonly correlator: Correlator;
  private readonly re = new Float64Array(PERIOD);
  private readonly im = new Float64Array(PERIOD);
  private held = 0;

  constructor(arena: Arena, maxFrames: number) {
    this.samples = allocatePlanes(arena, LOOK_FRAMES + PERIOD + maxFrames);
    this.correlator = new Correlator(arena, PERIOD);
  }

  reset(): void {
    this.peak = undefined;
    this.held = 0;
    this.re.fill(0);
    this.im.fill(0);
  }

  push(piece: Planes, frames: number): void {
    const { re, im } = this.samples;
    re.set(piece.re.subarray(0, frames), this.held);
    im.set(piece.im.subarray(0, frames), this.held);
    this.held += frames;
    if (this.held < LOOK_FRAMES + PERIOD) return;
    const sums = this.correlator.of(this.samples, SIZE, BLOCK_SYMBOLS);
    accumulate(this.re, sums.re);
    accumulate(this.im, sums.im);
    this.peak = this.findPeak();
    re.copyWithin(0, LOOK_FRAMES, this.held);
    im.copyWithin(0, LOOK_FRAMES, this.held);
    this.held -= LOOK_FRAMES;
  }

  private findPeak(): GuardPeak | undefined {
    const [re, im] = [underShape(this.re), underShape(this.im)];
    const powers = re.map((_, at) => re[at] ** 2 + im[at] ** 2);
    const best = powers.indexOf(Math.max(...powers));
    let rest = 0;
    for (let away = GUARD; away < PERIOD - GUARD; away++) rest += powers[(best + away) % PERIOD];
    const contrast = (powers[best] * (PERIOD - 2 * GUARD)) / rest;
    if (!(contrast > LEAST_CONTRAST)) return undefined;
    return { startFrame: best, fraction: Math.atan2(im[best], re[best]) / (2 * Math.PI), contrast };
  }
}

/** A steady tone correlates equally at every moment, so the mean is left out. */
function accumulate(evidence: Float64Array, sums: Int32Array): void {
  const mean = sums.reduce((total, sum) => total + sum) / PERIOD;
  for (let at = 0; at < PERIOD; at++) evidence[at] = MEMORY * evidence[at] + sums[at] - mean;
}

function underShape(evidence: Float64Array): Float64Array {
  return evidence.map((_, start) => {
    let sum = 0;
    for (let i = 1; i < GUARD; i++) sum += SHAPE[i] * evidence[(start + i) % PERIOD];
    return sum;
  });
}
