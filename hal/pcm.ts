/** Everything that is heard is 16-bit interleaved stereo at this rate. */
export const OUTPUT_RATE_HZ = 48_000;

/** A sound card's output. Its clock, not ours, sets the pace. */
export interface PcmPlayback {
  /** `fill` is called for every period, and writes all of it. */
  start(fill: (period: Int16Array) => void): Promise<void>;
  close(): Promise<void>;
}
