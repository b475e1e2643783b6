/** A DAB+ ensemble, as people type it. Times count from the start of the simulation. */
import * as z from 'zod';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { EEP_SETS } from '../../bearers/dab/coding/protection.js';
import { CIF_UNITS, MODES } from '../../bearers/dab/ofdm/modes.js';
import { TII_COMBS, tiiPatterns } from '../../bearers/dab/ofdm/tii.js';
import { journalineSchema } from '../data/journaline.js';
import { messageSchema } from '../data/text.js';
import { programmeSchema } from '../programmes/programme.js';
import { changeCif, codingAt, configurations, MIN_CONFIGURATION_CIFS } from './configuration.js';

const MAX_SERVICES = 20;

const hexId = (lengths: number[], example: string): z.ZodType<string, string> =>
  z
    .string()
    .transform((written) => written.replace(/^0x/i, '').toUpperCase())
    .refine(
      (digits) => /^[0-9A-F]+$/.test(digits) && lengths.includes(digits.length),
      `write ${lengths.join(' or ')} hexadecimal digits, such as "${example}"`,
    );

const label = z
  .string()
  .normalize()
  .min(1, 'it is empty: give a name')
  .max(16, 'a DAB label has at most 16 characters: shorten it');
const seconds = z.number().min(0).max(1e7);
const during = { fromSeconds: seconds.optional(), toSeconds: seconds.optional() };
const isOrdered = ({ fromSeconds = -1, toSeconds = Infinity }: { fromSeconds?: number; toSeconds?: number }): boolean =>
  fromSeconds < toSeconds;
const ORDER = 'toSeconds must be later than fromSeconds';

const kbps = z.int().min(32).max(192).multipleOf(8);
const protection = z.enum(['1-A', '2-A', '3-A', '4-A', '1-B', '2-B', '3-B', '4-B']);

/** The frequencies that FIG 0/21 can name. */
const RASTERS = {
  dab: {
    fits: (hz: number) => hz % 16_000 === 0 && hz < 8e9,
    cure: 'a DAB frequency is a multiple of 16 kHz, such as 222.064 MHz',
  },
  fm: {
    fits: (hz: number) => hz % 100_000 === 0 && hz > 87.5e6 && hz < 108e6,
    cure: 'DAB can name FM from 87.6 to 107.9 MHz, in steps of 0.1 MHz',
  },
  drm: {
    fits: (hz: number) => hz % (hz < 32_768e3 ? 1000 : 10_000) === 0 && hz < 327e6,
    cure: 'DAB can name DRM in steps of 1 kHz, or of 10 kHz above 32 MHz',
  },
  am: {
    fits: (hz: number) => hz % 1000 === 0 && hz < 32_768e3,
    cure: 'DAB can name AM in steps of 1 kHz, up to 32 MHz',
  },
};

/** Another place where a service can be heard. It is linked to only between `fromSeconds` and `toSeconds`. */
const alternative = z
  .strictObject({
    bearer: z.enum(['dab', 'fm', 'drm', 'am']),
    id: hexId([4, 6], 'D393'),
    /** For DAB: the ensemble that carries it. */
    ensemble: hexId([4], 'D0AC').optional(),
    frequencies: z.array(FREQUENCY).max(16).default([]),
    /** A soft link: another programme. */
    related: z.boolean().default(false),
    ...during,
  })
  .refine(isOrdered, ORDER)
  .superRefine(({ bearer, id, ensemble, frequencies }, context) => {
    const complain = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    const digits = bearer === 'dab' || bearer === 'fm' ? 4 : 6;
    if (id.length !== digits) complain('id', `an id on ${bearer.toUpperCase()} has ${digits} hexadecimal digits`);
    if (!frequencies.every(RASTERS[bearer].fits)) complain('frequencies', RASTERS[bearer].cure);
    if (bearer === 'dab' && frequencies.length > 0 && !ensemble)
      complain('frequencies', 'add the id of the ensemble on them, as ensemble = "D0AC"');
  });

const service = z
  .strictObject({
    /** Four digits for a programme, and eight for a data service. */
    id: hexId([4, 8], 'D3A1'),
    label,
    programme: programmeSchema.optional(),
    stereo: z.boolean().default(true),
    rateHz: z.literal([32_000, 48_000]).default(48_000),
    kbps: kbps.default(96),
    protection: protection.default('3-A'),
    programmeType: z.int().min(0).max(29).default(0),
    texts: z.array(messageSchema).max(1000).default([]),
    textSeconds: z.number().min(1).default(15),
    /** The seeds of drawn pictures, which are sent beside the audio. */
    slides: z.array(z.int().min(0)).max(100).default([]),
    slideSeconds: z.number().min(5).default(20),
    /** Sent in packet mode, in a sub-channel of its own. */
    journaline: journalineSchema.optional(),
    alternatives: z.array(alternative).max(16).default([]),
    /** Each of these, and each start or end of the service, reconfigures the multiplex. */
    changes: z
      .array(z.strictObject({ atSeconds: seconds, kbps: kbps.optional(), protection: protection.optional() }))
      .max(100)
      .default([]),
    ...during,
  })
  .refine(isOrdered, ORDER)
  .refine(
    ({ id, programme }) => (id.length === 4) === Boolean(programme),
    'a service with an id of four digits needs a programme, and one of eight has none',
  )
  .refine(({ programme, journaline }) => programme ?? journaline, 'a data service needs journaline')
  .refine(
    (whole) =>
      [0, ...whole.changes.map(({ atSeconds }) => atSeconds)]
        .map((atSeconds) => codingAt(whole, changeCif(atSeconds)))
        .every((coding) => !coding.protection.endsWith('B') || coding.kbps % EEP_SETS.B.stepKbps === 0),
    'protection of set B needs a multiple of 32 kbps',
  );

const announcement = z
  .strictObject({
    kind: z.enum(['traffic', 'news', 'weather', 'other', 'alarm', 'alarm-test']),
    /** The service that carries it. */
    target: hexId([4], 'D3A4'),
    /** The services that it interrupts; all, if there are none. An alarm always interrupts all. */
    services: z.array(hexId([4], 'D3A1')).default([]),
    fromSeconds: seconds,
    toSeconds: seconds,
  })
  .refine(isOrdered, ORDER);

const ensemble = z.strictObject({
  id: hexId([4], 'D0AB'),
  label,
  mode: z.enum(['I', 'II', 'III', 'IV']).default('I'),
  ecc: hexId([2], 'E0').default('E0'),
  localOffsetMinutes: z.int().min(-840).max(840).multipleOf(30).default(0),
  tii: z
    .strictObject({
      main: z.int().min(0),
      sub: z
        .int()
        .min(0)
        .max(TII_COMBS - 1),
    })
    .optional(),
  /** Other frequencies of this ensemble. */
  frequencies: z.array(FREQUENCY.refine(RASTERS.dab.fits, RASTERS.dab.cure)).max(16).default([]),
  services: z.array(service).min(1).max(MAX_SERVICES),
  announcements: z.array(announcement).max(20).default([]),
});

export type DabDescription = z.infer<typeof ensemble>;
export type ServiceDescription = z.infer<typeof service>;

/** What is wrong with the whole, as a key and a cure. */
function findConflict({ mode, tii, services, announcements }: DabDescription): [string, string] | undefined {
  const patterns = tiiPatterns(MODES[mode]).length;
  if (tii && tii.main >= patterns) return ['tii', `main is at most ${patterns - 1} in mode ${mode}`];
  const ids = services.map(({ id }) => id);
  const twice = ids.find((id, index) => ids.indexOf(id) !== index);
  if (twice) return ['services', `two services have the id ${twice}: change one`];
  const unknown = announcements.flatMap((entry) => [entry.target, ...entry.services]).find((id) => !ids.includes(id));
  if (unknown) return ['announcements', `there is no service ${unknown}: name one of ${ids.join(', ')}`];
  const all = configurations(services);
  if (all.some(({ units }) => units > CIF_UNITS))
    return ['services', 'they do not fit the multiplex: lower a bit rate, or use weaker protection'];
  const isTooSoon = all.some(
    ({ fromCif }, index) => index > 0 && fromCif - all[index - 1].fromCif < MIN_CONFIGURATION_CIFS,
  );
  return isTooSoon
    ? ['services', 'a multiplex may change only once in 6.5 s: move the changes apart, or to the same time']
    : undefined;
}

export const dabSchema = ensemble.superRefine(
  (description, context) => {
    const [key, message] = findConflict(description) ?? [];
    if (key) context.addIssue({ code: 'custom', path: [key], message });
  },
  { when: ({ issues }) => issues.length === 0 },
);
