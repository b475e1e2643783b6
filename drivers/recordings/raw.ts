import type { ByteSource } from './byte-source.js';
import { type SampleFormat, type SampleStream, unreadable } from './sample-stream.js';

export const RAW_FORMATS = {
  cu8: { type: 'unsigned', bytes: 1 },
  cs8: { type: 'signed', bytes: 1 },
  cs16: { type: 'signed', bytes: 2 },
  cf32: { type: 'float', bytes: 4 },
} satisfies Record<string, SampleFormat>;

export type RawFormat = keyof typeof RAW_FORMATS;

/** Gqrx names its files `gqrx_date_time_frequency_rate_fc.raw`. */
const GQRX_NAME = /_(\d+)_fc\.raw$/;
/** The last word of names such as `band_2048k.cu8`, `band-1.024Msps.cs8` and `band_48000.cs16`. */
const RATE_IN_NAME = /[-_](\d+(?:\.\d+)?)([km]?)(?:sps|s)?\.\w+$/i;

export function rawFormatOf(name: string): RawFormat | undefined {
  if (GQRX_NAME.test(name) || /\.(cfile|fc32)$/i.test(name)) return 'cf32';
  return (Object.keys(RAW_FORMATS) as RawFormat[]).find((format) => name.toLowerCase().endsWith(`.${format}`));
}

function rateInName(name: string): number | undefined {
  const [, digits, unit = ''] = GQRX_NAME.exec(name) ?? RATE_IN_NAME.exec(name) ?? [];
  const rateHz = Number(digits) * ({ k: 1e3, m: 1e6 }[unit.toLowerCase()] ?? 1);
  // Any other number is more likely a frequency, a bandwidth or a date.
  return rateHz >= 11_900 && rateHz <= 3.2e6 ? rateHz : undefined;
}

export function openRaw(source: ByteSource, format: RawFormat, givenRateHz?: number): SampleStream {
  const rateHz = givenRateHz ?? rateInName(source.name);
  if (rateHz === undefined)
    throw unreadable(source, 'raw samples do not say their rate: give --rate, such as --rate 48000');
  const container = givenRateHz ? format : `${format}, at the rate in its name`;
  return { container, rateHz, channels: 2, format: RAW_FORMATS[format], read: (count) => source.read(count) };
}
