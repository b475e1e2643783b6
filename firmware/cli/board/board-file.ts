/** The board file: which parts a radio has, and how they are wired. */
import * as z from 'zod';
import { KEYS, type Key } from '../../../drivers/inputs/input.js';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { i2cFields, PIN, PORT, serialTable, TEXT } from './fields.js';
import { TUNER_TABLE } from './tuner-tables.js';

const MAX_TUNERS = 8;
const MAX_DISPLAYS = 4;

const bearer = z.enum(['drm', 'am', 'fm', 'dab', 'hd']);

export const FIRST_STATION = z.union([
  z
    .strictObject({ frequency: FREQUENCY, bearer: bearer.optional() })
    .transform(({ frequency, bearer }) => ({ hz: frequency, bearer })),
  FREQUENCY.transform((hz) => ({ hz })),
]);

const RADIO = z.strictObject({
  region: z.enum(['europe', 'africa', 'asia', 'oceania', 'japan', 'americas']).default('europe'),
  deemphasisUs: z.literal([50, 75]).optional(),
  bearers: z.array(bearer).min(1, 'name a system, or leave this out').optional(),
  position: z
    .strictObject({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .optional(),
  cirafZone: z.int().min(1).max(85).optional(),
  firstStation: FIRST_STATION.optional(),
  stateFolder: TEXT.optional(),
});

const screenSide = z.int().min(64).max(4096).optional();

const DISPLAY = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.enum(['ssd1306', 'sh1106']),
    ...i2cFields(0x3c),
    height: z.literal([32, 64]).default(64),
    upsideDown: z.boolean().default(false),
    contrast: z.int().min(0).max(255).default(207),
  }),
  z
    .strictObject({
      type: z.literal('hd44780'),
      ...i2cFields(0x27),
      columns: z.int().min(8).max(40).default(16),
      rows: z.literal([1, 2, 4]).default(2),
    })
    .refine(({ columns, rows }) => columns * rows <= 80, {
      path: ['columns'],
      error: 'one HD44780 has 80 characters at most',
    }),
  z
    .strictObject({
      type: z.literal('framebuffer'),
      path: TEXT.default('/dev/fb0'),
      width: screenSide,
      height: screenSide,
    })
    .refine(({ width, height }) => !width === !height, 'give both width and height, or neither'),
]);

const BUTTONS = z.strictObject({
  ...(Object.fromEntries(KEYS.map((key) => [key, PIN.optional()])) as Record<Key, z.ZodOptional<typeof PIN>>),
  activeHigh: z.boolean().default(false),
  debounceMs: z.number().min(2).max(200).default(8),
  holdMs: z.number().min(250).max(10_000).default(800),
});

export const BOARD_TABLE = z.strictObject({
  version: z.literal(1).default(1),
  name: TEXT.default('Skywave'),
  radio: RADIO.prefault({}),
  tuner: z.array(TUNER_TABLE).min(1).max(MAX_TUNERS),
  display: z.array(DISPLAY).max(MAX_DISPLAYS).default([]),
  buttons: BUTTONS.prefault({}),
  knob: z.strictObject({ pinA: PIN, pinB: PIN, stepsPerDetent: z.literal([1, 2, 4]).default(4) }).optional(),
  audio: z.strictObject({ device: TEXT.default('default') }).prefault({}),
  gnss: serialTable(9600).optional(),
  headUnit: serialTable(115_200).optional(),
  control: z
    .strictObject({ endpoint: TEXT, keyFile: TEXT.optional(), allowedClients: z.array(TEXT).max(256).default([]) })
    .optional(),
  panel: z
    .strictObject({
      enabled: z.boolean().default(true),
      host: TEXT.optional(),
      port: PORT.optional(),
      token: TEXT.optional(),
    })
    .prefault({}),
});

export type BoardDescription = z.output<typeof BOARD_TABLE>;
