import { FRAME_SECONDS } from '../waveforms.js';
import { GPS_EPOCH_MS, type SisFrame } from './sis.js';

/** Puts the absolute frame number together from two bits a block, which gives the time (SIS transport §5). */
export class StationClock {
  /** By how much GPS time is ahead of UTC. This has held since 2017, and serves until the station says. */
  leapSeconds = 18;
  /** What the latest frames sent. One with a missing block is not a number. */
  private words = [NaN, NaN, NaN];

  /** Returns the time at the end of a frame, when that is known. */
  push(sis: SisFrame | undefined, block: number, blocksPerFrame: number): number | undefined {
    if (block === 0) this.words = [this.words[1], this.words[2], 0];
    this.words[2] += sis?.timeLocked ? sis.numberBits * 4 ** block : NaN;
    if (block < blocksPerFrame - 1) return undefined;
    const frame = blocksPerFrame === 16 ? this.words[2] : this.amFrame();
    return Number.isNaN(frame)
      ? undefined
      : Math.round(GPS_EPOCH_MS + 1000 * ((frame + 1) * FRAME_SECONDS - this.leapSeconds));
  }

  /** AM sends the lower half of the number, but the upper half when the number divides by four. */
  private amFrame(): number {
    const [earlier, last, upper] = this.words;
    return last === earlier + 1 && last % 4 === 3 ? 65_536 * upper + ((last + 1) % 65_536) : NaN;
  }
}
