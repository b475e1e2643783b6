import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { AverageSpectrum, BAND_BINS } from './average-spectrum.js';
import { loadSamples, type SamplesKernel } from './kernels.js';

/**
 * A bin this many times above its surroundings, in amplitude, holds a tone. Selective fading alone reaches about 2.5.
 */
const TONE_RATIO = 3.4;
/** The signal's own frequency references are tones too, and must stand out this much further. */
const OWN_TONE_RATIO = 3;
const OWN_TONE_BINS = 3;

/**
 * Cuts carriers out of a signal, however many there are and wherever they drift: the bins that stand out of the
 * short-time spectrum are transformed back and subtracted. A signal without any is not touched.
 */
export class ToneCanceller {
  /** The bins of the signal's own tones. */
  ownBins: number[] = [];
  private readonly kernel: SamplesKernel;
  private readonly spectrum: AverageSpectrum;
  /** What was cut from the block before this one, and from this one. */
  private earlier: Cut;
  private later: Cut;
  /** For each bin, the start of the last block that it was cut from. */
  private readonly cutAt: Float64Array;
  private lastCutAt = -Infinity;

  /** Tones are looked for within `widthBins` of the centre. */
  constructor(
    arena: Arena,
    readonly size: number,
    private readonly widthBins: number,
  ) {
    this.kernel = loadSamples(arena);
    this.spectrum = new AverageSpectrum(arena, size, 3);
    this.earlier = { ...allocatePlanes(arena, size) };
    this.later = { ...allocatePlanes(arena, size) };
    this.cutAt = new Float64Array(size);
  }

  reset(): void {
    this.spectrum.reset();
    this.later.exponent = undefined;
    this.cutAt.fill((this.lastCutAt = -Infinity));
  }

  /** Looks at the block at these byte offsets, and cleans its first half. The next block must start at its second. */
  process(re: number, im: number, position: number): void {
    const { spectrum, size, later: earlier, earlier: later } = this;
    this.earlier = earlier;
    this.later = later;
    const exponent = spectrum.add(re, im);
    later.exponent = this.findTones(position) ? exponent + spectrum.fft.inverse(later) - Math.log2(size) : undefined;
    this.subtract(earlier, size / 2, re, im);
    this.subtract(later, 0, re, im);
  }

  /** Whether any of these bins has been cut from a block that starts at `position` or later. */
  hasCut(firstBin: number, lastBin: number, position: number): boolean {
    if (this.lastCutAt < position) return false;
    for (let bin = firstBin; bin <= lastBin; bin++) if (this.cutAt[bin & (this.size - 1)] >= position) return true;
    return false;
  }

  private findTones(position: number): boolean {
    const { spectrum } = this;
    const bands = Math.ceil(this.widthBins / BAND_BINS);
    const lastBand = spectrum.floors.length - 1;
    spectrum.survey();
    // Beside the signal the floor is nearly nothing, and tones that are weak against the signal do no harm.
    let least = 0;
    for (let band = -bands; band < bands; band++) least += spectrum.floors[band & lastBand] / (4 * bands);
    // One or two blocks are a noisy average.
    const ratio = TONE_RATIO * (1 + 1 / spectrum.blocks);
    for (let band = -bands; band < bands; band++) {
      const limit = ratio * Math.max(least, spectrum.floorAround(band));
      if (spectrum.peaks[band & lastBand] > limit) this.cutBand(band, limit, position);
    }
    return this.lastCutAt === position;
  }

  private cutBand(band: number, limit: number, position: number): void {
    const { means } = this.spectrum;
    for (let bin = band * BAND_BINS; bin < (band + 1) * BAND_BINS; bin++) {
      const amplitude = means[bin & (this.size - 1)];
      if (amplitude <= limit || (amplitude <= OWN_TONE_RATIO * limit && this.isOwn(bin))) continue;
      for (let near = bin - 1; near <= bin + 1; near++) this.cut(near & (this.size - 1), position);
    }
  }

  private isOwn(bin: number): boolean {
    for (const own of this.ownBins) if (Math.abs(bin - own) <= OWN_TONE_BINS) return true;
    return false;
  }

  private cut(bin: number, position: number): void {
    const { later, spectrum } = this;
    if (this.lastCutAt !== position) {
      later.re.fill(0);
      later.im.fill(0);
    }
    later.re[bin] = spectrum.fft.re[bin];
    later.im[bin] = spectrum.fft.im[bin];
    this.cutAt[bin] = this.lastCutAt = position;
  }

  private subtract(cut: Cut, from: number, re: number, im: number): void {
    if (cut.exponent === undefined) return;
    this.kernel.subtract(re, cut.re.byteOffset + 2 * from, this.size / 2, cut.exponent);
    this.kernel.subtract(im, cut.im.byteOffset + 2 * from, this.size / 2, cut.exponent);
  }
}

/** The tones of a block, in time. Without an exponent there are none. */
interface Cut extends Planes {
  exponent?: number;
}
