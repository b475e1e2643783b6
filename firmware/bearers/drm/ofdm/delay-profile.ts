import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import { AverageSpectrum } from './average-spectrum.js';
import type { Delays, Grid } from './frequency-filter.js';
import { clamp } from './maths.js';
import type { SymbolWindow } from './symbol-reader.js';

/** Echoes fill less than this share of the delays that can be told apart, so the level there is that of noise. */
const QUIET_SHARE = 0.2;
/** Paths that are together this much weaker than the noise may be left outside the guard interval. */
const NEGLIGIBLE = 0.1;

const LOBE_BINS = 3;

/** The mean power of the channel's echoes, by delay. It is the spectrum of the channel along the carriers. */
export class DelayProfile implements Delays {
  /** These are valid after `update`. */
  readonly powers: Float64Array;
  firstBin: number;
  readonly binSeconds: number;
  noise = 1;
  /** The delays of the first and last echo that matter. */
  earliestSeconds = 0;
  latestSeconds = 0;
  private readonly kernel: PlanesKernel;
  private readonly spectrum: AverageSpectrum;
  private readonly planes: Planes;
  private readonly count: number;
  private readonly sorted: Int32Array;

  constructor(
    arena: Arena,
    { count, step, spacingHz }: Grid,
    private readonly guardSeconds: number,
  ) {
    this.count = count;
    const size = 2 ** Math.ceil(Math.log2(2 * count));
    this.kernel = loadPlanesKernel(arena);
    this.spectrum = new AverageSpectrum(arena, size, 5, count);
    this.planes = allocatePlanes(arena, size);
    this.powers = new Float64Array(size);
    this.sorted = new Int32Array(size);
    this.binSeconds = 1 / (size * step * spacingHz);
    this.firstBin = -size / 2;
  }

  /** How many grids it has seen since `reset`. */
  get grids(): number {
    return this.spectrum.blocks;
  }

  get middleSeconds(): number {
    return (this.earliestSeconds + this.latestSeconds) / 2;
  }

  /**
   * All that the echoes leave of the guard interval is used, to average noise down and to soften the window's edges.
   */
  get window(): SymbolWindow {
    const { guardSeconds } = this;
    const spareSeconds = Math.max(0, guardSeconds - (this.latestSeconds - this.earliestSeconds));
    return { startSeconds: this.middleSeconds - (guardSeconds + spareSeconds) / 2, spareSeconds };
  }

  /** Forgets the echoes, and expects new ones around a delay of 0. */
  reset(): void {
    this.spectrum.reset();
    this.earliestSeconds = -this.guardSeconds / 2;
    this.latestSeconds = this.guardSeconds / 2;
  }

  /** The power of the grids has been multiplied by this. */
  rescale(factor: number): void {
    const { means } = this.spectrum;
    means.forEach((mean, bin) => (means[bin] = Math.min(mean * Math.sqrt(factor), 2 ** 30)));
  }

  add(grid: Int16Array): void {
    const { re, im } = this.planes;
    this.kernel.split(grid.byteOffset, re.byteOffset, im.byteOffset, this.count);
    // With the planes exchanged, a later echo lands in a higher bin.
    this.spectrum.add(im.byteOffset, re.byteOffset);
  }

  update(): void {
    const { powers, sorted } = this;
    const { means, size, blocks } = this.spectrum;
    sorted.set(means);
    // The fewer grids were averaged, the further the noise bins scatter around their mean.
    const scatter = 1 / Math.sqrt(Math.min(blocks, 12));
    const floor = (sorted.sort()[Math.floor(QUIET_SHARE * size)] * (1 + scatter)) ** 2 + 1;
    this.firstBin = Math.round(this.middleSeconds / this.binSeconds) - size / 2;
    let total = 0;
    for (let i = 0; i < size; i++) {
      powers[i] = Math.max(0, means[(this.firstBin + i) & (size - 1)] ** 2 - (1.5 + 2 * scatter) * floor);
      total += powers[i];
    }
    if (total === 0) return;
    for (let i = 0; i < size; i++) powers[i] /= total;
    this.noise = clamp((floor * size) / total, 1e-4, 10);
    // In a fade there is no telling where the echoes are, and the window had better stay.
    if (this.noise < 1) this.findEchoes();
    this.sharpen();
  }

  /** The window has smeared each echo over some bins. Narrowing them again lets the filter pass less noise. */
  private sharpen(): void {
    const { powers, firstBin } = this;
    const { means, size } = this.spectrum;
    let total = 0;
    for (let i = 0; i < size; i++) {
      if (powers[i] === 0) continue;
      let peak = 1;
      for (let near = i - LOBE_BINS; near <= i + LOBE_BINS; near++)
        peak = Math.max(peak, means[(firstBin + near) & (size - 1)]);
      powers[i] *= (means[(firstBin + i) & (size - 1)] / peak) ** 4;
      total += powers[i];
    }
    for (let i = 0; i < size; i++) powers[i] /= total;
  }

  /** Drops the weaker end until the rest fits the guard interval, and further as long as that costs next to nothing. */
  private findEchoes(): void {
    const { powers, binSeconds } = this;
    const allowance = Math.min(0.01, NEGLIGIBLE * this.noise + 2e-4);
    let [first, last] = [0, powers.length - 1];
    let [before, after] = [powers[first], powers[last]];
    while (Math.min(before, after) < allowance || (last - first) * binSeconds > this.guardSeconds) {
      if (before < after) before += powers[++first];
      else after += powers[--last];
    }
    this.earliestSeconds = (this.firstBin + first) * binSeconds;
    this.latestSeconds = (this.firstBin + last) * binSeconds;
  }
}
