import * as z from 'zod';
import { AIR_TABLE } from '../../sim/air/description.js';
import { SYSTEM_NAMES, SYSTEM_TABLES } from '../../sim/air/systems.js';
import { channelSchema } from '../../sim/channel/description.js';

const MAX_NEIGHBOURS = 16;

const oneSystem = (table: Record<string, unknown>): boolean => SYSTEM_NAMES.filter((name) => table[name]).length === 1;
const giveOne = (prefix: string): string =>
  `give one of the tables ${SYSTEM_NAMES.map((name) => `[${prefix}${name}]`).join(', ')}`;

/** Another station, such as the AM half of a simulcast. Its level is relative to the main one. */
const neighbour = z
  .strictObject({
    offsetHz: z.number().min(-5e6).max(5e6),
    levelDb: z.number().min(-100).max(60).default(0),
    ...SYSTEM_TABLES,
  })
  .refine(oneSystem, giveOne('neighbour.'));

/** One station of any system that can be on the air, and what happens to its signal. */
export const SIGNAL_TABLE = AIR_TABLE.pick({ version: true, start: true, seed: true })
  .extend({
    ...SYSTEM_TABLES,
    neighbour: z.array(neighbour).max(MAX_NEIGHBOURS).default([]),
    channel: channelSchema.default({}),
  })
  .refine(oneSystem, giveOne(''));

export type SignalDescription = z.output<typeof SIGNAL_TABLE>;
