/** Single values as people type them: numbers with units, words in any case, ids without quotes. */
import * as z from 'zod';
import { FREQUENCY_NUMBER } from '../../../hal/frequency-schema.js';
import { type KeyPath, Mistake } from './mistake.js';
import { plainKey } from './toml.js';

export type Schema = z.core.$ZodType;

const TRUTH: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };
/** A key's name ends in its unit, as in `settleMs`, and its value may be given in any unit of the same kind. */
const UNITS: Record<string, number>[] = [
  { hz: 1, khz: 1e3, mhz: 1e6 },
  { seconds: 1e6, s: 1e6, ms: 1e3, us: 1, minutes: 6e7, min: 6e7, h: 36e8 },
  { db: 1, dbc: 1, gain: 1 },
  { kmh: 1, 'km/h': 1 },
  ...['ppm', 'pf', 'kbps'].map((unit) => ({ [unit]: 1 })),
];
/** A comma before three digits might group thousands, so it is no decimal mark. */
const NUMBER = /^([-+]?\d+(?:\.\d+|,\d\d?|,\d{4,})?)\s*([a-z/]*)$/;
const ZONED_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:[\d.]+)?(Z|[-+]\d\d:\d\d)/i;

export function wordsOf(form: Schema): unknown[] {
  if (form instanceof z.ZodEnum) return form.options;
  return form instanceof z.ZodLiteral ? [...form.values] : [];
}

export const sameWord = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a === b : plainKey(String(a)) === plainKey(String(b));

const takes = (forms: Schema[], type: string): boolean => forms.some((form) => form._zod.def.type === type);

/** In the unit of the key. */
function numberIn(text: string, path: KeyPath): number | undefined {
  const [, digits, unit] = NUMBER.exec(text) ?? [];
  if (!digits) return undefined;
  const value = Number(digits.replace(',', '.'));
  if (!unit) return value;
  const keyUnit = /[A-Z]?[a-z]+$/.exec(String(path.at(-1)))?.[0].toLowerCase() ?? '';
  const units = UNITS.find((kind) => Object.hasOwn(kind, keyUnit) && Object.hasOwn(kind, unit));
  return units && Number(((value * units[unit]) / units[keyUnit]).toPrecision(15));
}

function conformText(value: string, forms: Schema[], path: KeyPath): unknown {
  if (takes(forms, 'string')) return value;
  const text = value.trim().toLowerCase();
  if (takes(forms, 'boolean') && Object.hasOwn(TRUTH, text)) return TRUTH[text];
  if (takes(forms, 'date') && ZONED_TIME.test(text)) return new Date(text.toUpperCase());
  if (/^[-+]?\d+,\d{3}$/.test(text) && takes(forms, 'number'))
    throw new Mistake(path, `${text} may have thousands or decimals: leave the comma out, or write a point`);
  const takesNumber = takes(forms, 'number') || forms.flatMap(wordsOf).some((word) => typeof word === 'number');
  return (takesNumber ? numberIn(text, path) : undefined) ?? value;
}

/** TOML reads `[98,8]` as two numbers. No broadcast frequency with decimals or thousands starts above 239. */
function refuseSplitFrequency(typed: string, path: KeyPath): void {
  const [both, first] = /^(\d{1,3}),\d{1,3}(?![\d.])/.exec(typed) ?? [];
  if (Number(first) < 240 && typeof path.at(-1) === 'number')
    throw new Mistake(
      path,
      `${both} may be one frequency or two: write "${both}" in quotes, or a space after the comma`,
    );
}

/** `typed` is the rest of the line from the value on, which tells what TOML has lost. */
export function conformScalar(value: unknown, forms: Schema[], path: KeyPath, typed: string): unknown {
  const word = forms.flatMap(wordsOf).find((allowed) => sameWord(allowed, value));
  if (word !== undefined) return word;
  if (typeof value === 'string') return conformText(value, forms, path);
  if (forms.includes(FREQUENCY_NUMBER)) refuseSplitFrequency(typed, path);
  const wantsText = takes(forms, 'string') && (value instanceof Date || !takes(forms, 'number'));
  if (wantsText && typeof value !== 'boolean') return /^[\w.:+-]*/.exec(typed)?.[0];
  // Without its zone, a time would mean something else on each machine.
  if (value instanceof Date && takes(forms, 'date') && !ZONED_TIME.test(typed))
    throw new Mistake(path, 'write a time with its zone, like 2026-03-15T10:20:00Z');
  return value;
}
