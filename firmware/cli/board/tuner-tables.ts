/** The `[[tuner]]` tables of a board file. Each gives the options of its driver. */
import * as z from 'zod';
import { TUNER_MIN_HZ } from '../../../drivers/tuners/rtl-tcp/protocol.js';
import { QUADRATURES } from '../../../drivers/tuners/si5351/registers.js';
import { REFERENCES_HZ } from '../../../drivers/tuners/tef668x/protocol.js';
import type { Band } from '../../../drivers/tuners/tuner.js';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { formatFrequency } from '../../../hal/frequency.js';
import { BAND, i2cFields, PIN, PORT, TEXT } from './fields.js';

const HF_MAX_HZ = 30e6;
const RTL_RANGE: Band = { fromHz: 100e3, toHz: 1766e6 };
const TEF668X_RANGE: Band = { fromHz: 144e3, toHz: 108e6 };

const bands = z.array(BAND).min(1, 'name a band, or leave this out').max(32).optional();
const crystalPpm = z.number().min(-1000).max(1000).default(0);

/** The bands that were asked for, if the tuner can `reach` them; all that it can reach, if none was. */
function bandsWithin(asked: Band[] | undefined, reach: Band, cure: string, context: z.RefinementCtx): Band[] {
  const index = asked?.findIndex(({ fromHz, toHz }) => fromHz < reach.fromHz || toHz > reach.toHz) ?? -1;
  const message = `this tuner reaches ${formatFrequency(reach.fromHz)} to ${formatFrequency(reach.toHz)}: ${cure}`;
  if (index >= 0) context.addIssue({ code: 'custom', path: ['bands', index], message });
  return asked ?? [reach];
}

const SI5351 = z.strictObject({
  type: z.literal('si5351'),
  name: TEXT.default('Si5351'),
  bands,
  ...i2cFields(0x60),
  quadrature: z.enum(['phase-offset', 'johnson']),
  crystal: FREQUENCY.refine((hz) => hz >= 24e6 && hz <= 28e6, 'use 25 MHz or 27 MHz').default(25e6),
  crystalPpm,
  crystalLoadPf: z.literal([6, 8, 10]).default(10),
  device: TEXT,
  rateHz: z.literal([48_000, 96_000, 192_000]).default(48_000),
  loOffsetHz: z.int().min(0).max(80_000).default(12_000),
  swapIq: z.boolean().default(false),
  settleMs: z.number().min(0.5).max(500).default(5),
  filters: z
    .array(z.strictObject({ band: BAND, pins: z.array(PIN).max(8) }))
    .max(32)
    .default([]),
});

const RTL_TCP = z.strictObject({
  type: z.literal('rtl_tcp'),
  name: TEXT.default('RTL-SDR'),
  bands,
  host: TEXT.default('127.0.0.1'),
  port: PORT.default(1234),
  hf: z.enum(['none', 'direct-i', 'direct-q', 'upconverter', 'built-in']).default('none'),
  upconverter: FREQUENCY.default(125e6),
  gain: z.union([z.enum(['auto', 'tuner']), z.number().min(0).max(50)]).default('auto'),
  crystalPpm,
  biasTee: z.boolean().default(false),
  settleMs: z.number().min(0).max(5000).default(50),
});

const TEF668X = z.strictObject({
  type: z.literal('tef668x'),
  name: TEXT.default('TEF668x'),
  bands,
  ...i2cFields(0x64),
  crystal: FREQUENCY.refine((hz) => REFERENCES_HZ.includes(hz), 'use 4, 9.216, 12 or 55.46667 MHz').default(9.216e6),
  device: TEXT,
  patch: TEXT.optional(),
  table: TEXT.optional(),
});

export const TUNER_TABLE = z.discriminatedUnion('type', [SI5351, RTL_TCP, TEF668X]).transform((table, context) => {
  switch (table.type) {
    case 'si5351': {
      const reach = { fromHz: Math.ceil(QUADRATURES[table.quadrature].minLoHz / 1e3) * 1e3, toHz: HF_MAX_HZ };
      const cure =
        table.quadrature === 'johnson' ? 'narrow the band' : 'narrow the band; lower ones need a Johnson counter';
      return { ...table, crystalHz: table.crystal, bands: bandsWithin(table.bands, reach, cure, context) };
    }
    case 'tef668x':
      return {
        ...table,
        crystalHz: table.crystal,
        bands: bandsWithin(table.bands, TEF668X_RANGE, 'narrow the band', context),
      };
    case 'rtl_tcp': {
      const reach = table.hf === 'none' ? { ...RTL_RANGE, fromHz: TUNER_MIN_HZ } : RTL_RANGE;
      const cure = table.hf === 'none' ? 'narrow the band, or say with "hf" how it gets lower' : 'narrow the band';
      return { ...table, upconverterHz: table.upconverter, bands: bandsWithin(table.bands, reach, cure, context) };
    }
  }
});
