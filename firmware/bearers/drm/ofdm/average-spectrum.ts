import type { Arena } from '../../../dsp/arena.js';
import { Fft } from '../../../dsp/fft.js';
import { toQ15 } from '../../../dsp/planes.js';
import { type AmplitudesKernel, loadAmplitudes } from './kernels.js';
import { TURN } from './maths.js';

export const BAND_BINS = 64;

const windows = new Map<number, Int16Array>();

function hann(length: number): Int16Array {
  const window =
    windows.get(length) ??
    new Int16Array(length).map((_, i) => toQ15(0.5 - 0.5 * Math.cos((TURN * (i + 0.5)) / length)));
  windows.set(length, window);
  return window;
}

/** The mean amplitude spectrum of blocks under a Hann window. Windows that overlap by half add up to one. */
export class AverageSpectrum {
  readonly means: Int32Array;
  /** Valid after `survey`, for each band of bins: the level without the peaks, and the highest peak. */
  readonly floors: Int32Array;
  readonly peaks: Int32Array;
  /** Holds the spectrum of the last block. */
  readonly fft: Fft;
  blocks = 0;
  private readonly window: Int16Array;
  private readonly kernel: AmplitudesKernel;

  /** It remembers about 2^`memory` blocks. Those shorter than `size` are padded with zeros. */
  constructor(
    arena: Arena,
    readonly size: number,
    private readonly memory: number,
    length = size,
  ) {
    this.kernel = loadAmplitudes(arena);
    this.fft = new Fft(arena, size);
    this.means = arena.int32(size);
    this.floors = arena.int32(size / BAND_BINS);
    this.peaks = arena.int32(size / BAND_BINS);
    this.window = arena.int16(size);
    this.window.set(hann(length));
  }

  /** Takes a block by the byte offsets of its planes, and returns the exponent of `fft`. */
  add(re: number, im: number): number {
    const { kernel, fft, window, size, means } = this;
    kernel.applyWindow(re, window.byteOffset, size, fft.re.byteOffset);
    kernel.applyWindow(im, window.byteOffset, size, fft.im.byteOffset);
    const exponent = fft.forward();
    const memory = Math.min(this.memory, Math.round(Math.log2(++this.blocks)));
    kernel.average(fft.re.byteOffset, fft.im.byteOffset, size, exponent, memory, means.byteOffset);
    return exponent;
  }

  reset(): void {
    this.blocks = 0;
  }

  survey(): void {
    this.kernel.survey(this.means.byteOffset, this.floors.length, this.floors.byteOffset, this.peaks.byteOffset);
  }

  /** The highest floor of a band and its neighbours, so that the edge of a signal does not stand out as a peak. */
  floorAround(band: number): number {
    const { floors } = this;
    const last = floors.length - 1;
    return Math.max(1, floors[(band - 1) & last], floors[band & last], floors[(band + 1) & last]);
  }
}
