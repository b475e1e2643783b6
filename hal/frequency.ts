import { InputError } from './errors.js';

const UNITS: Record<string, number> = { hz: 1, k: 1e3, khz: 1e3, m: 1e6, mhz: 1e6, ghz: 1e9 };
const FORM = /^(\d+(?:[.,]\d+)?)\s*(hz|khz|k|mhz|m|ghz)?$/i;

/** The unit that a dial would show for a bare number: 98.8 is MHz, 198 and 6175 are kHz, 6175000 is Hz. */
function impliedUnit(value: number): number {
  if (value >= 140_000) return 1;
  return value < 140 || (value < 240 && !Number.isInteger(value)) ? 1e6 : 1e3;
}

/** Reads a broadcast frequency as people write it: `6175`, `6175 kHz`, `6.175MHz`, `98,8 MHz`. Returns hertz. */
export function parseFrequency(written: string | number): number {
  const [, digits, unit] = FORM.exec(String(written).trim()) ?? [];
  const value = Number(digits?.replace(',', '.'));
  if (!(value > 0 && Number.isFinite(value))) {
    throw new InputError(`"${written}" is not a frequency: write it like 6175 kHz or 98.8 MHz`);
  }
  const scale = unit ? UNITS[unit.toLowerCase()] : impliedUnit(value);
  // In "6,175 kHz" the separator may group thousands or start the decimals; no broadcast is on 6.175 kHz.
  const grouped = scale <= 1e3 && value < 140 && /[.,]\d{3}$/.test(digits);
  return Math.round(value * scale * (grouped ? 1000 : 1));
}

export function formatFrequency(hz: number): string {
  if (hz < 30e6) return `${Number((hz / 1e3).toFixed(2))} kHz`;
  return `${(hz / 1e6).toFixed(3).replace(/0{1,2}$/, '')} MHz`;
}
