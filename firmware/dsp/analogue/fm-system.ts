/** The pilot-tone stereo system (ITU-R BS.450). */

export const FULL_DEVIATION_HZ = 75_000;
export const PILOT_HZ = 19_000;
export const PILOT_DEVIATION_HZ = 6750;
export const FM_AUDIO_HZ = 15_000;
/** The width of a channel, inside which noise is measured. */
export const FM_BANDWIDTH_HZ = 200_000;

/** The gain at `hz` of a difference between neighbouring samples, against that of a true derivative. */
export function differenceGain(hz: number, rateHz: number): number {
  const angle = (Math.PI * hz) / rateHz;
  return Math.sin(angle) / angle;
}
