/** The part of a description that points to other frequencies and services. */
import * as z from 'zod';
import { FREQUENCY } from '../../../hal/frequency-schema.js';

export const DAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
/** In the order of their flags, from the lowest bit (ES 201 980 §6.4.3.7). */
export const ANNOUNCEMENT_KINDS = ['traffic', 'news', 'weather', 'alarm', 'alarm-test'] as const;

export const serviceId = z.string().regex(/^[0-9a-f]{1,6}$/i, 'write up to six hexadecimal digits, such as "F25001"');
/** Its length matters: six digits of an FM or DAB id begin with the extended country code. */
const foreignId = z
  .string()
  .regex(/^([0-9a-f]{2}){2,4}$/i, 'write four, six or eight hexadecimal digits, such as "D393"');
const frequencies = z.array(FREQUENCY).max(16);

/** From the start of the transmission. Without `toSeconds` it never ends. */
const span = { fromSeconds: z.number().optional(), toSeconds: z.number().optional() };

const schedule = z.strictObject({
  days: z
    .array(z.enum(DAYS))
    .min(1)
    .default([...DAYS]),
  start: z.string().regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'write a time of day in UTC, like "06:30"'),
  minutes: z.int().min(1).max(16_383),
});

/** In degrees. A box that is not in whole degrees is sent as a detailed region, which has no zones. */
const region = z.strictObject({
  south: z.number().min(-90).max(90),
  west: z.number().min(-180).max(179.9375),
  height: z.number().min(0).max(127),
  width: z.number().min(0).max(255),
  cirafZones: z.array(z.int().min(1).max(85)).max(16).default([]),
});

const restriction = { schedules: z.array(schedule).max(32).default([]), regions: z.array(region).max(4).default([]) };

/** Other frequencies of this multiplex. */
export const multiplexAlternative = z.strictObject({
  frequencies: frequencies.min(1),
  synchronous: z.boolean().default(false),
  /** The services that are found there, if not all. */
  services: z.array(serviceId).min(1).optional(),
  ...restriction,
});

/** A service in another multiplex or system. */
export const otherService = z.strictObject({
  system: z.enum(['drm', 'am', 'fm', 'dab']),
  id: foreignId.optional(),
  frequencies: frequencies.default([]),
  /** Not the same programme. */
  related: z.boolean().default(false),
  ...restriction,
});

/** A linkage set. Its actuator is on for the span, or always. */
export const link = z
  .strictObject({
    set: z.int().min(1).max(4095),
    system: z.enum(['drm', 'fm', 'dab']),
    ids: z.array(foreignId).min(1).max(15),
    hard: z.boolean().default(true),
    ...span,
  })
  .refine(
    ({ system, ids }) => (system === 'dab' ? [6, 8] : [6]).some((digits) => ids.every((id) => id.length === digits)),
    'links are international: write six digits, with the extended country code first, or eight for DAB data',
  );

/** Without a span, the kind is only signalled as supported. */
export const announcement = z
  .strictObject({
    kind: z.enum(ANNOUNCEMENT_KINDS),
    /** The service of this multiplex that carries it. */
    service: serviceId.optional(),
    elsewhere: z.array(otherService).min(1).optional(),
    /** The services whose listeners it is meant for, if not all. */
    interrupts: z.array(serviceId).min(1).optional(),
    ...span,
  })
  .refine(({ service, elsewhere }) => !service !== !elsewhere, 'give either service or elsewhere');

export type Restriction = Pick<OtherService, 'schedules' | 'regions'>;
export type OtherService = z.output<typeof otherService>;
export type Link = z.output<typeof link>;
export type Announcement = z.output<typeof announcement>;
