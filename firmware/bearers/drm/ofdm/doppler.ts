/** The Doppler spectra that a channel is likened to. Time counts the periods at which pilots return to a carrier. */
import type { RobustnessMode } from '../tables/modes.js';
import { TURN } from './maths.js';

/** How a channel resembles itself some time later, for a spectrum whose standard deviation is 1 cycle a period. */
type Shape = (time: number) => number;

export interface DopplerSpectrum {
  shape: Shape;
  /** The standard deviation, in cycles a period. */
  spread: number;
  /** The correlation after 1, 2, … periods. */
  correlations: Float64Array;
}

/** A spectrum is fitted to the change of the pilots over up to this many periods. */
export const LAGS = 4;
const SPREADS = Array.from({ length: 44 }, (_, step) => 0.002 + 0.00014 * step ** 2);
const DIRECTIONS = Array.from({ length: 12 }, (_, i) => Math.cos((TURN * (i + 0.5)) / 48));

/** One path through the ionosphere (ES 201 980 B.3). */
const gaussian: Shape = (time) => Math.exp(-0.5 * (TURN * time) ** 2);

/** Driving among scatterers (B.7): the Bessel function J0, as a mean over their directions. */
const classical: Shape = (time) =>
  DIRECTIONS.reduce((sum, cosine) => sum + Math.cos(TURN * Math.SQRT2 * time * cosine), 0) / DIRECTIONS.length;

/** Paths fade at different rates. Every shape leaves some power to faster ones, as too slow a filter costs the most. */
const BELOW_30_MHZ: Shape[] = [
  (time) => 0.99 * gaussian(time) + 0.01 * gaussian(2 * time),
  (time) => 0.5 * gaussian(0.5 * time) + 0.43 * gaussian(1.05 * time) + 0.07 * gaussian(2.4 * time),
  (time) => 0.6 * gaussian(0.25 * time) + 0.3 * gaussian(0.9 * time) + 0.1 * gaussian(2.7 * time),
];
const VHF: Shape[] = [(time) => 0.88 * classical(time) + 0.1 * classical(1.2 * time) + 0.02 * classical(2 * time)];

const spectra = new Map<Shape[], DopplerSpectrum[]>();

/** Every shape at every spread, the narrowest first. */
export function dopplerSpectra(mode: RobustnessMode): readonly DopplerSpectrum[] {
  const shapes = mode === 'E' ? VHF : BELOW_30_MHZ;
  const all =
    spectra.get(shapes) ??
    SPREADS.flatMap((spread) =>
      shapes.map((shape) => ({
        shape,
        spread,
        correlations: new Float64Array(LAGS).map((_, lag) => shape(spread * (lag + 1))),
      })),
    );
  spectra.set(shapes, all);
  return all;
}
