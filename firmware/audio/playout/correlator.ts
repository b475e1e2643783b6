/** Finds how far apart two tracks carry the same sound (ES 201 980 annex R.4). */
import type { Arena } from '../../dsp/arena.js';
import { framesIn, type Track } from './track.js';

interface CorrelateKernel {
  meanProduct(a: number, b: number, count: number): number;
}

export interface Fit {
  /** Add it to a position in the first track to find the same sound in the second. */
  offset: number;
  /** The normalised correlation, from 0 to 1. */
  score: number;
  /** Makes the second as loud as the first. Negative if its polarity is the other one. */
  gain: number;
}

export const WINDOW_FRAMES = framesIn(1200);
/** 6 s, and the difference that two sources' bursts can add. */
const REACH_FRAMES = framesIn(6800);
/** The first pass looks at every twelfth sample, and the second fills in around its best peaks. */
const STRIDE = 12;
const PEAKS = 4;
const LAGS_PER_SLICE = 1000;
/** The band-pass is one boxcar less the next. It peaks at 750 Hz, which every codec and every AM channel keeps. */
const BOXCAR = 24;
/** What the band-pass and the second pass read beyond a window. */
const MARGIN_FRAMES = 2 * BOXCAR + 2 * STRIDE;
/** Mean square of band-passed sound that is too quiet to judge. */
const SILENCE = 4;
/** Of two equal peaks, as in a steady tone, the nearer wins. */
const PENALTY_PER_LAG = 2e-7;

function bandPass(track: Track, from: number, stride: number, output: Int16Array): void {
  let sum = 0;
  for (let tap = 0; tap < BOXCAR; tap++) sum += track.monoAt(from + tap) - track.monoAt(from + BOXCAR + tap);
  for (let done = 0, at = from; done < output.length; done++) {
    output[done] = sum / (4 * BOXCAR);
    for (const end = at + stride; at < end; at++) {
      sum += 2 * track.monoAt(at + BOXCAR) - track.monoAt(at) - track.monoAt(at + 2 * BOXCAR);
    }
  }
}

function strongestPeaks(scores: Float32Array): number[] {
  const floor = 0.7 * scores.reduce((most, score) => Math.max(most, score), 0);
  const peaks: number[] = [];
  scores.forEach((score, lag) => {
    if (score > floor && !(scores[lag - 1] > score) && !(scores[lag + 1] >= score)) peaks.push(lag);
  });
  return peaks.sort((a, b) => scores[b] - scores[a]).slice(0, PEAKS);
}

export function reversed({ offset, score, gain }: Fit): Fit {
  return { offset: -offset, score, gain: 1 / gain };
}

/** One search at a time may use a correlator. */
export class Correlator {
  private readonly kernel: CorrelateKernel;
  private readonly coarse: { needle: Int16Array; haystack: Int16Array; scores: Float32Array };
  private readonly fine: { needle: Int16Array; haystack: Int16Array };

  constructor(arena: Arena) {
    this.kernel = arena.load(new URL('./kernels/correlate.wasm', import.meta.url));
    this.fine = { needle: arena.int16(WINDOW_FRAMES), haystack: arena.int16(WINDOW_FRAMES + 2 * STRIDE) };
    this.coarse = {
      needle: arena.int16(WINDOW_FRAMES / STRIDE),
      haystack: arena.int16((WINDOW_FRAMES + REACH_FRAMES) / STRIDE),
      scores: new Float32Array(REACH_FRAMES / STRIDE),
    };
  }

  /** Looks both ways. It yields often, so that the work can be spread between the sound card's periods. */
  *search(first: Track, second: Track): Generator<void, Fit | undefined> {
    const ahead = yield* this.locate(first, second);
    const behind = yield* this.locate(second, first);
    return behind && behind.score > (ahead?.score ?? 0) ? reversed(behind) : ahead;
  }

  /** Compares the latest sound that both have, close to `offset`. Undefined if it is flawed or silent. */
  check(first: Track, second: Track, offset: number): Fit | undefined {
    const from = Math.min(first.cleanTo, second.cleanTo - offset) - WINDOW_FRAMES - MARGIN_FRAMES;
    const clean = Math.min(first.cleanAfter(from), second.cleanAfter(from + offset - STRIDE));
    return clean < WINDOW_FRAMES ? undefined : this.refine(first, from, second, offset);
  }

  /** Looks for the latest sound of `late` in the past of `early`. */
  private *locate(late: Track, early: Track): Generator<void, Fit | undefined> {
    // The needle ends a little early, so that it is also found in a track that is level with its own.
    const from = late.cleanTo - WINDOW_FRAMES - 3 * MARGIN_FRAMES;
    const start = Math.max(early.oldest + STRIDE, early.written - REACH_FRAMES - WINDOW_FRAMES - MARGIN_FRAMES);
    const lags = Math.floor((early.written - MARGIN_FRAMES - WINDOW_FRAMES - start) / STRIDE);
    if (from < late.oldest || lags <= 0) return undefined;
    bandPass(late, from, STRIDE, this.coarse.needle);
    bandPass(early, start, STRIDE, this.coarse.haystack.subarray(0, lags + this.coarse.needle.length));
    const scores = this.coarse.scores.subarray(0, lags);
    yield* this.slide(scores);
    let best: Fit | undefined;
    for (const lag of strongestPeaks(scores)) {
      const fit = this.refine(late, from, early, start + lag * STRIDE - from);
      if (fit && fit.score > (best?.score ?? 0) + 1e-3) best = fit;
      yield;
    }
    return best;
  }

  private *slide(scores: Float32Array): Generator<void> {
    const { needle, haystack } = this.coarse;
    let power = this.product(haystack, 0, haystack, 0, needle.length);
    for (let lag = 0; lag < scores.length; lag++) {
      const product = this.product(needle, 0, haystack, lag, needle.length);
      const nearness = 1 - PENALTY_PER_LAG * (scores.length - lag);
      scores[lag] = power < SILENCE ? 0 : (nearness * Math.abs(product)) / Math.sqrt(power);
      power += (haystack[lag + needle.length] ** 2 - haystack[lag] ** 2) / needle.length;
      if (lag % LAGS_PER_SLICE === 0) yield;
    }
  }

  private refine(first: Track, from: number, second: Track, offset: number): Fit | undefined {
    const { needle, haystack } = this.fine;
    bandPass(first, from, 1, needle);
    bandPass(second, from + offset - STRIDE, 1, haystack);
    const firstPower = this.product(needle, 0, needle, 0, WINDOW_FRAMES);
    const secondPower = this.product(haystack, STRIDE, haystack, STRIDE, WINDOW_FRAMES);
    if (Math.min(firstPower, secondPower) < SILENCE) return undefined;
    let best = { lag: STRIDE, product: 0 };
    for (let lag = 0; lag <= 2 * STRIDE; lag++) {
      const product = this.product(needle, 0, haystack, lag, WINDOW_FRAMES);
      if (Math.abs(product) > Math.abs(best.product)) best = { lag, product };
    }
    return {
      offset: offset + best.lag - STRIDE,
      score: Math.abs(best.product) / Math.sqrt(firstPower * secondPower),
      gain: (best.product < 0 ? -1 : 1) * Math.sqrt(firstPower / secondPower),
    };
  }

  private product(a: Int16Array, aAt: number, b: Int16Array, bAt: number, count: number): number {
    return this.kernel.meanProduct(a.byteOffset + 2 * aAt, b.byteOffset + 2 * bAt, count);
  }
}
