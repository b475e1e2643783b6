import type { Arena } from '../arena.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../planes.js';
import { Periodogram } from './periodogram.js';

interface SearchPlan {
  /** The finest detail that is needed of the spectrum. */
  binHz: number;
  /** The width that holds most of a station's power. */
  widthHz: number;
  /** No two stations are closer than this. */
  spacingHz: number;
  /** How long a demodulator needs to tell whether anything is there. */
  dwellSeconds: number;
}

const SURVEY_BLOCKS = 8;
const MAX_SIZE = 32_768;
const MAX_CANDIDATES = 12;
/** Over the median of the spectrum. */
const LEAST_PROMINENCE = 3;
/** A carrier may be a station in a pause, so it is given longer. */
const CARRIER_DWELLS = 6;

/** Leads a demodulator from the centre of a recording to each place that stands out in it, the strongest first. */
export class StationSearch {
  private readonly spectrum: Periodogram;
  private readonly kernel: PlanesKernel;
  private readonly pairs: Int16Array;
  private readonly planes: Planes;
  private readonly powers: Float64Array;
  private filled = 0;
  private surveyed = 0;
  private candidatesHz: number[] = [];
  private presentHz = 0;
  private dweltSeconds = 0;

  constructor(
    arena: Arena,
    private readonly rateHz: number,
    private readonly plan: SearchPlan,
  ) {
    const size = Math.max(16, Math.min(MAX_SIZE, 2 ** Math.ceil(Math.log2(rateHz / plan.binHz))));
    this.spectrum = new Periodogram(arena, size);
    this.kernel = loadPlanesKernel(arena);
    this.pairs = arena.int16(2 * size);
    this.planes = allocatePlanes(arena, size);
    this.powers = new Float64Array(size);
  }

  /** Takes input in which no station was found. Returns the offset to try next, when it is time to move. */
  process(iq: Int16Array, hasCarrier: boolean): number | undefined {
    this.dweltSeconds += iq.length / 2 / this.rateHz;
    if (this.dweltSeconds < this.plan.dwellSeconds * (hasCarrier ? CARRIER_DWELLS : 1)) return undefined;
    if (this.candidatesHz.length === 0) this.survey(iq);
    const nextHz = this.candidatesHz.shift();
    if (nextHz === undefined) return undefined;
    const staying = hasCarrier && Math.abs(nextHz - this.presentHz) < this.plan.spacingHz / 8;
    if (staying) return undefined;
    this.dweltSeconds = 0;
    return (this.presentHz = nextHz);
  }

  private survey(iq: Int16Array): void {
    const { pairs, planes, powers, spectrum } = this;
    for (let at = 0; at < iq.length && this.surveyed < SURVEY_BLOCKS;) {
      const piece = iq.subarray(at, at + pairs.length - this.filled);
      pairs.set(piece, this.filled);
      at += piece.length;
      this.filled = (this.filled + piece.length) % pairs.length;
      if (this.filled > 0) return;
      this.kernel.split(pairs.byteOffset, planes.re.byteOffset, planes.im.byteOffset, spectrum.size);
      spectrum.transform(planes.re, planes.im);
      powers.forEach((_, i) => (powers[i] += spectrum.power(i - spectrum.size / 2)));
      this.surveyed++;
    }
    if (this.surveyed < SURVEY_BLOCKS) return;
    this.candidatesHz = prominentPlaces(powers, this.rateHz, this.plan);
    this.surveyed = 0;
    powers.fill(0);
    if (this.candidatesHz.length === 0) this.dweltSeconds = 0;
  }
}

/** The centres of power of the strongest stretches of a spectrum, whose zero is in its middle. */
function prominentPlaces(powers: Float64Array, rateHz: number, { widthHz, spacingHz }: SearchPlan): number[] {
  const binHz = rateHz / powers.length;
  const floor = powers.toSorted()[powers.length >> 1];
  const excess = powers.map((power) => Math.max(0, power - LEAST_PROMINENCE * floor));
  const reach = Math.ceil(widthHz / 2 / binHz);
  const centreNear = (bin: number): number => {
    const from = Math.max(0, Math.round(bin) - reach);
    const stretch = excess.subarray(from, Math.round(bin) + reach + 1);
    return from + stretch.reduce((sum, power, i) => sum + i * power, 0) / stretch.reduce((sum, power) => sum + power);
  };
  const placesHz: number[] = [];
  while (placesHz.length < MAX_CANDIDATES) {
    const strongest = excess.reduce((best, power, bin) => (power > excess[best] ? bin : best), 0);
    if (excess[strongest] === 0) break;
    const centre = centreNear(centreNear(strongest));
    placesHz.push((centre - powers.length / 2) * binHz);
    excess.fill(0, Math.max(0, Math.ceil(centre - spacingHz / binHz)), centre + spacingHz / binHz + 1);
  }
  return placesHz;
}
