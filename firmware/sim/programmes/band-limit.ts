import { windowedSinc } from '../resampler.js';
import type { Programme } from '../transmitter.js';
import { PROGRAMME_RATE_HZ } from './instruments.js';

interface BandLimit {
  /** Half the amplitude is left here. */
  cutoffHz: number;
  /** How many frames on each side the filter uses. It falls over 132 kHz divided by this. */
  reach: number;
  /** The time constant of pre-emphasis. */
  emphasisUs?: number;
  /** Only every so many frames are computed, and the result counts in those. */
  decimation?: number;
}

/** A programme through an analogue transmitter's audio filter, without delay. */
export function bandLimited(programme: Programme, limit: BandLimit): Programme {
  const { cutoffHz, reach, emphasisUs = 0, decimation = 1 } = limit;
  const lowPass = (offset: number): number => windowedSinc(offset, reach, (2 * cutoffHz) / PROGRAMME_RATE_HZ);
  const slope = (offset: number): number => (lowPass(offset + 0.001) - lowPass(offset - 0.001)) / 0.002;
  const emphasisFrames = (emphasisUs * PROGRAMME_RATE_HZ) / 1e6;
  const taps = Float32Array.from(
    { length: 2 * reach },
    (_, i) => lowPass(reach - i) + emphasisFrames * slope(reach - i),
  );
  return {
    read(startFrame, stereo) {
      const input = new Float32Array(decimation * stereo.length + 2 * taps.length);
      programme.read(decimation * startFrame - reach, input);
      for (let out = 0; out < stereo.length; out += 2) {
        let left = 0;
        let right = 0;
        for (let tap = 0, i = decimation * out; tap < taps.length; tap++, i += 2) {
          left += taps[tap] * input[i];
          right += taps[tap] * input[i + 1];
        }
        stereo[out] = left;
        stereo[out + 1] = right;
      }
    },
  };
}
