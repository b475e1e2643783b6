import { mjdToUtcMs } from '../../../data/fields.js';

/** 1 January 1990. Encoders whose clock was never set send days from long before RDS. */
const FIRST_MJD = 47_892;
const MAX_OFFSET_MINUTES = 14 * 60;

interface ClockTime {
  utcMs: number;
  localOffsetMinutes: number;
}

/** Group 4A. Its date and time are both UTC, so the offset moves neither. */
export function readClockTime(b: number, c: number, d: number): ClockTime | undefined {
  const mjd = ((b & 3) << 15) | (c >> 1);
  const hour = ((c & 1) << 4) | (d >> 12);
  const minute = (d >> 6) & 63;
  const offsetMinutes = 30 * (d & 31);
  if (mjd < FIRST_MJD || hour > 23 || minute > 59 || offsetMinutes > MAX_OFFSET_MINUTES) return undefined;
  return {
    utcMs: mjdToUtcMs(mjd) + 60_000 * (60 * hour + minute),
    localOffsetMinutes: d & 32 ? 0 - offsetMinutes : offsetMinutes,
  };
}
