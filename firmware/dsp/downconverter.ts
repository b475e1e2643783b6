import type { Arena } from './arena.js';
import { Mixer } from './mixer.js';
import type { Planes } from './planes.js';
import { Resampler, type ResamplerSpec } from './resampler.js';

/** A bearer's front end: brings one channel of the input to zero frequency, at the rate that the bearer works at. */
export class Downconverter {
  readonly mixer: Mixer;
  readonly resampler: Resampler;
  private readonly pairs: Int16Array;

  /** `sink` gets each piece of output, which is valid only during the call. */
  constructor(
    arena: Arena,
    spec: ResamplerSpec,
    private readonly sink: (output: Planes, frames: number) => void,
  ) {
    this.mixer = new Mixer(arena, spec.inputRateHz);
    this.resampler = new Resampler(arena, spec);
    this.pairs = arena.int16(2 * spec.maxFrames + 16).subarray(0, 2 * spec.maxFrames);
  }

  reset(): void {
    this.mixer.reset();
    this.resampler.reset();
  }

  /** Interleaved I/Q of any length, from any memory. */
  process(iq: Int16Array): void {
    const { pairs, mixer, resampler } = this;
    for (let at = 0; at < iq.length; at += pairs.length) {
      const piece = iq.length > pairs.length ? iq.subarray(at, at + pairs.length) : iq;
      pairs.set(piece);
      mixer.process(pairs.byteOffset, resampler.inputRe, resampler.inputIm, piece.length / 2);
      const frames = resampler.process(piece.length / 2);
      if (frames > 0) this.sink(resampler.output, frames);
    }
  }
}
