import { Random } from '../random.js';
import { reachFor, windowedSinc } from '../resampler.js';
import { recent, seedFrom } from '../timeline.js';
import { Fading } from './fading.js';
import type { Path } from './profiles.js';

/** Gains are exact this often in a cycle of the fastest wave. The straight line between errs by less than −46 dB. */
const KNOTS_PER_CYCLE = 32;
/** A short interpolator only tilts an echo's response a little, and every tap costs a pass over the signal. */
const MAX_REACH = 8;

export interface MultipathOptions {
  rateHz: number;
  /** The span around zero that holds the signal. */
  bandwidthHz: number;
  seed: number;
}

/**
 * A tapped delay line with fading taps (ES 201 980 annex B), of unit mean power gain. If a delay is not a whole number
 * of samples, all paths come up to eight samples late.
 */
export class Multipath {
  private readonly paths: { fading: Fading; weights: number[] }[];
  /** The delays, in frames, of the taps that some path uses. */
  private readonly lags: number[];
  private readonly knotFrames: number;
  private readonly rateHz: number;
  private readonly tapsAt = recent(2, (knot) => this.computeTaps(knot));
  private readonly historyLength: number;
  private line = new Float32Array(0);
  private nextFrame = 0;

  constructor(paths: Path[], { rateHz, bandwidthHz, seed }: MultipathOptions) {
    const delays = paths.map((path) => Number((path.delaySeconds * rateHz).toFixed(6)));
    const reach = delays.every(Number.isInteger) ? 1 : Math.min(MAX_REACH, reachFor(bandwidthHz / rateHz));
    const weight = (lag: number, delay: number): number => windowedSinc(lag - (reach - 1) - delay, reach);
    const span = Math.ceil(Math.max(...delays)) + 2 * reach;
    const totalGain = Math.hypot(...paths.map((path) => path.gain));

    this.rateHz = rateHz;
    this.historyLength = 2 * span;
    this.lags = [...Array(span).keys()].filter((lag) => delays.some((delay) => Math.abs(weight(lag, delay)) > 1e-3));
    this.paths = paths.map(({ doppler, gain }, path) => ({
      fading: new Fading(doppler, new Random(seedFrom(seed, path))),
      weights: this.lags.map((lag) => (weight(lag, delays[path]) * gain) / totalGain),
    }));
    const fastestHz = Math.max(0.1, ...this.paths.map(({ fading }) => fading.fastestHz));
    this.knotFrames = Math.ceil(rateHz / (KNOTS_PER_CYCLE * fastestHz));
  }

  /** In place. The fading depends only on `startFrame`; after a jump, the echoes start from silence. */
  apply(startFrame: number, iq: Float32Array): void {
    const { historyLength, knotFrames } = this;
    if (this.line.length < historyLength + iq.length) {
      const longer = new Float32Array(historyLength + iq.length);
      longer.set(this.line);
      this.line = longer;
    }
    if (startFrame !== this.nextFrame) this.line.fill(0, 0, historyLength);
    this.line.set(iq, historyLength);
    iq.fill(0);
    for (let from = 0; from < iq.length;) {
      const knot = Math.floor((startFrame + from / 2) / knotFrames);
      const sinceKnot = startFrame + from / 2 - knot * knotFrames;
      const to = Math.min(iq.length, from + 2 * (knotFrames - sinceKnot));
      this.addTaps(iq, from | 0, to | 0, knot, sinceKnot);
      from = to;
    }
    this.line.copyWithin(0, iq.length, iq.length + historyLength);
    this.nextFrame = startFrame + iq.length / 2;
  }

  private addTaps(iq: Float32Array, from: number, to: number, knot: number, sinceKnot: number): void {
    const { line, lags, knotFrames } = this;
    const before = this.tapsAt(knot);
    const after = this.tapsAt(knot + 1);
    for (let tap = 0; tap < lags.length; tap++) {
      const slopeRe = (after[2 * tap] - before[2 * tap]) / knotFrames;
      const slopeIm = (after[2 * tap + 1] - before[2 * tap + 1]) / knotFrames;
      let re = before[2 * tap] + sinceKnot * slopeRe;
      let im = before[2 * tap + 1] + sinceKnot * slopeIm;
      for (let o = from, i = (from + this.historyLength - 2 * lags[tap]) | 0; o < to; o += 2, i += 2) {
        iq[o] += re * line[i] - im * line[i + 1];
        iq[o + 1] += re * line[i + 1] + im * line[i];
        re += slopeRe;
        im += slopeIm;
      }
    }
  }

  private computeTaps(knot: number): Float64Array {
    const taps = new Float64Array(2 * this.lags.length);
    for (const { fading, weights } of this.paths) {
      const [re, im] = fading.at((knot * this.knotFrames) / this.rateHz);
      weights.forEach((weight, tap) => {
        taps[2 * tap] += weight * re;
        taps[2 * tap + 1] += weight * im;
      });
    }
    return taps;
  }
}
