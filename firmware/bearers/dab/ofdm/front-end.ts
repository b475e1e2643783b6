import type { Arena } from '../../../dsp/arena.js';
import { Downconverter } from '../../../dsp/downconverter.js';
import { DAB_BANDWIDTH_HZ } from '../channels.js';
import { BlockLocator } from './block-locator.js';
import { Demodulator, type SoftBitSink } from './demodulator.js';
import type { SearchRange } from './frame-reader.js';
import { SAMPLE_RATE_HZ } from './modes.js';
import { PIECE_FRAMES, SampleBuffer } from './sample-buffer.js';

/** How far from where it was tuned a signal is looked for: 35 kHz, and 100 ppm of the top of Band III. */
const TUNED_REACH_HZ = 60_000;
/** Before any tuning: as far as the signal can be from the centre at 2.048 MS/s. */
const OPEN_REACH_HZ = (SAMPLE_RATE_HZ - DAB_BANDWIDTH_HZ) / 2;
/** In a wide recording, each likely place is tried for three frames of mode I. */
const DWELL_SECONDS = 0.3;
/** A longer gap is not worth bridging with silence. */
const MAX_BRIDGED_SECONDS = 2;

/**
 * Brings the input to the demodulator. At 2.048 MS/s that is only a copy, so symbols that nobody needs are never
 * touched. Any other rate is mixed and resampled as a whole.
 */
export class FrontEnd {
  private readonly samples: SampleBuffer;
  private readonly demodulator: Demodulator;
  private readonly converter?: Downconverter;
  /** Present until the first tuning, if the input is wider than the demodulator can search. */
  private survey?: { locator: BlockLocator; dwellFrames: number; attempts: number };

  constructor(
    arena: Arena,
    private readonly rateHz: number,
    sink: SoftBitSink,
  ) {
    this.samples = new SampleBuffer(arena);
    this.demodulator = new Demodulator(arena, this.samples, sink);
    this.demodulator.reset({ centreHz: 0, reachHz: OPEN_REACH_HZ });
    if (rateHz === SAMPLE_RATE_HZ) return;
    const spec = {
      inputRateHz: rateHz,
      outputRateHz: SAMPLE_RATE_HZ,
      passHz: DAB_BANDWIDTH_HZ / 2 + TUNED_REACH_HZ / 2,
    };
    this.converter = new Downconverter(
      arena,
      { ...spec, maxFrames: PIECE_FRAMES / 2, fixedRatio: true },
      (planes, frames) => {
        this.samples.appendPlanes(planes, frames);
        this.demodulator.run();
      },
    );
    if (rateHz > SAMPLE_RATE_HZ)
      this.survey = { locator: new BlockLocator(arena, rateHz), dwellFrames: 0, attempts: 0 };
  }

  /** What must be added to the demodulator's frequencies to get those of the input. */
  get centreHz(): number {
    return -(this.converter?.mixer.shiftHz ?? 0);
  }

  process(iq: Int16Array, isLocked: boolean): void {
    for (let at = 0; at < iq.length; at += 2 * PIECE_FRAMES) {
      const piece = iq.subarray(at, at + 2 * PIECE_FRAMES);
      this.locate(piece, isLocked);
      this.feed(piece);
    }
  }

  /** Another channel follows. */
  tune(offsetHz: number): void {
    this.survey = undefined;
    this.converter?.reset();
    this.demodulator.reset(this.aim(offsetHz, TUNED_REACH_HZ));
  }

  /** The same signal follows, at another place. */
  move(offsetHz: number): void {
    this.demodulator.searchAgain(this.aim(offsetHz, TUNED_REACH_HZ));
  }

  /** Silence in place of lost samples keeps the timing, and the deinterleaver with it. Zero stands for "unknown". */
  bridge(frames: number): void {
    const bridged = Math.min(frames, Math.round(MAX_BRIDGED_SECONDS * this.rateHz));
    const silence = new Int16Array(2 * Math.min(bridged, PIECE_FRAMES));
    for (let left = bridged; left > 0; left -= PIECE_FRAMES) this.feed(silence.subarray(0, 2 * left));
    if (frames === 0 || frames > bridged) this.demodulator.searchAgain();
  }

  private feed(piece: Int16Array): void {
    if (this.converter) return this.converter.process(piece);
    this.samples.append(piece);
    this.demodulator.run();
  }

  private aim(offsetHz: number, reachHz: number): SearchRange {
    if (this.converter) this.converter.mixer.shiftHz = -offsetHz;
    return { centreHz: offsetHz - this.centreHz, reachHz };
  }

  private locate(piece: Int16Array, isLocked: boolean): void {
    const { survey } = this;
    if (!survey) return;
    if (isLocked) Object.assign(survey, { dwellFrames: DWELL_SECONDS * this.rateHz, attempts: 0 });
    survey.dwellFrames -= piece.length / 2;
    const centres = survey.dwellFrames < 0 ? survey.locator.push(piece) : undefined;
    if (!centres) return;
    survey.dwellFrames = DWELL_SECONDS * this.rateHz;
    const hz = centres[survey.attempts++ % centres.length];
    if (Math.abs(hz - this.centreHz) > TUNED_REACH_HZ / 2) this.demodulator.searchAgain(this.aim(hz, OPEN_REACH_HZ));
  }
}
