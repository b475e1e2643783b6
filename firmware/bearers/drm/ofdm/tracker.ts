import type { Drift } from './channel-motion.js';
import type { Fix } from './fix.js';
import type { Geometry } from './geometry.js';
import { clamp } from './maths.js';

/** The share of an error that is corrected in a frame, once the loops have settled. */
const FREQUENCY_GAIN = 0.35;
const SLOPE_GAIN = 0.03;
const CLOCK_GAIN = 0.03;
const FAST_SPREAD = 0.08;
const MOST_STRETCH = 0.002;

/** Steers the frequency and the sample clock, so that the pilots stand still. */
export class Tracker {
  /** How much evidence it has had, in clean frames. */
  private evidence = 0;
  private slopeHz = 0;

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
    if (this.evidence > 2) this.slopeHz += SLOPE_GAIN * (calm ** 2 * errorHz - (1 - calm) * this.slopeHz);
    const stepHz = errorHz * Math.max(settling, calm * FREQUENCY_GAIN) + this.slopeHz + stretch * middleHz;
    fix.referenceHz += fix.inverted ? -stepHz : stepHz;
  }
}
