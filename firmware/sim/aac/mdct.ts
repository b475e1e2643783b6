import { FloatFft } from '../fft.js';

export const LINES = 960;
/** AAC counts in steps of a 16-bit sample. */
const FULL_SCALE = 32_768;

/**
 * The lowest 960 lines of a sine-windowed MDCT (ISO/IEC 14496-3 §4.6.11). With a hop of more than 960 samples, these
 * are the spectrum of the same sound at a lower rate, so that the encoder needs no resampler.
 */
export class Mdct {
  private readonly fft: FloatFft;
  private readonly window: Float64Array;
  private readonly turns: Float64Array;
  private readonly folded: Float64Array;

  /** `frameLength` is that of the decoder's transform. */
  constructor(
    private readonly hop: number,
    frameLength = LINES,
  ) {
    const gain = (2 * FULL_SCALE * frameLength) / hop;
    this.fft = new FloatFft(hop / 2, 'forward');
    this.window = new Float64Array(2 * hop).map((_, i) => gain * Math.sin((Math.PI * (i + 0.5)) / (2 * hop)));
    this.folded = new Float64Array(hop);
    this.turns = this.folded.map((_, i) => (i & 1 ? Math.sin : Math.cos)((-Math.PI * ((i >> 1) + 1 / 8)) / hop));
  }

  /** `samples` holds two hops. */
  transform(samples: Float32Array, spectrum: Float32Array): void {
    const { hop, window, folded, turns } = this;
    const { data } = this.fft;
    for (let i = 0, half = hop >> 1; i < half; i++) {
      const early = half - 1 - i;
      const late = 3 * half + i;
      folded[hop - 1 - i] = samples[early] * window[early] - samples[half + i] * window[half + i];
      folded[i] = -samples[late] * window[late] - samples[hop + early] * window[hop + early];
    }
    // What is left is a type IV cosine transform, which takes an FFT of half the size.
    for (let i = 0; i < hop; i += 2) {
      data[i] = folded[i] * turns[i] - folded[hop - 1 - i] * turns[i + 1];
      data[i + 1] = folded[i] * turns[i + 1] + folded[hop - 1 - i] * turns[i];
    }
    this.fft.run();
    for (let line = 0; line < LINES; line += 2) {
      const mirror = hop - 2 - line;
      spectrum[line] = data[line] * turns[line] - data[line + 1] * turns[line + 1];
      spectrum[line + 1] = -data[mirror] * turns[mirror + 1] - data[mirror + 1] * turns[mirror];
    }
  }
}
