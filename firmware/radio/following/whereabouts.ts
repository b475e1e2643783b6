/** When and where the radio is, and so which alternatives are valid (ES 201 980 annex O, §6.4.3.8). */
import type { Clock } from '../../../hal/clock.js';
import type { Alternative, Position, Region, Schedule } from '../../bearers/alternatives.js';

const DAY_MINUTES = 24 * 60;
const WEEK_MINUTES = 7 * DAY_MINUTES;
/** 1 January 1970 was a Thursday. */
const EPOCH_MINUTE = 3 * DAY_MINUTES;
/** The radio gets ready for a change of schedule this long before it. */
const NOTICE_MS = 30_000;
/** Stations' clocks are not believed for this long after a satellite's. */
const SATELLITE_TRUST_MS = 3_600_000;

/** From best to worst. `ending` is valid, but not for long. */
export const VALIDITIES = ['valid', 'unknown', 'ending', 'invalid'] as const;
export type Validity = (typeof VALIDITIES)[number];

export interface Place extends Position {
  cirafZone?: number;
}

export interface Circumstances {
  utcMs?: number;
  place?: Place;
}

export function isInsideSchedule(schedules: readonly Schedule[], utcMs: number): boolean {
  const minute = (utcMs / 60_000 + EPOCH_MINUTE) % WEEK_MINUTES;
  const coversDay = ({ days, startMinute, durationMinutes }: Schedule, day: number): boolean => {
    const start = day * DAY_MINUTES + startMinute;
    const end = start + durationMinutes;
    return (days & (0x40 >> day)) !== 0 && ((minute >= start && minute <= end) || minute < end - WEEK_MINUTES);
  };
  return schedules.length === 0 || schedules.some((one) => [0, 1, 2, 3, 4, 5, 6].some((day) => coversDay(one, day)));
}

function isInsideBox({ box }: Region, { latitude, longitude }: Position): boolean {
  if (!box || latitude < box.south || latitude > box.south + box.height) return false;
  return (longitude - box.west + 720) % 360 <= box.width;
}

function byTime(schedules: readonly Schedule[], utcMs: number | undefined): Validity {
  if (schedules.length === 0) return 'valid';
  if (utcMs === undefined) return 'unknown';
  if (isInsideSchedule(schedules, utcMs + NOTICE_MS)) return 'valid';
  return isInsideSchedule(schedules, utcMs) ? 'ending' : 'invalid';
}

function byPlace(regions: readonly Region[], place: Place | undefined): Validity {
  if (regions.length === 0) return 'valid';
  if (!place) return 'unknown';
  const { cirafZone } = place;
  if (regions.some((region) => isInsideBox(region, place) || region.cirafZones.includes(cirafZone ?? 0)))
    return 'valid';
  const isUndecided = ({ box, cirafZones }: Region): boolean => (cirafZones.length > 0 ? !cirafZone : !box);
  return regions.some(isUndecided) ? 'unknown' : 'invalid';
}

export function validityOf(link: Pick<Alternative, 'schedules' | 'regions'>, now: Circumstances): Validity {
  const verdicts = [byTime(link.schedules, now.utcMs), byPlace(link.regions, now.place)];
  return VALIDITIES[Math.max(...verdicts.map((verdict) => VALIDITIES.indexOf(verdict)))];
}

export class Whereabouts implements Circumstances {
  localOffsetMinutes?: number;
  private epochMs?: number;
  private satelliteAtMs = -Infinity;

  constructor(
    private readonly clock: Clock,
    public place?: Place,
  ) {}

  get utcMs(): number | undefined {
    return this.epochMs === undefined ? undefined : this.epochMs + this.clock.nowMs();
  }

  moveTo({ latitude, longitude }: Position): void {
    this.place = { ...this.place, latitude, longitude };
  }

  setSatelliteTime(utcMs: number): void {
    this.satelliteAtMs = this.clock.nowMs();
    this.epochMs = utcMs - this.satelliteAtMs;
  }

  setBroadcastTime(utcMs: number, localOffsetMinutes: number | undefined): void {
    const nowMs = this.clock.nowMs();
    this.localOffsetMinutes = localOffsetMinutes ?? this.localOffsetMinutes;
    // Most stations send whole minutes. One that repeats the present minute must not set the seconds back.
    const aheadMs = (this.utcMs ?? Infinity) - utcMs;
    const repeats = utcMs % 60_000 === 0 && aheadMs >= 0 && aheadMs < 60_000;
    if (!repeats && nowMs - this.satelliteAtMs > SATELLITE_TRUST_MS) this.epochMs = utcMs - nowMs;
  }
}
