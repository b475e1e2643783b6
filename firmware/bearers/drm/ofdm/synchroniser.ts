import type { Arena } from '../../../dsp/arena.js';
import type { Baseband } from './baseband.js';
import { type Fix, periodSeconds, shifted } from './fix.js';
import { type Found, FrameFinder } from './frame-finder.js';
import type { Geometry } from './geometry.js';
import { loadSamples, type SamplesKernel } from './kernels.js';
import { modulo, TURN, wrapped } from './maths.js';

/** Noise seldom reaches this correlation of a guard interval with its source. */
const LEAST_GUARD_CORRELATION = 0.2;
/** The kernel sums this many samples into one. */
const BIN_SAMPLES = 4;

/** Finds the symbols of one mode by their guard intervals, and then has the frame and the exact frequency found. */
export class Synchroniser {
  /** The most symbols that it looks at. */
  readonly symbols: number;
  private readonly kernel: SamplesKernel;
  private readonly sums: Int32Array;
  private frameFinder?: FrameFinder;

  /** The frequency may be up to `mostShift` carriers off. */
  constructor(
    private readonly arena: Arena,
    private readonly geometry: Geometry,
    private readonly baseband: Baseband,
    private readonly mostShift: number,
  ) {
    this.symbols = geometry.symbolsPerFrame + geometry.period;
    this.kernel = loadSamples(arena);
    this.sums = arena.int32(3 * Math.round((geometry.symbolSeconds * baseband.rateHz) / BIN_SAMPLES));
  }

  /** Looks at the last symbols of a span that the baseband holds. Of `guess`, the timing is not used. */
  find(guess: Fix, fromSeconds: number, toSeconds: number): Found | undefined {
    const period = periodSeconds(guess);
    const earliest = Math.max(fromSeconds, this.baseband.oldestSeconds + period / 8);
    const symbols = Math.min(this.symbols, Math.floor((toSeconds - earliest) / period) - 1);
    if (symbols < this.geometry.period + 2) return undefined;
    const coarse = this.findSymbols(guess, toSeconds - (symbols + 1) * period, symbols);
    if (!coarse) return undefined;
    this.frameFinder ??= new FrameFinder(this.arena, this.geometry, this.baseband, this.symbols, this.mostShift);
    return this.frameFinder.find(coarse, symbols, toSeconds);
  }

  private findSymbols(guess: Fix, fromSeconds: number, symbols: number): Fix | undefined {
    const { baseband, sums } = this;
    const { guardSeconds, symbolSeconds, spacingHz } = this.geometry;
    const binSeconds = BIN_SAMPLES / baseband.rateHz;
    const lag = Math.round(baseband.rateHz / spacingHz);
    sums.fill(0);
    for (let symbol = 0; symbol < symbols; symbol++) {
      const at = Math.floor(baseband.position(fromSeconds + symbol * periodSeconds(guess)));
      this.kernel.correlateGuard(baseband.re(at), baseband.im(at), sums.length / 3, lag, sums.byteOffset);
    }
    const { start, turns, correlation } = findGuard(sums, Math.round(guardSeconds / binSeconds));
    if (!(correlation > LEAST_GUARD_CORRELATION)) return undefined;
    const errorHz = wrapped(turns * spacingHz - baseband.fromInputHz(guess.referenceHz), spacingHz);
    const middleSeconds = fromSeconds + modulo(start * binSeconds + guardSeconds / 2, symbolSeconds);
    return { ...shifted(guess, errorHz), seconds: middleSeconds + guardSeconds / 2 };
  }
}

/** Where the guard interval starts: midway between its echoes, which is the centre of the correlation's upper half. */
function findGuard(sums: Int32Array, guard: number): { start: number; turns: number; correlation: number } {
  const length = sums.length / 3;
  const heights = new Float64Array(length);
  const peak = { height: 0, turns: 0 };
  let energy = 0;
  for (let end = 0, re = 0, im = 0; end < length + guard - 1; end++) {
    const start = end - guard + 1;
    re += sums[end % length] - (start > 0 ? sums[start - 1] : 0);
    im += sums[length + (end % length)] - (start > 0 ? sums[length + start - 1] : 0);
    if (start < 0) continue;
    energy += sums[2 * length + start];
    heights[start] = Math.sqrt(re * re + im * im);
    if (heights[start] <= peak.height) continue;
    peak.height = heights[start];
    peak.turns = Math.atan2(im, re) / TURN;
  }
  let [x, y] = [0, 0];
  for (let start = 0; start < length; start++) {
    const weight = heights[start] - peak.height / 2;
    if (weight <= 0) continue;
    x += weight * Math.cos((TURN * start) / length);
    y += weight * Math.sin((TURN * start) / length);
  }
  return {
    start: (Math.atan2(y, x) / TURN) * length,
    turns: peak.turns,
    correlation: (peak.height * length) / (energy * guard),
  };
}
