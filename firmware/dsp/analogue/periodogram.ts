import type { Arena } from '../arena.js';
import { Fft } from '../fft.js';
import { toQ15 } from '../planes.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

/** The width of the Hann window in bins: a tone's power, or a band's, is the sum over its bins divided by this. */
export const WINDOW_BINS = 1.5;

/** The spectrum of one block, under a Hann window. Bins may be negative. */
export class Periodogram {
  private readonly fft: Fft;
  private readonly window: Int16Array;
  private readonly kernel: WavesKernel;
  private scale = 0;

  constructor(
    arena: Arena,
    readonly size: number,
  ) {
    this.kernel = loadWaves(arena);
    this.fft = new Fft(arena, size);
    this.window = arena.int16(size);
    this.window.set(this.window.map((_, i) => toQ15(Math.sin((Math.PI * i) / size) ** 2)));
  }

  /** The planes are in the same arena. Without `im` the signal is real. */
  transform(re: Int16Array, im?: Int16Array): void {
    const { kernel, fft, window, size } = this;
    kernel.weigh(re.byteOffset, window.byteOffset, fft.re.byteOffset, size);
    if (im) kernel.weigh(im.byteOffset, window.byteOffset, fft.im.byteOffset, size);
    else fft.im.fill(0);
    this.scale = (2 ** fft.forward() / (size / 2)) ** 2;
  }

  /** A complex tone in the middle of the bin gives its squared magnitude. */
  power(bin: number): number {
    const at = bin & (this.size - 1);
    return (this.fft.re[at] ** 2 + this.fft.im[at] ** 2) * this.scale;
  }

  /** The angle of a tone in or near the bin, at the middle of the block. */
  turns(bin: number): number {
    const at = bin & (this.size - 1);
    return Math.atan2(this.fft.im[at], this.fft.re[at]) / (2 * Math.PI) + (bin & 1) / 2;
  }

  /** For display: `points` levels in dB, each the highest of an equal share of the bins from `from` up to `to`. */
  levelsDb(from: number, to: number, points: number): number[] {
    const each = Math.floor((to - from) / points);
    return Array.from({ length: points }, (_, point) => {
      const powers = Array.from({ length: each }, (_, i) => this.power(from + point * each + i));
      return Math.round(10 * Math.log10(Math.max(1e-3, ...powers) / 2 ** 30));
    });
  }
}
