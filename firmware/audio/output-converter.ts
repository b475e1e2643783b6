import { OUTPUT_RATE_HZ } from '../../hal/pcm.js';
import { Arena } from '../dsp/arena.js';
import { loadPlanesKernel } from '../dsp/planes.js';
import { Resampler } from '../dsp/resampler.js';
import type { Pcm } from './format.js';

const PIECE_FRAMES = 1024;
const MIN_RATE_HZ = 6000;

function toStereo({ channels, samples }: Pcm): Int16Array {
  if (channels === 2) return samples.slice();
  const stereo = new Int16Array(2 * samples.length);
  for (let i = 0; i < samples.length; i++) stereo[2 * i] = stereo[2 * i + 1] = samples[i];
  return stereo;
}

/** Brings sound of any rate to stereo at the output rate. Rates may follow each other freely. */
export class OutputConverter {
  private readonly arena = new Arena();
  private readonly planes = loadPlanesKernel(this.arena);
  private readonly pairs = this.arena.int16((2 * (PIECE_FRAMES + 16) * OUTPUT_RATE_HZ) / MIN_RATE_HZ);
  private readonly freeResampler = this.arena.checkpoint();
  private current?: { rateHz: number; resampler: Resampler };

  reset(): void {
    this.current?.resampler.reset();
  }

  /** Returns a new array. */
  convert(pcm: Pcm): Int16Array {
    const stereo = toStereo(pcm);
    if (pcm.rateHz === OUTPUT_RATE_HZ) return stereo;
    const { planes, pairs } = this;
    const resampler = this.resamplerFor(pcm.rateHz);
    const output = new Int16Array(Math.ceil(((stereo.length + 4) * OUTPUT_RATE_HZ) / pcm.rateHz) + 4);
    let length = 0;
    for (let at = 0; at < stereo.length; at += 2 * PIECE_FRAMES) {
      const piece = stereo.subarray(at, at + 2 * PIECE_FRAMES);
      pairs.set(piece);
      planes.split(pairs.byteOffset, resampler.inputRe, resampler.inputIm, piece.length / 2);
      const frames = resampler.process(piece.length / 2);
      planes.join(resampler.output.re.byteOffset, resampler.output.im.byteOffset, pairs.byteOffset, frames);
      output.set(pairs.subarray(0, 2 * frames), length);
      length += 2 * frames;
    }
    return output.subarray(0, length);
  }

  private resamplerFor(rateHz: number): Resampler {
    if (this.current?.rateHz === rateHz) return this.current.resampler;
    if (rateHz < MIN_RATE_HZ)
      throw new RangeError(`sound at ${rateHz} Hz is below the least rate of ${MIN_RATE_HZ} Hz`);
    this.freeResampler();
    const passHz = 0.44 * Math.min(rateHz, OUTPUT_RATE_HZ);
    const spec = { inputRateHz: rateHz, outputRateHz: OUTPUT_RATE_HZ, passHz, maxFrames: PIECE_FRAMES };
    this.current = { rateHz, resampler: new Resampler(this.arena, spec) };
    return this.current.resampler;
  }
}
