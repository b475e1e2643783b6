import type { Arena } from '../../../dsp/arena.js';
import { Fft } from '../../../dsp/fft.js';
import { polyphaseTaps } from '../../../dsp/low-pass.js';
import { Mixer } from '../../../dsp/mixer.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import type { ResamplerKernel } from '../../../dsp/resampler-stages.js';
import type { Baseband } from './baseband.js';
import { type Fix, periodSeconds } from './fix.js';
import type { Geometry } from './geometry.js';
import { type CellsKernel, loadCells, loadSamples, type SamplesKernel } from './kernels.js';
import { clamp, modulo, TURN } from './maths.js';

/** The part of a symbol that is used, from the start of its useful part. */
export interface SymbolWindow {
  startSeconds: number;
  /** How much longer than the useful part it is. */
  spareSeconds: number;
}

const TAPS = 8;
const PHASES = 64;
const INTERPOLATION = polyphaseTaps(TAPS, PHASES, 0.5);
const Q32 = 2 ** 32;

/**
 * Turns one symbol after another into cells. Each is interpolated straight from the baseband, at a rate that makes its
 * useful part a power of two long, so the reader can follow any clock, and go back to any time that is still held.
 */
export class SymbolReader {
  /** The symbol that is read next. Tracking may change it at will. */
  fix: Fix;
  window: SymbolWindow;
  private readonly interpolator: ResamplerKernel;
  private readonly planes: PlanesKernel;
  private readonly samples: SamplesKernel;
  private readonly cells: CellsKernel;
  private readonly mixer: Mixer;
  private readonly fft: Fft;
  private readonly taps: Int16Array;
  private readonly span: Planes;
  private readonly pairs: Int16Array;
  /** The phase of carrier 0 at the start of the next symbol, and what is left to take off the last one, in turns. */
  private phase = 0;
  private leftover = 0;
  private exponent = 0;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly baseband: Baseband,
  ) {
    const { fftSize, mode } = geometry;
    this.interpolator = arena.load(new URL('../../../dsp/kernels/resampler.wasm', import.meta.url));
    this.planes = loadPlanesKernel(arena);
    this.samples = loadSamples(arena);
    this.cells = loadCells(arena);
    this.mixer = new Mixer(arena, fftSize);
    this.fft = new Fft(arena, fftSize);
    this.taps = arena.int16(INTERPOLATION.length);
    this.taps.set(INTERPOLATION);
    this.span = allocatePlanes(arena, 2 * fftSize);
    this.pairs = arena.int16(4 * fftSize);
    this.fix = { mode, inverted: false, referenceHz: 0, stretch: 1, symbol: 0, seconds: 0 };
    this.window = this.middleWindow();
  }

  get fromSeconds(): number {
    return this.fix.seconds + this.window.startSeconds;
  }

  get toSeconds(): number {
    return this.fromSeconds + this.window.spareSeconds + this.fix.stretch / this.geometry.spacingHz;
  }

  /** Until the echoes are known, the window lies in the middle of the guard interval. */
  seek(fix: Fix, window = this.middleWindow()): void {
    this.fix = { ...fix };
    this.window = window;
  }

  /** Whether the baseband holds the end of the next symbol. */
  ready(): boolean {
    return this.baseband.reach(this.toSeconds + TAPS / this.baseband.rateHz);
  }

  /** Transforms the next symbol, with `lowestCarrier` first, and moves on. One that is no longer held gives zeros. */
  read(lowestCarrier = this.geometry.lowest): void {
    const { fix, window, baseband, span, pairs, fft, mixer } = this;
    const sampleSeconds = fix.stretch / this.geometry.spacingHz / fft.size;
    const start = Math.round(window.startSeconds / sampleSeconds);
    const overlap = clamp(Math.floor(window.spareSeconds / sampleSeconds), 0, fft.size - 8);
    const count = fft.size + overlap;
    this.interpolate(fix.seconds + start * sampleSeconds, sampleSeconds, count);

    const referenceHz = baseband.fromInputHz(fix.referenceHz);
    const turnsPerSample = referenceHz * sampleSeconds + lowestCarrier / fft.size;
    this.planes.join(span.re.byteOffset, span.im.byteOffset, pairs.byteOffset, count);
    mixer.reset();
    mixer.shiftHz = -turnsPerSample * fft.size;
    mixer.process(pairs.byteOffset, span.re.byteOffset, span.im.byteOffset, count);
    this.samples.fold(span.re.byteOffset, fft.size, overlap, modulo(start, fft.size), fft.re.byteOffset);
    this.samples.fold(span.im.byteOffset, fft.size, overlap, modulo(start, fft.size), fft.im.byteOffset);
    this.exponent = fft.forward();
    this.leftover = this.phase + start * turnsPerSample;

    this.phase = (this.phase + referenceHz * periodSeconds(fix)) % 1;
    fix.seconds += periodSeconds(fix);
    fix.symbol++;
  }

  /** Writes cells of the symbol last read, divided by 2^`scale`. By default they have a mean amplitude near 2^11. */
  cellsInto(cells: Int16Array, count: number, scale = this.exponent + 1): number {
    const { re, im } = this.fft;
    const cos = Math.round(16384 * Math.cos(TURN * this.leftover));
    const sin = Math.round(16384 * Math.sin(TURN * this.leftover));
    this.cells.pick(
      re.byteOffset,
      im.byteOffset,
      count,
      cos,
      sin,
      clamp(14 + scale - this.exponent, 0, 30),
      cells.byteOffset,
    );
    return scale;
  }

  private middleWindow(): SymbolWindow {
    return { startSeconds: -this.geometry.guardSeconds / 2, spareSeconds: 0 };
  }

  private interpolate(fromSeconds: number, sampleSeconds: number, count: number): void {
    const { baseband, span } = this;
    if (fromSeconds < baseband.oldestSeconds + TAPS / baseband.rateHz) {
      span.re.fill(0);
      span.im.fill(0);
      return;
    }
    const position = baseband.position(fromSeconds) - (TAPS / 2 - 1);
    const whole = Math.floor(position);
    const step = sampleSeconds * baseband.rateHz;
    this.interpolator.interpolate(
      baseband.re(whole),
      baseband.im(whole),
      span.re.byteOffset,
      span.im.byteOffset,
      count,
      this.taps.byteOffset,
      TAPS,
      (position - whole) * Q32,
      Math.floor(step),
      (step % 1) * Q32,
    );
  }
}
