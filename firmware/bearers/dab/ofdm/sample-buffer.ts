import type { Arena } from '../../../dsp/arena.js';
import { loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import { CIF_SAMPLES } from './modes.js';

/** The most that may be appended before the demodulator has had its turn. */
export const PIECE_FRAMES = 8192;
/** The demodulator waits for at most a CIF and the symbols around it. */
const CAPACITY_FRAMES = CIF_SAMPLES + 3 * PIECE_FRAMES;
/** Silence before the first sample, for the demodulator to look back into. */
const LEAD_IN_FRAMES = 8192;

/** The recent I/Q pairs at 2.048 MS/s, addressed by their position since the last reset. */
export class SampleBuffer {
  /** The position of the next sample to come. */
  end = 0;
  private start = 0;
  private readonly pairs: Int16Array;
  private readonly planes: PlanesKernel;

  constructor(arena: Arena) {
    this.pairs = arena.int16(2 * CAPACITY_FRAMES + 16);
    this.planes = loadPlanesKernel(arena);
    this.reset();
  }

  reset(): void {
    this.start = -LEAD_IN_FRAMES;
    this.end = 0;
    this.pairs.fill(0, 0, 2 * LEAD_IN_FRAMES);
  }

  append(iq: Int16Array): void {
    this.pairs.set(iq, 2 * (this.end - this.start));
    this.end += iq.length / 2;
  }

  appendPlanes({ re, im }: Planes, frames: number): void {
    this.planes.join(re.byteOffset, im.byteOffset, this.pointer(this.end), frames);
    this.end += frames;
  }

  /** Where a sample lies in the arena, until the next `release`. */
  pointer(position: number): number {
    return this.pairs.byteOffset + 4 * (position - this.start);
  }

  /** Forgets the samples before `position`. */
  release(position: number): void {
    const start = Math.min(position, this.end);
    if (start <= this.start) return;
    this.pairs.copyWithin(0, 2 * (start - this.start), 2 * (this.end - this.start));
    this.start = start;
  }
}
