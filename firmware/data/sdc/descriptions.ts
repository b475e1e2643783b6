/** The entities that describe a service to the listener, and the clock. */
import type { BitReader } from '../../fec/bits.js';
import { Charset, decodeText, displayable } from '../charsets.js';
import { mjdToUtcMs, readRest } from '../fields.js';

export interface LabelEntity {
  kind: 'label';
  shortId: number;
  /** Four bits: bidirectional, right to left, contextual, combining (§6.7.2). */
  textControl: number;
  text: string;
}

export interface TimeEntity {
  kind: 'time';
  /** A whole minute. */
  utcMs: number;
  localOffsetMinutes?: number;
}

export interface LanguageEntity {
  kind: 'language';
  shortId: number;
  /** Three lower-case letters of ISO 639-2. */
  language?: string;
  /** Two lower-case letters of ISO 3166. */
  country?: string;
}

export type DescriptionEntity = LabelEntity | TimeEntity | LanguageEntity;

/** Type 1 (§6.4.3.2). */
export function readLabel(bits: BitReader): LabelEntity | undefined {
  const shortId = bits.read(2);
  if (bits.read(2) !== 0) return undefined;
  const field = readRest(bits);
  const textControl = field[0] < 0x10 ? field[0] : 0;
  const text = displayable(decodeText(field.subarray(textControl ? 1 : 0), Charset.utf8)).replaceAll('\n', ' ');
  return { kind: 'label', shortId, textControl, text };
}

/** Type 8 (§6.4.3.9). */
export function readTime(bits: BitReader): TimeEntity | undefined {
  const mjd = bits.read(17);
  const hours = bits.read(5);
  const minutes = bits.read(6);
  if (hours > 23 || minutes > 59) return undefined;
  const time: TimeEntity = { kind: 'time', utcMs: mjdToUtcMs(mjd) + (60 * hours + minutes) * 60_000 };
  if (bits.remaining < 8 || bits.read(2) !== 0) return time;
  const behind = bits.flag();
  const offsetMinutes = 30 * bits.read(5);
  return { ...time, localOffsetMinutes: behind ? 0 - offsetMinutes : offsetMinutes };
}

/** Type 12 (§6.4.3.13). */
export function readLanguage(bits: BitReader): LanguageEntity | undefined {
  const shortId = bits.read(2);
  if (bits.read(2) !== 0) return undefined;
  return { kind: 'language', shortId, language: readCode(bits, 3), country: readCode(bits, 2) };
}

/** Dashes stand for "not specified". */
function readCode(bits: BitReader, letters: number): string | undefined {
  const code = String.fromCharCode(...bits.bytes(letters)).toLowerCase();
  return /^[a-z]+$/.test(code) ? code : undefined;
}
