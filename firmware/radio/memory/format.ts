/** The stored state. Every object may hold fields of a later version, which are kept in case it comes back. */
import * as z from 'zod';
import { MAX_VOLUME, PRESET_COUNT, type Settings, type Station } from '../state.js';
import { MAX_LIST_ENTRIES, MAX_LISTS, type KnownList } from './knowledge.js';
import { MAX_STATIONS, type Listing } from './station-list.js';

export const FORMAT_VERSION = 1;

export interface Stored {
  power: 'on' | 'standby';
  volume: number;
  muted: boolean;
  settings: Settings;
  last: Station | null;
  presets: (Station | null)[];
  listings: Listing[];
  knowledge: KnownList[];
  /** The starts since the board was switched on that neither ran for long nor ended well. */
  starts: { boot: string; count: number } | null;
}

export const factoryState = (): Stored => ({
  power: 'on',
  volume: 70,
  muted: false,
  settings: {
    following: true,
    followRelated: false,
    traffic: true,
    news: false,
    weather: false,
    testAlarms: false,
    speedVolume: true,
  },
  last: null,
  presets: Array<null>(PRESET_COUNT).fill(null),
  listings: [],
  knowledge: [],
  starts: null,
});

const bearer = z.enum(['drm', 'am', 'fm', 'dab', 'hd']);
const hz = z.number().positive();
const kind = z.enum(['audio', 'data']);
const station = z.looseObject({ key: z.string(), id: z.string(), label: z.string(), kind, bearer, hz });
const box = z.object({ south: z.number(), west: z.number(), height: z.number(), width: z.number() });
const alternative = z.looseObject({
  service: z.string(),
  bearer,
  id: z.string().optional(),
  frequenciesHz: z.array(z.number()),
  relation: z.enum(['synchronous', 'same', 'related']),
  active: z.boolean(),
  schedules: z.array(z.looseObject({ days: z.number(), startMinute: z.number(), durationMinutes: z.number() })),
  regions: z.array(z.looseObject({ box: box.optional(), cirafZones: z.array(z.number()) })),
});
const entries = z.array(alternative).max(MAX_LIST_ENTRIES);
const list = z.looseObject({ bearer, id: z.string(), name: z.string(), version: z.number(), hz: z.number(), entries });

const FIELDS: { [Field in keyof Stored]: z.ZodType<Stored[Field]> } = {
  power: z.enum(['on', 'standby']),
  volume: z.int().min(0).max(MAX_VOLUME),
  muted: z.boolean(),
  settings: z.looseObject({
    following: z.boolean(),
    followRelated: z.boolean(),
    traffic: z.boolean(),
    news: z.boolean(),
    weather: z.boolean(),
    testAlarms: z.boolean(),
    speedVolume: z.boolean(),
  }),
  last: station.nullable(),
  presets: z.array(station.nullable()).length(PRESET_COUNT),
  listings: z.array(z.looseObject({ station, heardOnHz: z.array(hz) })).max(MAX_STATIONS),
  knowledge: z.array(list).max(MAX_LISTS),
  starts: z.object({ boot: z.string(), count: z.int() }).nullable(),
};

export type StoredFile = { version: number } & Record<string, unknown>;

/** A later version may have more buttons, or stations of a system that this one lacks. The rest are still good. */
function salvage(file: StoredFile): StoredFile {
  const items = (field: unknown): unknown[] => (Array.isArray(field) ? field : []);
  const fits = (schema: z.ZodType) => (item: unknown) => schema.safeParse([item]).success;
  return {
    ...file,
    presets: Array.from(
      { length: PRESET_COUNT },
      (_, slot) => station.safeParse(items(file.presets)[slot]).data ?? null,
    ),
    listings: items(file.listings).filter(fits(FIELDS.listings)).slice(-MAX_STATIONS),
    knowledge: items(file.knowledge).filter(fits(FIELDS.knowledge)).slice(-MAX_LISTS),
  };
}

/** Throws if the text is damaged. */
export function parseStored(text: string): { file: StoredFile; stored: Stored } {
  const file = z.looseObject({ version: z.int().min(1) }).parse(JSON.parse(text));
  if (file.version === FORMAT_VERSION) return { file, stored: z.object(FIELDS).parse(file) };
  const usable = salvage(file);
  const fields = Object.entries(FIELDS).flatMap(([field, schema]) => {
    const { success, data } = schema.safeParse(usable[field]);
    return success ? [[field, data]] : [];
  });
  return { file, stored: { ...factoryState(), ...Object.fromEntries(fields) } };
}
