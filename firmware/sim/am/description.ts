import * as z from 'zod';
import { utf8Schema } from '../data/text.js';
import { otherService, serviceId } from '../drm/network-description.js';
import { programmeSchema } from '../programmes/programme.js';

/** All of it has to fit in 62 bytes, and every four of them take two seconds to send. */
const amssSchema = z.strictObject({
  id: serviceId,
  label: utf8Schema(60).optional(),
  /** A code of ES 201 980 table 18, such as 5 for English. */
  languageCode: z.int().min(0).max(15).default(0),
  alternatives: z.array(otherService).max(16).default([]),
  /** With this, the time is sent too. */
  localOffsetMinutes: z.int().min(-930).max(930).multipleOf(30).optional(),
});

export const amSchema = z.strictObject({ programme: programmeSchema, amss: amssSchema.optional() });

export type AmDescription = z.infer<typeof amSchema>;
export type AmssDescription = z.infer<typeof amssSchema>;
