import type { Arena } from '../arena.js';
import { FM_AUDIO_HZ, FM_BANDWIDTH_HZ, PILOT_DEVIATION_HZ, PILOT_HZ } from './fm-system.js';
import { ANGLE_TURN } from './kernel-types.js';
import { Average, Moments, toDb } from './measures.js';
import { Periodogram, WINDOW_BINS } from './periodogram.js';

/** The stereo multiplex (MPX) comes in blocks of 4.3 ms. Its samples are angles gained per sample. */
export const MPX_RATE_HZ = 240_000;
export const MPX_FRAMES = 1024;
export const HZ_PER_MPX_UNIT = MPX_RATE_HZ / ANGLE_TURN;

const BIN_HZ = MPX_RATE_HZ / MPX_FRAMES;
const PILOT_BIN = Math.round(PILOT_HZ / BIN_HZ);
/** Stations leave these empty, on both sides of the pilot. */
const GUARD_BINS = [-6, -5, -4, 4, 5, 6, 7, 8, 9].map((bins) => PILOT_BIN + bins);
/** From the power in a bin to the mean square, in hertz, of a real tone there. */
const TO_SQUARE_HZ = 2 * HZ_PER_MPX_UNIT ** 2;
/** The variance of the magnitude of noise, over its squared mean. */
const NOISE_RIPPLE = 4 / Math.PI - 1;
const MEMORY_BLOCKS = 12;
const SETTLING_BLOCKS = 5;
const LOWEST_CNR = 0.1;
const HIGHEST_CNR = 1e6;
const LEAST_PILOT_HZ = 2000;
/** MPX audio has no known scale, so any pilot that is clear of the rounding will do. */
const LEAST_RECORDED_PILOT_HZ = 20;

/** Measures an FM signal, averaged over the last 50 ms. */
export class FmMeter {
  /** Carrier over noise in 200 kHz. Interference and multipath count as noise. */
  cnrDb = toDb(LOWEST_CNR);
  /** The same by the envelope alone, which is steady only where one carrier rules. */
  steadinessDb = toDb(LOWEST_CNR);
  hasPilot = false;
  /** The angle of the pilot, as a cosine, at the middle of the last block. */
  pilotTurns = 0;
  readonly spectrum: Periodogram;
  /** Of the carrier from the middle of the channel, in MPX units. */
  readonly offset = new Average(MEMORY_BLOCKS);
  private readonly moments: Moments;
  private readonly ripple = new Average(MEMORY_BLOCKS);
  private readonly pilotPower = new Average(MEMORY_BLOCKS);
  private readonly guardPower = new Average(MEMORY_BLOCKS);
  private readonly pilotErrorHz = new Average(4 * MEMORY_BLOCKS);

  /** `noiseBandwidthHz` is that of the channel filter. */
  constructor(
    arena: Arena,
    private readonly noiseBandwidthHz: number,
  ) {
    this.spectrum = new Periodogram(arena, MPX_FRAMES);
    this.moments = new Moments(arena);
  }

  /** Whether enough has been averaged to tell a signal from chance. */
  get settled(): boolean {
    return this.offset.count >= SETTLING_BLOCKS;
  }

  get pilotHz(): number {
    return PILOT_HZ + this.pilotErrorHz.value;
  }

  /**
   * Whether the last block held sound that is clear of the noise and swings the carrier by radians. The beat between
   * a carrier and anything weaker cannot do that.
   */
  get modulated(): boolean {
    const lastBin = Math.floor(FM_AUDIO_HZ / BIN_HZ);
    let power = 0;
    let squareRadians = 0;
    for (let bin = 2; bin <= lastBin; bin++) {
      power += this.spectrum.power(bin);
      squareRadians += (TO_SQUARE_HZ * this.spectrum.power(bin)) / (WINDOW_BINS * (bin * BIN_HZ) ** 2);
    }
    return power > 4 * lastBin * this.guardPower.value && squareRadians > 2;
  }

  reset(): void {
    for (const average of [this.offset, this.ripple, this.pilotPower, this.guardPower, this.pilotErrorHz]) {
      average.reset();
    }
    this.hasPilot = false;
    this.cnrDb = this.steadinessDb = toDb(LOWEST_CNR);
  }

  /** Without `magnitudes`, the MPX was recorded as audio. */
  measure(mpx: Int16Array, magnitudes?: Int16Array): void {
    this.offset.add(this.moments.of(mpx).mean);
    this.spectrum.transform(mpx);
    this.guardPower.add(GUARD_BINS.reduce((sum, bin) => sum + this.spectrum.power(bin), 0) / GUARD_BINS.length);
    this.followPilot(magnitudes ? LEAST_PILOT_HZ : LEAST_RECORDED_PILOT_HZ);
    if (magnitudes) {
      // Both ways can only overstate the noise: one when the filter cuts sidebands, one when the guard is not empty.
      this.steadinessDb = boundedDb(this.envelopeCnr(magnitudes));
      this.cnrDb = Math.max(
        this.steadinessDb,
        this.steadinessDb > 10 ? boundedDb(this.guardCnr(TO_SQUARE_HZ)) : -Infinity,
      );
    } else {
      const scale = this.hasPilot ? PILOT_DEVIATION_HZ ** 2 / 2 / this.pilotPower.value : TO_SQUARE_HZ;
      this.cnrDb = boundedDb(this.pilotPower.value > 0 ? this.guardCnr(scale) : 0);
    }
  }

  private followPilot(leastHz: number): void {
    const turns = this.spectrum.turns(PILOT_BIN);
    const slip = turns - this.pilotTurns - PILOT_HZ / BIN_HZ;
    if (this.hasPilot) this.pilotErrorHz.add((slip - Math.round(slip)) * BIN_HZ);
    this.pilotTurns = turns;
    const power = this.pilotPower.add(this.spectrum.power(PILOT_BIN));
    const margin = this.hasPilot ? 4 : 10;
    this.hasPilot = power > margin * this.guardPower.value && TO_SQUARE_HZ * power > leastHz ** 2 / 2;
  }

  /** The root bends the law for a strong carrier so that it follows Rice's distribution down to plain noise. */
  private envelopeCnr(magnitudes: Int16Array): number {
    const { mean, variance } = this.moments.of(magnitudes);
    const ripple = this.ripple.add(mean > 0 ? Math.min(1, variance / mean ** 2) : NOISE_RIPPLE);
    const cnr = Math.sqrt(Math.max(0, 1 - ripple / NOISE_RIPPLE)) / (2 * ripple);
    return (cnr * this.noiseBandwidthHz) / FM_BANDWIDTH_HZ;
  }

  /** Above threshold, the noise in the MPX at f has the density f² N₀ / C. */
  private guardCnr(toSquareHz: number): number {
    const density = (toSquareHz * this.guardPower.value) / (WINDOW_BINS * BIN_HZ);
    return PILOT_HZ ** 2 / (density * FM_BANDWIDTH_HZ);
  }
}

function boundedDb(cnr: number): number {
  return toDb(Math.max(LOWEST_CNR, Math.min(HIGHEST_CNR, cnr)));
}
