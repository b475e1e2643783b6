import { impair, recorded, type Signal } from './drm-reception.js';
import { Random } from '../../firmware/sim/random.js';

export const BROADCASTS = {
  Kuwait: () => recorded('kuwait-15110-B-10k.au', 9700),
  Delhi: () => recorded('delhi-828-A-9k.wav', 8540),
};

const carrier = (offsetHz, levelDb, driftHzPerSecond = 0) => ({ offsetHz, levelDb, driftHzPerSecond });
const clicks = (perSecond, ms, levelDb) => ({ impulses: { perSecond, ms, levelDb } });
const lost = (samples, everySeconds) => ({ lost: { samples, everySeconds } });

/** Levels are against the signal, and samples are those of 12 kHz. */
export const FAULTS = {
  'I and Q swapped': { swapIq: true },
  'a carrier at -3 dB': { carriers: [carrier(1234, -3)] },
  '20 clicks a second, 0.5 ms, +20 dB': clicks(20, 0.5, 20),
  '512 samples lost every 15 s': lost(512, 15),
  'I/Q imbalance of 1.5 dB and 8°': { imbalance: { gainDb: 1.5, phaseDegrees: 8 } },
  'a carrier at +10 dB': { carriers: [carrier(-700, 10)] },
  'four carriers at -3 to -9 dB': {
    carriers: [carrier(1234, -6), carrier(-3000, -6), carrier(-410, -9), carrier(3900, -3)],
  },
  'three carriers at -17 to -25 dB': { carriers: [carrier(-2011, -17), carrier(3111, -22), carrier(1500, -25)] },
  'carriers on the frequency references': { carriers: [carrier(465, -3), carrier(750, -10)] },
  'a carrier drifting by 50 Hz a second': { carriers: [carrier(-1234, -3, 50)] },
  'an AM station at +6 dB, 6 kHz away': { amNeighbour: { offsetHz: 5900, levelDb: 6 } },
  '50 clicks a second, 0.5 ms, +20 dB': clicks(50, 0.5, 20),
  '100 clicks a second, 0.2 ms, +20 dB': clicks(100, 0.2, 20),
  '20 clicks a second, 0.5 ms, +10 dB': clicks(20, 0.5, 10),
  '4 crashes a second, 5 ms, +20 dB': clicks(4, 5, 20),
  '7 samples lost every 5 s': lost(7, 5),
  '2048 samples lost every 7 s': lost(2048, 7),
  '9000 samples lost every 17 s': lost(9000, 17),
  'level steps of 20 dB every 3 s': { steps: { db: -20, everySeconds: 3 } },
  'a clock 500 ppm slow': { clockPpm: -500, offsetHz: 300 },
};

/** The channel's own faults, and an AM station modulated to 15 % rms with noise that falls off like speech. */
export function withFault(signal: Signal, { amNeighbour = undefined, ...channel }): Int16Array {
  const iq = impair(signal, channel);
  if (!amNeighbour) return iq;
  const random = new Random(1);
  const envelope = new Float32Array(iq.length);
  for (let i = 0, low = 0, lower = 0; i < iq.length; i += 2) {
    low += 0.25 * (random.gaussian() - low);
    lower += 0.25 * (low - lower);
    envelope[i] = 10 ** (amNeighbour.levelDb / 20) * (1 + 0.55 * lower);
  }
  const station = impair({ ...signal, iq: envelope }, { offsetHz: amNeighbour.offsetHz });
  return iq.map((sample, i) => sample + station[i]);
}
