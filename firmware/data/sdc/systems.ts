/** How the entities name a service and a frequency of each broadcast system (ES 201 980 §6.4.3.12). */

interface FrequencyCode {
  width: number;
  /** Gives 0 for a code that names no frequency. */
  toHz: (code: number) => number;
}

interface OtherSystem {
  bearer: 'drm' | 'am' | 'fm' | 'dab';
  idBits: number;
  frequency: FrequencyCode;
}

/** The top bit chooses steps of 10 kHz, for mode E. */
export function readDrmFrequency(code: number): number {
  return (code & 0x7fff) * (code & 0x8000 ? 10_000 : 1000);
}

const DAB_CHANNEL_13_KHZ = [230_784, 232_496, 234_208, 235_776, 237_488, 239_200];

/** Codes 64 to 95 are blocks 5A to 12D, four to each 7 MHz channel, on a 16 kHz raster; 13A to 13F follow. */
function readDabFrequency(code: number): number {
  if (code < 64) return 0;
  if (code >= 96) return 1000 * (DAB_CHANNEL_13_KHZ.at(code - 96) ?? 0);
  const channel = (code - 64) >> 2;
  return 1000 * (174_928 + 7000 * channel + 8 * (channel & 1) + 1712 * (code & 3));
}

const DRM: FrequencyCode = { width: 16, toHz: readDrmFrequency };
const AM: FrequencyCode = { width: 16, toHz: (code) => (code & 0x8000 ? 0 : 1000 * code) };
const FM_EUROPE: FrequencyCode = { width: 8, toHz: (code) => (code <= 204 ? 87_500_000 + 100_000 * code : 0) };
const FM_ASIA: FrequencyCode = { width: 8, toHz: (code) => (code <= 140 ? 76_000_000 + 100_000 * code : 0) };
const DAB: FrequencyCode = { width: 8, toHz: readDabFrequency };

/** By system id. An FM or DAB id of 24 bits begins with an extended country code. */
export const OTHER_SYSTEMS: readonly OtherSystem[] = [
  { bearer: 'drm', idBits: 24, frequency: DRM },
  { bearer: 'am', idBits: 24, frequency: AM },
  { bearer: 'am', idBits: 0, frequency: AM },
  { bearer: 'fm', idBits: 24, frequency: FM_EUROPE },
  { bearer: 'fm', idBits: 16, frequency: FM_EUROPE },
  { bearer: 'fm', idBits: 0, frequency: FM_EUROPE },
  { bearer: 'fm', idBits: 24, frequency: FM_ASIA },
  { bearer: 'fm', idBits: 16, frequency: FM_ASIA },
  { bearer: 'fm', idBits: 0, frequency: FM_ASIA },
  { bearer: 'dab', idBits: 24, frequency: DAB },
  { bearer: 'dab', idBits: 16, frequency: DAB },
  { bearer: 'dab', idBits: 32, frequency: DAB },
];
