import type { Air } from './air.js';
import { Converter } from './converter.js';
import { BLOCK_FRAMES } from './signal-path.js';
import { noiseMicrovolts, SIGNAL_RMS } from './station.js';

/** The air, for the model of a chip that has a perfect front end of its own. */
export interface Antenna {
  listen(rateHz: number): {
    /** All the stations and noise around `centreHz`, as interleaved I/Q in microvolts. */
    render(centreHz: number, startSeconds: number, iq: Float32Array): void;
  };
}

export function antennaIn(air: Air, seed: number): Antenna {
  return {
    listen(rateHz) {
      const converter = new Converter(air, rateHz, seed);
      return {
        render(centreHz, startSeconds, iq) {
          const levels = converter.stationsAround(centreHz).map((station) => station.microvoltsAt(startSeconds));
          const gain = SIGNAL_RMS / Math.hypot(noiseMicrovolts(centreHz, rateHz), ...levels);
          for (let at = 0; at < iq.length; at += 2 * BLOCK_FRAMES) {
            const frames = Math.min(BLOCK_FRAMES, (iq.length - at) / 2);
            const pairs = converter.render(startSeconds + at / 2 / rateHz, frames, [{ centreHz, gainAt: () => gain }]);
            for (let i = 0; i < pairs.length; i++) iq[at + i] = pairs[i] / gain;
          }
        },
      };
    },
  };
}
