/** How many bands an SBR header gives at 44.1 kHz (ISO/IEC 14496-3 §4.6.18.3.2). Bands are in QMF channels. */
import type { BitReader } from '../../fec/bits.js';

const START_BANDS = [8, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 21, 23, 25, 28, 32];
const LEAST_STOP_BAND = 23;
const TOP_BAND = 64;
const TWO_REGIONS_FROM = 2.2449;

export interface SbrBands {
  /** Whether envelopes come in steps of 3 dB rather than 1.5 dB. */
  coarse: boolean;
  /** At low and at high resolution. */
  envelope: [number, number];
  noise: number;
}

const sum = (widths: number[]): number => widths.reduce((total, width) => total + width, 0);

/** The widths of bands that grow evenly in pitch, the narrowest first. */
function widening(from: number, to: number, count: number): number[] {
  const edge = (band: number): number => Math.round(from * (to / from) ** (band / count));
  return Array.from({ length: count }, (_, band) => edge(band + 1) - edge(band)).sort((a, b) => a - b);
}

function linearWidths(span: number, wide: boolean): number[] {
  const widths = new Array<number>(2 * (wide ? Math.round(span / 4) : span >> 1)).fill(wide ? 2 : 1);
  const excess = sum(widths) - span;
  return widths.map((width, band) => width - Number(band < excess) + Number(widths.length - band <= -excess));
}

function pitchWidths(from: number, to: number, perOctave: number, warp: number): number[] {
  const region = (low: number, high: number, stretch: number): number[] =>
    widening(low, high, 2 * Math.round((perOctave * Math.log2(high / low)) / (2 * stretch)));
  if (to / from <= TWO_REGIONS_FROM) return region(from, to, 1);
  const [first, second] = [region(from, 2 * from, 1), region(2 * from, to, warp)];
  const last = second.length - 1;
  const change = Math.max(0, Math.min(Math.max(...first) - second[0], (second[last] - second[0]) >> 1));
  const evened = second.map((width, band) => width + change * (Number(band === 0) - Number(band === last)));
  return [...first, ...evened.sort((a, b) => a - b)];
}

/** Gives nothing if the header leaves no bands. */
export function readSbrHeader(bits: BitReader): SbrBands | undefined {
  const [coarse, from, stop, crossover] = [bits.flag(), START_BANDS[bits.read(4)], bits.read(4), bits.read(3)];
  bits.skip(2);
  const [hasScale, hasLimiter] = [bits.flag(), bits.flag()];
  const [scale, altered, noisePerOctave] = hasScale ? [bits.read(2), bits.read(1), bits.read(2)] : [2, 1, 2];
  if (hasLimiter) bits.skip(6);

  const listed = LEAST_STOP_BAND + sum(widening(LEAST_STOP_BAND, TOP_BAND, 13).slice(0, stop));
  const to = Math.min(TOP_BAND, stop < 14 ? listed : (stop - 12) * from);
  if (to <= from) return undefined;
  const widths =
    scale === 0 ? linearWidths(to - from, altered === 1) : pitchWidths(from, to, 14 - 2 * scale, altered ? 1.3 : 1);
  const high = widths.length - crossover;
  if (high <= 0) return undefined;
  const noise = Math.max(1, Math.round(noisePerOctave * Math.log2(to / (from + sum(widths.slice(0, crossover))))));
  return { coarse, envelope: [Math.ceil(high / 2), high], noise };
}
