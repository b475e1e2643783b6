import { mscRates } from '../../firmware/bearers/drm/tables/code-rates.js';
import { bandwidthHz, MODES } from '../../firmware/bearers/drm/tables/modes.js';
import { exactFrames, impair, receive, transmit } from './drm-reception.js';

const CONSTELLATIONS = {
  '4-QAM': { qam: 4 },
  '16-QAM': { qam: 16 },
  '64-QAM': { qam: 64 },
  HMsym: { qam: 64, hierarchy: 'symmetric' },
  HMmix: { qam: 64, hierarchy: 'mixed' },
};

/** A transmitter's description for every legal mode, bandwidth, constellation, protection level and interleaver. */
export const COMBINATIONS = Object.entries(MODES).flatMap(([mode, { carriers }]) =>
  Object.keys(carriers).flatMap((occupancy) =>
    Object.entries(CONSTELLATIONS).flatMap(([constellation, keys]) =>
      mscRates(mode, constellation).flatMap((_, protection) =>
        (mode === 'E' ? ['long'] : ['long', 'short']).map((interleaving) => ({
          mode,
          bandwidthKhz: bandwidthHz(mode, Number(occupancy)) / 1000,
          ...keys,
          protection,
          interleaving,
          robustSdc: protection % 2 === 1,
        })),
      ),
    ),
  ),
);

/** Whether the first whole frames arrive bit for bit. A hierarchical signal is heard twice, once for each part. */
export function survivesRoundTrip(description): boolean {
  const ids = description.hierarchy ? ['A10001', 'A10002'] : ['A10001'];
  const service = ids.map((id, i) => ({ id, payloadSeed: i + 1, audioRateKhz: description.mode === 'E' ? 24 : 12 }));
  const seconds = description.mode === 'E' ? 0.9 : description.interleaving === 'long' ? 2.9 : 1.7;
  const signal = transmit({ ...description, service }, seconds, { startSeconds: -0.05 });
  const iq = impair(signal);
  return ids.every((id, stream) => {
    const frames = signal.streams[stream].slice(0, 3);
    return exactFrames({ frames }, receive(iq, signal.rateHz, { service: id }).hexFrames) === 3;
  });
}
