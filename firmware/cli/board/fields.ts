/** Values that several tables of a board file have. */
import * as z from 'zod';
import type { Band } from '../../../drivers/tuners/tuner.js';
import { parseFrequency } from '../../../hal/frequency.js';

/** Compute Modules have pins beyond the header's 27. */
const MAX_PIN = 45;
const PIN_RULE = `use a BCM pin number from 0 to ${MAX_PIN}`;
const ADDRESS_RULE = 'use a 7-bit address from 0x08 to 0x77: what i2cdetect shows, with 0x in front';

const NAMED_BANDS: Record<string, Band> = {
  lw: { fromHz: 144e3, toHz: 290e3 },
  mw: { fromHz: 520e3, toHz: 1720e3 },
  sw: { fromHz: 2.3e6, toHz: 27e6 },
  fm: { fromHz: 76e6, toHz: 108e6 },
  dab: { fromHz: 174e6, toHz: 240e6 },
};

export const PIN = z.int().min(0, PIN_RULE).max(MAX_PIN, PIN_RULE);
export const PORT = z.int().min(1).max(65_535);
export const TEXT = z.string().trim().min(1, 'it may not be empty').max(256);

export function i2cFields(address: number): Record<'bus' | 'address', z.ZodType<number>> {
  return {
    bus: z.int().min(0).max(255).default(1),
    // Never decimal: i2cdetect shows the Si5351 at 60, which as a decimal number is the address of the display.
    address: z
      .string(ADDRESS_RULE)
      .regex(/^(0x[\da-f]+|\d[a-f])$/i, ADDRESS_RULE)
      .transform((written) => parseInt(written, 16))
      .refine((given) => given >= 0x08 && given <= 0x77, ADDRESS_RULE)
      .default(address),
  };
}

export function serialTable(baud: number): z.ZodType<{ path: string; baud: number }> {
  return z.strictObject({ path: TEXT, baud: z.int().min(300).max(4e6).default(baud) });
}

/** From `5.8 MHz - 7.6 MHz`, or `5.8-7.6 MHz` with the unit said once. */
function readRange(written: string): Band | undefined {
  const [, from, to, unit = ''] = /^(.+?)\s*(?:-|–|\.\.|to)\s*(.+?([a-z]+)?)$/.exec(written) ?? [];
  try {
    const band = { fromHz: parseFrequency(/\d$/.test(from) ? from + unit : from), toHz: parseFrequency(to) };
    return band.fromHz < band.toHz ? band : undefined;
  } catch {
    return undefined;
  }
}

export const BAND = TEXT.transform((written, context): Band => {
  const name = written.toLowerCase();
  const band = Object.hasOwn(NAMED_BANDS, name) ? NAMED_BANDS[name] : readRange(name);
  const message = `"${written}" is not a band: use ${Object.keys(NAMED_BANDS).join(', ')}, or a range like "5.8-7.6 MHz"`;
  if (!band) context.addIssue({ code: 'custom', message });
  return band ?? z.NEVER;
});
