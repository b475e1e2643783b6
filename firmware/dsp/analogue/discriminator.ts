import type { Arena } from '../arena.js';
import type { Planes } from '../planes.js';
import { ANGLE_TURN, type AnglesKernel, loadAngles, loadWaves, type WavesKernel } from './kernel-types.js';

/** The largest component that `polar` takes. */
const LIMIT = 6900;
const WHOLE_PAIRS = -1;

/** Finds the magnitude, angle and frequency of each sample in a block of any level. */
export class Discriminator {
  /** On a scale of the block's own. */
  readonly magnitudes: Int16Array;
  readonly angles: Int16Array;
  /** The angle gained since the sample before. */
  readonly frequencies: Int16Array;
  /** The last angle of the block before, and then `angles`. */
  private readonly history: Int16Array;
  private readonly arctangents: Int16Array;
  private readonly trigonometry: AnglesKernel;
  private readonly waves: WavesKernel;

  constructor(
    arena: Arena,
    private readonly frames: number,
  ) {
    this.trigonometry = loadAngles(arena);
    this.waves = loadWaves(arena);
    this.magnitudes = arena.int16(frames);
    this.frequencies = arena.int16(frames);
    this.history = arena.int16(1 + frames);
    this.angles = this.history.subarray(1);
    this.arctangents = arena.int16(16);
    this.arctangents.set(
      this.arctangents.map((_, step) => Math.round((Math.atan(2 ** -step) * ANGLE_TURN) / (2 * Math.PI))),
    );
  }

  reset(): void {
    this.history.fill(0);
  }

  process({ re, im }: Planes): void {
    const { waves, frames, history, angles, magnitudes } = this;
    const peakRe = waves.peak(re.byteOffset, frames, WHOLE_PAIRS);
    const gainQ16 = Math.floor((LIMIT << 16) / Math.max(1, peakRe, waves.peak(im.byteOffset, frames, WHOLE_PAIRS)));
    const table = this.arctangents.byteOffset;
    history[0] = history[frames];
    this.trigonometry.polar(
      re.byteOffset,
      im.byteOffset,
      magnitudes.byteOffset,
      angles.byteOffset,
      frames,
      gainQ16,
      table,
    );
    waves.subtract(angles.byteOffset, history.byteOffset, this.frequencies.byteOffset, frames);
  }
}
