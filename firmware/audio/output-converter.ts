import { OUTPUT_RATE_HZ } from '../../hal/pcm.js';
import { Arena } from '../dsp/arena.js';
import { loadPlanesKernel } from '../dsp/planes.js';
import { Resampler } from '../dsp/resampler.js';
import type { Pcm } from './format.js';

const PIECE_FRAMES = 4096;
const MIN_RATE_HZ = 6000;

/** Brings sound of any rate to stereo at the output rate. Rates may follow each other freely. */
export class OutputConverter {
  private readonly arena = new Arena();
  private readonly planes = loadPlanesKernel(this.arena);
  private readonly mono = this.arena.int16(PIECE_FRAMES);
  private readonly pairs = this.arena.int16((2 * (PIECE_FRAMES + 16) * OUTPUT_RATE_HZ) / MIN_RATE_HZ);
  private readonly freeResampler = this.arena.checkpoint();
  private current?: { rateHz: number; resampler: Resampler };

  reset(): void {
    this.current?.resampler.reset();
  }

  /** Returns a new array. */
  convert({ rateHz, channels, samples }: Pcm): Int16Array {
    if (rateHz === OUTPUT_RATE_HZ && channels === 2) return samples.slice();
    const pieces: Int16Array[] = [];
    for (let at = 0, step = channels * PIECE_FRAMES; at < samples.length; at += step)
      pieces.push(this.convertPiece({ rateHz, channels, samples: samples.subarray(at, at + step) }));
    if (pieces.length === 1) return pieces[0];
    const whole = new Int16Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
    let length = 0;
    for (const piece of pieces) {
      whole.set(piece, length);
      length += piece.length;
    }
    return whole;
  }

  private convertPiece({ rateHz, channels, samples }: Pcm): Int16Array {
    const { planes, pairs, mono } = this;
    let frames = samples.length / channels;
    (channels === 1 ? mono : pairs).set(samples);
    if (channels === 1) planes.join(mono.byteOffset, mono.byteOffset, pairs.byteOffset, frames);
    if (rateHz !== OUTPUT_RATE_HZ) {
      const resampler = this.resamplerFor(rateHz);
      planes.split(pairs.byteOffset, resampler.inputRe, resampler.inputIm, frames);
      frames = resampler.process(frames);
      planes.join(resampler.output.re.byteOffset, resampler.output.im.byteOffset, pairs.byteOffset, frames);
    }
    return pairs.slice(0, 2 * frames);
  }

  private resamplerFor(rateHz: number): Resampler {
    if (this.current?.rateHz === rateHz) return this.current.resampler;
    if (rateHz < MIN_RATE_HZ)
      throw new RangeError(`sound at ${rateHz} Hz is below the least rate of ${MIN_RATE_HZ} Hz`);
    this.freeResampler();
    const passHz = 0.44 * Math.min(rateHz, OUTPUT_RATE_HZ);
    const spec = {
      inputRateHz: rateHz,
      outputRateHz: OUTPUT_RATE_HZ,
      passHz,
      maxFrames: PIECE_FRAMES,
      fixedRatio: true,
    };
    this.current = { rateHz, resampler: new Resampler(this.arena, spec) };
    return this.current.resampler;
  }
}
