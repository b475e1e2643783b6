import type { Arena } from '../../../dsp/arena.js';
import { Fft } from '../../../dsp/fft.js';
import { Mixer } from '../../../dsp/mixer.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import { type CellMath, slice } from './cell-math.js';
import { type Mode, SAMPLE_RATE_HZ } from './modes.js';
import type { SampleBuffer } from './sample-buffer.js';

/** Where a signal lies in the samples. */
export interface Placement {
  offsetHz: number;
  inverted: boolean;
}

/** The spectrum of one symbol, with the centre carrier in the middle bin. True values are times 2^`exponent`. */
export class Spectrum {
  readonly bins: Planes;
  /** The bins from the lowest carrier up, rounded up to whole vectors. */
  readonly cells: Planes;
  exponent = 0;
  /** The mean of `cells`, without the exponent. */
  power = 0;

  constructor(arena: Arena, { useful, carriers }: Mode) {
    this.bins = allocatePlanes(arena, useful);
    this.cells = slice(this.bins, (useful - carriers) / 2, carriers + 8);
  }

  get truePower(): number {
    return this.power * 4 ** this.exponent;
  }
}

/** How alike guard intervals and the ends of their symbols are. */
interface GuardMatch {
  /** From 0 for noise to 1 for a clean signal. */
  likeness: number;
  /** The frequency offset, except for a whole number of carriers. */
  offsetHz: number;
}

/**
 * Samples are mixed at about this r.m.s. level: 40 dB below clipping, for a step of the tuner's gain,
 * and 50 above the rounding.
 */
const WORKING_LEVEL = 256;
const GUARDS_MATCHED = 4;

/** Turns samples into the spectra of one mode's symbols. */
export class SymbolReader {
  readonly fft: Fft;
  private readonly mixer: Mixer;
  private readonly guard: Planes;
  private readonly tail: Planes;

  constructor(
    arena: Arena,
    private readonly mode: Mode,
    private readonly samples: SampleBuffer,
    private readonly math: CellMath,
  ) {
    this.fft = new Fft(arena, mode.useful);
    this.mixer = new Mixer(arena, SAMPLE_RATE_HZ);
    this.guard = allocatePlanes(arena, (mode.guard & ~7) + 8);
    this.tail = allocatePlanes(arena, (mode.guard & ~7) + 8);
  }

  /** The mixer's phase starts from zero at `position`, so a frequency offset also turns one symbol against the next. */
  read(position: number, { offsetHz, inverted }: Placement, spectrum: Spectrum): void {
    const { bins, cells } = spectrum;
    // Half the rate more puts the centre carrier in the middle bin. Swapping I and Q mirrors the spectrum.
    this.mix(position, SAMPLE_RATE_HZ / 2 - offsetHz, inverted ? bins.im : bins.re, inverted ? bins.re : bins.im);
    spectrum.exponent = this.fft.forward(bins) - this.mixer.gainShift;
    spectrum.power = this.math.meanPower(cells);
  }

  /**
   * Examines the symbols that follow a null symbol which ends at `position`, and sets the gain for their level.
   * A steady carrier matches itself too, but does so in the null symbol as well, which lets it be taken off.
   */
  matchGuards(position: number): GuardMatch {
    const { mode, mixer } = this;
    mixer.gainShift = 0;
    const steady = this.correlateGuard(position - ((mode.nullSymbol + mode.symbol) >> 1));
    let [re, im, power] = [-steady.re, -steady.im, 0];
    for (let symbol = 0; symbol < GUARDS_MATCHED; symbol++) {
      const match = this.correlateGuard(position + symbol * mode.symbol);
      re += match.re / GUARDS_MATCHED;
      im += match.im / GUARDS_MATCHED;
      power += match.power / GUARDS_MATCHED;
    }
    mixer.gainShift = Math.round(Math.log2(WORKING_LEVEL / Math.sqrt(power + 1)));
    return {
      likeness: Math.hypot(re, im) / Math.max(power - Math.hypot(steady.re, steady.im), 0.1),
      offsetHz: (Math.atan2(im, re) * SAMPLE_RATE_HZ) / (2 * Math.PI * mode.useful),
    };
  }

  /** Means over one guard interval and the end of its symbol. */
  private correlateGuard(position: number): { re: number; im: number; power: number } {
    const { guard, tail } = this;
    this.mix(position, 0, guard.re, guard.im);
    this.mix(position + this.mode.useful, 0, tail.re, tail.im);
    const power = (this.smoothedProduct(guard, guard).re + this.smoothedProduct(tail, tail).re) / 2;
    return { ...this.smoothedProduct(tail, guard), power };
  }

  /** The mean of a × conj(b), as if each sample had been averaged with the next to shut out a neighbouring block. */
  private smoothedProduct(a: Planes, b: Planes): { re: number; im: number } {
    const inner = slice(a, 1, a.re.length - 8);
    const mean = { re: 0, im: 0 };
    for (const [lag, weight] of [0.25, 0.5, 0.25].entries()) {
      const { re, im } = this.math.correlate(inner, b, lag);
      mean.re += (weight * re) / inner.re.length;
      mean.im += (weight * im) / inner.re.length;
    }
    return mean;
  }

  private mix(position: number, shiftHz: number, re: Int16Array, im: Int16Array): void {
    this.mixer.reset();
    this.mixer.shiftHz = shiftHz;
    this.mixer.process(this.samples.pointer(position), re.byteOffset, im.byteOffset, re.length);
  }
}
