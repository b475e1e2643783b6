import * as z from 'zod';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { CHARACTERS, MAX_AF_LIST } from '../../bearers/fm/rds/codes.js';
import { programmeSchema } from '../programmes/programme.js';
import { afCodeOf } from './af-lists.js';

const hexDigits = (count: number, example: string): z.ZodType<number, string> =>
  z
    .string()
    .regex(new RegExp(`^(0x)?[0-9a-f]{${count}}$`, 'i'), `write ${count} hexadecimal digits, such as "${example}"`)
    .transform((digits) => parseInt(digits, 16));

const rdsText = (length: number): z.ZodString =>
  z
    .string()
    .max(length, `RDS has room for ${length} characters here: shorten it`)
    .refine((text) => [...text].every((each) => CHARACTERS.includes(each)), 'RDS has only Latin characters');

const pi = hexDigits(4, 'D393');
const frequency = FREQUENCY.refine(
  (hz) => afCodeOf(hz) !== undefined,
  'RDS can name 87.6 to 107.9 MHz in steps of 0.1 MHz, and the 9 kHz raster of long and medium wave',
);
const fmFrequency = frequency.refine((hz) => hz > 30e6, 'only FM frequencies can be named here');
const frequencies = z.array(frequency).max(MAX_AF_LIST).default([]);

const tag = z.string().min(1).optional();
const message = z.union([
  rdsText(64),
  z
    .strictObject({ text: rdsText(64), title: tag, artist: tag })
    .refine(
      ({ text, title = '', artist = '' }) => text.includes(title) && text.includes(artist) && artist.length <= 32,
      'title and artist must each be a part of the text, and the artist at most 32 characters',
    ),
]);

const span = { fromSeconds: z.number(), toSeconds: z.number() };
const ordered = [
  ({ fromSeconds, toSeconds }: { fromSeconds: number; toSeconds: number }) => fromSeconds < toSeconds,
  'toSeconds must be later than fromSeconds',
] as const;

/** A list of method B: the alternatives to one transmitter. */
const transmitterList = z
  .strictObject({
    frequency: fmFrequency,
    same: z.array(fmFrequency).default([]),
    regional: z.array(fmFrequency).default([]),
  })
  .refine(({ same, regional }) => 2 * (same.length + regional.length) < MAX_AF_LIST, 'a list holds 12 alternatives');

/** A station that this one tells of, by EON. */
const otherNetwork = z.strictObject({
  id: pi,
  label: rdsText(8).default(''),
  frequencies,
  /** It carries the same programme. */
  linked: z.boolean().default(false),
  /** Its traffic announcements, to which listeners here are sent. */
  traffic: z
    .array(z.strictObject(span).refine(...ordered))
    .max(1000)
    .default([]),
});

const rdsSchema = z.strictObject({
  id: pi,
  label: rdsText(8).default(''),
  ecc: hexDigits(2, 'E0').optional(),
  programmeType: z.int().min(0).max(29).default(0),
  /** RadioText, with RT+ for a title and an artist. */
  texts: z.array(message).max(1000).default([]),
  textSeconds: z.number().min(4).default(15),
  /** Method A. */
  alternatives: frequencies,
  /** Method B. */
  alternativeLists: z.array(transmitterList).max(64).default([]),
  otherNetworks: z.array(otherNetwork).max(20).default([]),
  announcements: z
    .array(z.strictObject({ kind: z.enum(['traffic', 'alarm', 'alarm-test']), ...span }).refine(...ordered))
    .max(1000)
    .default([]),
  localOffsetMinutes: z.int().min(-840).max(840).multipleOf(30).default(0),
});

export const fmSchema = z.strictObject({
  programme: programmeSchema,
  stereo: z.boolean().default(true),
  preemphasisUs: z.literal([50, 75]).default(50),
  rds: rdsSchema
    .refine(
      ({ alternatives, alternativeLists }) => alternatives.length === 0 || alternativeLists.length === 0,
      'give either alternatives (method A) or alternativeLists (method B)',
    )
    .optional(),
});

export type FmDescription = z.infer<typeof fmSchema>;
export type RdsDescription = z.infer<typeof rdsSchema>;
