/** What a DRM transmitter sends, as people type it. docs/transmitter.md explains each key. */
import * as z from 'zod';
import { journalineSchema } from '../data/journaline.js';
import { messageSchema, utf8Schema } from '../data/text.js';
import { programmeSchema } from '../programmes/programme.js';
import { announcement, link, multiplexAlternative, otherService, serviceId } from './network-description.js';

const seed = z.int().min(0).max(0x7fffffff);
const protection = z.int().min(0).max(3);
const kbps = z.number().positive().max(200);
const letters = (count: number, example: string): z.ZodString =>
  z.string().regex(new RegExp(`^[a-z]{${count}}$`, 'i'), `write a code of ${count} letters, such as "${example}"`);

/** The room that a stream takes. Streams without `kbps` share what the others leave. */
const size = { kbps: kbps.optional(), partABytes: z.int().min(0).max(4095).default(0) };

const service = z
  .strictObject({
    id: serviceId,
    label: utf8Schema(63)
      .refine(
        (label) => [...label.replace(/\p{M}/gu, '')].length <= 16,
        'a label has at most 16 characters: shorten it',
      )
      .optional(),
    language: letters(3, 'eng').optional(),
    country: letters(2, 'gb').optional(),
    programmeType: z.int().min(0).max(29).default(0),
    test: z.boolean().default(false),
    scrambled: z.boolean().default(false),

    programme: programmeSchema.optional(),
    /** Seeded random bytes in place of sound: cheap, and enough to count bit errors. */
    payloadSeed: seed.optional(),
    ...size,
    stereo: z.boolean().default(false),
    audioRateKhz: z.literal([12, 24, 48]).optional(),
    texts: z.array(messageSchema).max(1000).default([]),
    textSeconds: z.number().min(0).max(3600).default(15),

    /** Picture files, or the seeds of drawn pictures. */
    slides: z
      .array(z.union([seed, z.string().min(1)]))
      .min(1)
      .max(64)
      .optional(),
    journaline: journalineSchema.optional(),
    /** The files of a Broadcast Web Site. */
    site: z.array(z.string().min(1)).min(1).max(64).optional(),

    alternatives: z.array(otherService).max(64).default([]),
    links: z.array(link).max(16).default([]),
  })
  .refine(
    ({ programme, payloadSeed }) => !programme || payloadSeed === undefined,
    'give either programme or payloadSeed',
  );

const packets = z.strictObject({
  ...size,
  length: z.int().min(2).max(255).default(45),
  fec: z.strictObject({ rows: z.int().min(1).max(180), columns: z.int().min(1).max(239) }).optional(),
});

/** None of these has a default here, so that a reconfiguration changes only what it names. */
const multiplex = z
  .strictObject({
    mode: z.enum(['A', 'B', 'C', 'D', 'E']),
    bandwidthKhz: z.literal([4.5, 5, 9, 10, 18, 20, 100]),
    qam: z.literal([4, 16, 64]),
    hierarchy: z.enum(['none', 'symmetric', 'mixed']),
    protection,
    protectionA: protection,
    protectionHierarchical: protection,
    interleaving: z.enum(['long', 'short']),
    robustSdc: z.boolean(),
    afsValid: z.boolean(),
    localOffsetMinutes: z.int().min(-930).max(930).multipleOf(30),
    service: z.array(service).min(1).max(4),
    packets,
    alternatives: z.array(multiplexAlternative).max(64),
    announcements: z.array(announcement).max(1000),
  })
  .partial();

const reconfiguration = multiplex.extend({
  atSeconds: z.number().positive().max(1e8),
  end: z.boolean().default(false),
});

export const drmSchema = multiplex.required({ service: true }).extend({
  reconfiguration: z.array(reconfiguration).max(1000).default([]),
  /** An AM programme in the same channel. `depth` is that of a full-scale sound. */
  simulcast: z
    .strictObject({
      programme: programmeSchema,
      drmDbc: z.number().min(-40).max(-12).default(-18),
      depth: z.number().min(0).max(0.8).default(0.6),
    })
    .optional(),
});

export type DrmDescription = z.output<typeof drmSchema>;
export type MultiplexDescription = z.output<typeof multiplex>;
export type ServiceDescription = z.output<typeof service>;
export type PacketsDescription = z.output<typeof packets>;

export const DEFAULT_PACKETS = packets.parse({});
