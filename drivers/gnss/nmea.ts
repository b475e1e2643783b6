/** NMEA 0183, as far as a radio needs it: RMC and GGA from any talker. */
import type { Fix } from './gnss.js';

const SENTENCE = /\$([A-Z]{5},[^$*]*)\*([0-9A-F]{2})$/i;
export const KMH_PER_KNOT = 1.852;

/** The exclusive or of everything between `$` and `*`. */
export function nmeaChecksum(body: string): number {
  return [...body].reduce((sum, character) => sum ^ character.charCodeAt(0), 0);
}

/** The fields of a line, starting with its type, if its checksum holds. */
export function readSentence(line: string): string[] | undefined {
  const [, body, checksum] = SENTENCE.exec(line) ?? [];
  return body && nmeaChecksum(body) === parseInt(checksum, 16) ? body.slice(2).split(',') : undefined;
}

/** The fix in a sentence, if it has a valid one. */
export function readFix(fields: string[]): Fix | undefined {
  if (fields[0] === 'GGA' && Number(fields[6]) > 0) return readPosition(fields.slice(2));
  const position = fields[0] === 'RMC' && fields[2] === 'A' && readPosition(fields.slice(3));
  if (!position) return undefined;
  const speedKmh = /^\d{1,4}(\.\d*)?$/.test(fields[7]) ? Number(fields[7]) * KMH_PER_KNOT : undefined;
  return { ...position, utcMs: readTime(fields[9], fields[1]), speedKmh };
}

function readPosition([latitudeField, northOrSouth, longitudeField, eastOrWest]: string[]): Fix | undefined {
  const latitude = readDegrees(latitudeField) * (northOrSouth === 'N' ? 1 : northOrSouth === 'S' ? -1 : NaN);
  const longitude = readDegrees(longitudeField) * (eastOrWest === 'E' ? 1 : eastOrWest === 'W' ? -1 : NaN);
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : undefined;
}

/** From dddmm.mmmm. */
function readDegrees(field = ''): number {
  const [, degrees, minutes] = /^(\d{2,3})([0-5]\d(?:\.\d*)?)$/.exec(field) ?? [];
  return Number(degrees) + Number(minutes) / 60;
}

/** From ddmmyy and hhmmss.ss. */
function readTime(date = '', time = ''): number | undefined {
  const digits = /^(\d\d)(\d\d)(\d\d) (\d\d)(\d\d)(\d\d(?:\.\d+)?)$/.exec(`${date} ${time}`);
  if (!digits) return undefined;
  const [, day, month, year, hours, minutes, seconds] = digits;
  const utcMs = Date.parse(`20${year}-${month}-${day}T${hours}:${minutes}:${seconds}Z`);
  return Number.isNaN(utcMs) ? undefined : utcMs;
}
