/** The air file: what is on the air, where, when and how strong. */
import * as z from 'zod';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { FAULTS } from '../board/faults.js';
import { PROFILE_COUNT } from '../channel/profiles.js';
import { programmeSchema } from '../programmes/programme.js';
import { SYSTEM_NAMES, SYSTEM_TABLES } from './systems.js';

const MAX_STATIONS = 200;
const MAX_POINTS = 4096;

const seconds = z.number().min(0).max(1e8);
const ppm = z.number().min(-1000).max(1000);
const timeOfDay = z.string().regex(/^([01]?\d|2[0-4]):[0-5]\d(:[0-5]\d)?$/, 'write a time of day in UTC, like "06:30"');

/** One value for all time, or `[seconds, value]` pairs in order. */
function overTime(value: z.ZodNumber): z.ZodType<number[][]> {
  const point = z.array(z.number()).length(2, 'write each point as [seconds, value]');
  const points = z
    .array(point.pipe(z.tuple([seconds, value])))
    .min(1)
    .max(MAX_POINTS)
    .refine((list) => list.every(([time], i) => i === 0 || time >= list[i - 1][0]), 'put the points in order of time');
  return z.union([value, points]).transform((given) => (typeof given === 'number' ? [[0, given]] : given));
}

const span = z.union([z.array(seconds), z.array(timeOfDay)]).refine(({ length }) => length === 2, 'write [from, to]');

const station = z
  .strictObject({
    /** For pictures and messages. */
    name: z.string().max(64).optional(),
    frequency: FREQUENCY,
    /** Over the noise within the signal's own bandwidth. Straight lines join the points. */
    snrDb: overTime(z.number().min(-100).max(80)).prefault(35),
    /** A channel of ES 201 980 annex B, from each point until the next. Channel 1 does not fade. */
    fading: overTime(z.int().min(1).max(PROFILE_COUNT)).prefault(1),
    /** Level and fading start again after this long. */
    repeatSeconds: seconds.min(1).optional(),
    /** In seconds from the start, or daily in UTC. Always, if absent. */
    onAir: z.array(span).max(MAX_POINTS).optional(),
    /** How much later than others this station carries its programmes. */
    delaySeconds: z.number().min(-3600).max(3600).optional(),
    ...SYSTEM_TABLES,
  })
  .refine(
    (given) => SYSTEM_NAMES.filter((system) => given[system]).length === 1,
    `give one of the tables ${SYSTEM_NAMES.map((system) => `[station.${system}]`).join(', ')}`,
  );

const waypoint = z.strictObject({
  seconds,
  latitude: z.number().min(-90).max(90),
  longitude: z.number().min(-180).max(180),
});

const fault = z.strictObject({
  kind: z.enum(FAULTS),
  atSeconds: seconds,
  /** How long it lasts. */
  seconds: seconds.default(0.1),
  repeatSeconds: seconds.min(1).optional(),
});

export const AIR_TABLE = z.strictObject({
  version: z.literal(1).default(1),
  /** The time at which the simulation starts. */
  start: z.date('write a time with its zone, like 2026-03-15T10:20:00Z').default(new Date('2026-03-15T10:20:00Z')),
  /** A run that is not told how long to last ends after this. */
  seconds: seconds.positive().optional(),
  /** Of the noise and the fading. */
  seed: z.int().min(0).max(0x7fffffff).default(1),
  /** What calibration has left of the board's clock errors. */
  clocks: z
    .strictObject({ oscillatorPpm: ppm.default(1.3), converterPpm: ppm.default(22), playbackPpm: ppm.default(-35) })
    .prefault({}),
  programmes: z.record(z.string(), programmeSchema).optional(),
  station: z.array(station).max(MAX_STATIONS).default([]),
  fault: z.array(fault).max(MAX_POINTS).default([]),
  route: z
    .array(waypoint)
    .max(MAX_POINTS)
    .refine(
      (route) => route.every((next, i) => i === 0 || next.seconds > route[i - 1].seconds),
      'put it in order of time',
    )
    .default([]),
});

export type AirDescription = z.output<typeof AIR_TABLE>;
export type StationDescription = AirDescription['station'][number];
export type FaultDescription = AirDescription['fault'][number];
export type Waypoint = AirDescription['route'][number];
