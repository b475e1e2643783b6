import { nearestGain } from './protocol.js';

/** Levels are the RMS of I or Q, in steps of the 8-bit converter. OFDM peaks at four times its RMS. */
const TARGET_LEVEL = 18;
const MIN_LEVEL = 4.5;
const MAX_LEVEL = 40;
/** A level this high is clipped, and says little about how strong the signal really is. */
const CLIPPED_LEVEL = 85;
const CLIPPED_STEP_DB = -20;
const MAX_RISE_DB = 12;
const STRIDE = 61;
const MIN_COUNT = 2000;

/**
 * Keeps the signal within the converter's eight bits, in rare steps. The dongle's own control overloads the
 * converter, and pumps with the power of each OFDM frame.
 */
export class GainControl {
  tenthsDb = nearestGain(280);
  private energy = 0;
  private count = 0;

  restart(): void {
    this.energy = this.count = 0;
  }

  /** Takes samples that were made with the present gain. True if `tenthsDb` has changed. */
  observe(bytes: Uint8Array): boolean {
    for (let at = 0; at < bytes.length; at += STRIDE, this.count++) this.energy += (bytes[at] - 127.5) ** 2;
    if (this.count < MIN_COUNT) return false;
    const level = Math.sqrt(this.energy / this.count);
    this.restart();
    if (level >= MIN_LEVEL && level <= MAX_LEVEL) return false;
    const stepDb = level > CLIPPED_LEVEL ? CLIPPED_STEP_DB : 20 * Math.log10(TARGET_LEVEL / level);
    const before = this.tenthsDb;
    this.tenthsDb = nearestGain(before + 10 * Math.min(stepDb, MAX_RISE_DB));
    return this.tenthsDb !== before;
  }
}
