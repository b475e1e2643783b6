import type { Drift } from './channel-motion.js';
import type { Fix } from './fix.js';
import type { Geometry } from './geometry.js';
import { clamp } from './maths.js';

/** The share of an error that is corrected in a frame, once the loops have settled. */
const FREQUENCY_GAIN = 0.35;
const SLOPE_GAIN = 0.03;
/** The same while the error keeps its sign, as it does when an oscillator drifts. */
const CHASING = { frequency: 0.7, slope: 0.2 };
const ERRORS_REMEMBERED = 3;
const CLOCK_GAIN = 0.03;
const FAST_SPREAD = 0.08;
const MOST_STRETCH = 0.002;

/** Steers the frequency and the sample clock, so that the pilots stand still. */
export class Tracker {
  /** How much evidence it has had, in clean frames. */
  private evidence = 0;
  private slopeHz = 0;
  private meanErrorHz = 0;
  private meanSquareError = 0;

  constructor(private readonly geometry: Geometry) {}

  steer(fix: Fix, { turns, tilt, coherence, spread }: Drift): void {
    const { period, symbolSeconds, carriers, spacingHz, middleHz } = this.geometry;
    const periodSeconds = period * symbolSeconds;
    const weight = coherence ** 2;
    this.evidence += weight;
    const settling = weight / (this.evidence + 0.1);

    // A clock that runs fast makes every symbol come later than the last, which turns high carriers back.
    const stretch = (-tilt / ((carriers / 2) * spacingHz * periodSeconds)) * Math.max(settling, weight * CLOCK_GAIN);
    fix.stretch = clamp(fix.stretch + stretch, 1 - MOST_STRETCH, 1 + MOST_STRETCH);

    const errorHz = turns / periodSeconds;
    // To follow fast fading would only add to it.
    const calm = weight / (1 + (spread / FAST_SPREAD) ** 2);
    // An error that lasts passes for fading too, so by calm alone the loop would slow down as it fell behind.
    const chase = weight * this.persistence(errorHz, weight) ** 3;
    const slopeGain = Math.max(SLOPE_GAIN * calm ** 2, CHASING.slope * chase);
    if (this.evidence > 2) this.slopeHz += slopeGain * errorHz - SLOPE_GAIN * (1 - calm) * this.slopeHz;
    const gain = Math.max(settling, FREQUENCY_GAIN * calm, CHASING.frequency * chase);
    const stepHz = gain * errorHz + this.slopeHz + stretch * middleHz;
    fix.referenceHz += fix.inverted ? -stepHz : stepHz;
  }

  /** From near 0 while the errors scatter, to 1 while they are all alike. */
  private persistence(errorHz: number, weight: number): number {
    this.meanErrorHz += (weight * (errorHz - this.meanErrorHz)) / ERRORS_REMEMBERED;
    this.meanSquareError += (weight * (errorHz ** 2 - this.meanSquareError)) / ERRORS_REMEMBERED;
    return this.meanErrorHz ** 2 / (this.meanSquareError + 1e-9);
  }
}
