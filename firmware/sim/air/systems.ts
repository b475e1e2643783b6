/** Everything that can be put on the air. A new system is one line here, and is loaded only when it is used. */
import * as z from 'zod';
import { amSchema } from '../am/description.js';
import { dabSchema } from '../dab/description.js';
import { drmSchema } from '../drm/description.js';
import { fmSchema } from '../fm/description.js';
import { hdSchema } from '../hd/description.js';
import type { Transmitter } from '../transmitter.js';
import { RECORDING_TABLE } from './recording-table.js';

export interface Surroundings {
  startUtcMs: number;
  /** Where the files that a description names are. */
  folder: string;
}

type Open<Description> = (description: Description, surroundings: Surroundings) => Transmitter | Promise<Transmitter>;

function system<Table extends z.ZodType>(table: Table, load: () => Promise<Open<z.output<Table>>>): System<Table> {
  return {
    table,
    open: async (description, surroundings) => (await load())(description as z.output<Table>, surroundings),
  };
}

interface System<Table> {
  table: Table;
  open(description: unknown, surroundings: Surroundings): Promise<Transmitter>;
}

const SYSTEMS = {
  drm: system(drmSchema, async () => {
    const { DrmTransmitter } = await import('../drm/transmitter.js');
    return (description, surroundings) => new DrmTransmitter(description, surroundings);
  }),
  dab: system(dabSchema, async () => (await import('../dab/transmitter.js')).createDabTransmitter),
  fm: system(fmSchema, async () => {
    const { FmTransmitter } = await import('../fm/transmitter.js');
    return (description, surroundings) => new FmTransmitter(description, surroundings);
  }),
  am: system(amSchema, async () => {
    const { AmTransmitter } = await import('../am/transmitter.js');
    return (description, surroundings) => new AmTransmitter(description, surroundings);
  }),
  hd: system(hdSchema, async () => (await import('../hd/transmitter.js')).createHdTransmitter),
  recording: system(RECORDING_TABLE, async () => (await import('./recorded-station.js')).openRecordedStation),
  carrier: system(z.strictObject({}), async () => () => CARRIER),
};

/** An unmodulated carrier. Its level is stated over the noise in 10 kHz. */
const CARRIER: Transmitter = {
  rateHz: 48_000,
  bandwidthHz: 10_000,
  render: (_, iq) => void iq.fill(Math.SQRT1_2),
};

type SystemName = keyof typeof SYSTEMS;

export const SYSTEM_NAMES = Object.keys(SYSTEMS) as SystemName[];

/** The tables of which a station has one, such as `[station.drm]`. */
export const SYSTEM_TABLES = Object.fromEntries(SYSTEM_NAMES.map((name) => [name, SYSTEMS[name].table.optional()])) as {
  [Name in SystemName]: z.ZodOptional<(typeof SYSTEMS)[Name]['table']>;
};

export function systemOf(station: Partial<Record<SystemName, unknown>>): SystemName {
  return SYSTEM_NAMES.find((name) => station[name]) ?? 'carrier';
}

export function openTransmitter(
  station: Partial<Record<SystemName, unknown>>,
  surroundings: Surroundings,
): Promise<Transmitter> {
  const name = systemOf(station);
  return SYSTEMS[name].open(station[name], surroundings);
}
