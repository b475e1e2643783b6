import { InputError } from './errors.js';

/** Blocks A to D (to F in channel 13) of each television channel, in kHz. */
const BLOCKS_KHZ: Record<number, number[]> = {
  5: [174_928, 176_640, 178_352, 180_064],
  6: [181_936, 183_648, 185_360, 187_072],
  7: [188_928, 190_640, 192_352, 194_064],
  8: [195_936, 197_648, 199_360, 201_072],
  9: [202_928, 204_640, 206_352, 208_064],
  10: [209_936, 211_648, 213_360, 215_072],
  11: [216_928, 218_640, 220_352, 222_064],
  12: [223_936, 225_648, 227_360, 229_072],
  13: [230_784, 232_496, 234_208, 235_776, 237_488, 239_200],
};

/** The 38 DAB blocks from 5A to 13F (EN 50248), by the names that listeners know. */
export const BAND_III: readonly { name: string; hz: number }[] = Object.entries(BLOCKS_KHZ).flatMap(
  ([channel, blocks]) => blocks.map((khz, block) => ({ name: `${channel}${'ABCDEF'[block]}`, hz: 1000 * khz })),
);

const UNITS: Record<string, number> = { hz: 1, k: 1e3, khz: 1e3, m: 1e6, mhz: 1e6, ghz: 1e9 };
const FORM = /^(\d+(?:[.,]\d+)?)\s*(hz|khz|k|mhz|m|ghz)?$/i;
/** Thousands whose marks cannot be decimal ones: `6 175`, `6'175`, `6,175,000`. */
const GROUPED = /^\d{1,3}(?:(?:[ ']\d{3})+|([.,])\d{3}(?:\1\d{3})+)(?!\d)/;
/** What any tuner reaches. Beyond it, the unit is surely wrong. */
const [LOWEST_HZ, HIGHEST_HZ] = [100e3, 2e9];

/** The unit that a dial would show for a bare number: 98.8 is MHz, 198 and 6175 are kHz, 6175000 is Hz. */
function impliedUnit(value: number): number {
  if (value >= 140_000) return 1;
  return value < 140 || (value < 240 && !Number.isInteger(value)) ? 1e6 : 1e3;
}

function hertzOf(text: string): number {
  const [, digits, unit] = FORM.exec(text.replace(GROUPED, (groups) => groups.replace(/\D/g, ''))) ?? [];
  const value = Number(digits?.replace(',', '.'));
  const scale = unit ? UNITS[unit.toLowerCase()] : impliedUnit(value);
  // In "6,175 kHz" the separator may group thousands or start the decimals; no broadcast is on 6.175 kHz.
  const grouped = scale <= 1e3 && value < (scale === 1 ? 1000 : 140) && /[.,]\d{3}$/.test(digits);
  return value * scale * (grouped ? 1000 : 1);
}

/** Reads a broadcast frequency as people write it: `6175`, `6175 kHz`, `6.175MHz`, `98,8 MHz`, `11D`. Returns hertz. */
export function parseFrequency(written: string | number): number {
  const text = String(written).normalize('NFKC').trim();
  const hz = BAND_III.find(({ name }) => name === text.toUpperCase())?.hz ?? hertzOf(text);
  if (hz >= LOWEST_HZ && hz <= HIGHEST_HZ) return Math.round(hz);
  if (hz > 0) throw new InputError(`"${written}" is not between 100 kHz and 2 GHz: check the unit`);
  throw new InputError(`"${written}" is not a frequency: write it like 6175 kHz, 98.8 MHz or 11D`);
}

export function formatFrequency(hz: number): string {
  if (hz < 30e6) return `${Number((hz / 1e3).toFixed(2))} kHz`;
  return `${(hz / 1e6).toFixed(3).replace(/0{1,2}$/, '')} MHz`;
}
