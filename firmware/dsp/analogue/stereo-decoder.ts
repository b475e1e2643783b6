import type { Arena } from '../arena.js';
import { Resampler } from '../resampler.js';
import { type FmMeter, HZ_PER_MPX_UNIT, MPX_FRAMES, MPX_RATE_HZ } from './fm-meter.js';
import { differenceGain, FM_AUDIO_HZ, FULL_DEVIATION_HZ, PILOT_HZ } from './fm-system.js';
import { type AnglesKernel, loadAngles, loadWaves, PHASE_TURN, type WavesKernel } from './kernel-types.js';
import { ramp } from './measures.js';
import { ToneControl } from './tone-control.js';

export const FM_SOUND_RATE_HZ = 48_000;

/** What is given up as the carrier sinks into noise, and over which span of CNR in dB. Stereo has 20 dB more hiss. */
const STEREO_DB = [18, 32] as const;
const TREBLE_DB = [4, 13] as const;
const LOUDNESS_DB = [0, 8] as const;
const DULLEST_TIME_CONSTANT_US = 200;
const LEAST_LOUDNESS = 0.1;
/** Stereo comes back over 100 ms, and goes at once. */
const WIDENING_PER_BLOCK = 0.04;
const LOWEST_SOUND_HZ = 7;
/** Full deviation gives full scale. */
const GAIN = (2 * 32_768 * HZ_PER_MPX_UNIT) / FULL_DEVIATION_HZ;

/** From blocks of MPX to left and right. */
export class StereoDecoder {
  deemphasisUs = 50;
  /** From 0 for mono to 1 for full separation. */
  width = 0;
  private readonly resampler: Resampler;
  private readonly sum: ToneControl;
  private readonly difference: ToneControl;
  private readonly pairs: Int16Array;
  /** Detection leaves half of the difference signal, so the sum is halved too. */
  private readonly halves: Int16Array;
  private readonly trigonometry: AnglesKernel;
  private readonly waves: WavesKernel;
  private started = false;

  constructor(arena: Arena) {
    this.trigonometry = loadAngles(arena);
    this.waves = loadWaves(arena);
    this.resampler = new Resampler(arena, {
      inputRateHz: MPX_RATE_HZ,
      outputRateHz: FM_SOUND_RATE_HZ,
      // The top of the band is a little down, to stop RDS, which detection brings to just above it.
      passHz: FM_AUDIO_HZ - 500,
      stopHz: 17_200,
      maxFrames: MPX_FRAMES,
      fixedRatio: true,
    });
    this.sum = new ToneControl(arena, FM_SOUND_RATE_HZ, LOWEST_SOUND_HZ);
    this.difference = new ToneControl(arena, FM_SOUND_RATE_HZ, LOWEST_SOUND_HZ);
    this.halves = arena.int16(MPX_FRAMES).fill(16_384);
    this.pairs = arena.int16(2 * this.resampler.output.re.length);
  }

  reset(): void {
    this.resampler.reset();
    this.started = false;
    this.width = 0;
  }

  /** `meter` has measured this block. `discriminated` MPX has lost some of its highest frequencies. */
  process(mpx: Int16Array, meter: FmMeter, discriminated: boolean): Int16Array {
    const count = this.demultiplex(mpx, meter);
    const { re: sum, im: difference } = this.resampler.output;
    if (!this.started) {
      this.sum.restart(meter.offset.value / 2);
      this.difference.restart(0);
      this.started = true;
    }
    const { cnrDb } = meter;
    this.width = Math.min(this.width + WIDENING_PER_BLOCK, meter.hasPilot ? ramp(cnrDb, ...STEREO_DB) : 0);
    const dullness = (1 - ramp(cnrDb, ...TREBLE_DB)) * (DULLEST_TIME_CONSTANT_US - this.deemphasisUs);
    this.sum.timeConstantUs = this.difference.timeConstantUs = this.deemphasisUs + dullness;
    const gain = GAIN * LEAST_LOUDNESS ** (1 - ramp(cnrDb, ...LOUDNESS_DB));
    const droop = discriminated ? differenceGain(2 * PILOT_HZ, MPX_RATE_HZ) : 1;
    this.sum.process(sum, count, gain);
    this.difference.process(difference, count, (gain * this.width) / droop);
    this.waves.matrix(sum.byteOffset, difference.byteOffset, this.pairs.byteOffset, count);
    return this.pairs.subarray(0, 2 * count);
  }

  /** Leaves half the sum and half the difference at the resampler's output, and returns their length. */
  private demultiplex(mpx: Int16Array, { pilotTurns, pilotHz }: FmMeter): number {
    const { resampler, trigonometry } = this;
    // The subcarrier is sin 2θ where the pilot is sin θ, so θ is a quarter turn more than its angle as a cosine.
    const step = (2 * pilotHz) / MPX_RATE_HZ;
    const start = 2 * (pilotTurns + 0.25) - (step * MPX_FRAMES) / 2;
    this.waves.weigh(mpx.byteOffset, this.halves.byteOffset, resampler.inputRe, MPX_FRAMES);
    trigonometry.modulate(
      mpx.byteOffset,
      resampler.inputIm,
      MPX_FRAMES,
      (start * PHASE_TURN) | 0,
      (step * PHASE_TURN) | 0,
    );
    return resampler.process(MPX_FRAMES);
  }
}
