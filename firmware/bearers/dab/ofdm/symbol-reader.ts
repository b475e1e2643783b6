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
export interface GuardMatch {
  /** From 0 for noise to 1 for a clean signal. */
  likeness: number;
  /** The frequency offset, except for a whole number of carriers. */
  offsetHz: number;
}

/** Samples are mixed at about this r.m.s. level: 15 dB below clipping, and far above the rounding. */
const WORKING_LEVEL = 4096;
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
    this.guard = allocatePlanes(arena, mode.guard & ~7);
    this.tail = allocatePlanes(arena, mode.guard & ~7);
  }

  /** The mixer's phase starts from zero at `position`, so a frequency offset also turns one symbol against the next. */
  read(position: number, { offsetHz, inverted }: Placement, spectrum: Spectrum): void {
    const { bins, cells } = spectrum;
    // Half the rate more puts the centre carrier in the middle bin. Swapping I and Q mirrors the spectrum.
    this.mix(position, SAMPLE_RATE_HZ / 2 - offsetHz, inverted ? bins.im : bins.re, inverted ? bins.re : bins.im);
    spectrum.exponent = this.fft.forward(bins) - this.mixer.gainShift;
    spectrum.power = this.math.meanPower(cells);
  }

  /** Examines a few symbols, whose first guard interval begins at `position`, and sets the gain for their level. */
  matchGuards(position: number): GuardMatch {
    const { mode, math, guard, tail, mixer } = this;
    let [re, im, power] = [0, 0, 0];
    mixer.gainShift = 0;
    for (let symbol = 0; symbol < GUARDS_MATCHED; symbol++) {
      this.mix(position + symbol * mode.symbol, 0, guard.re, guard.im);
      this.mix(position + symbol * mode.symbol + mode.useful, 0, tail.re, tail.im);
      power += (math.meanPower(guard) + math.meanPower(tail)) / 2;
      const sum = math.correlate(tail, guard);
      re += sum.re / guard.re.length;
      im += sum.im / guard.re.length;
    }
    const level = Math.sqrt(power / GUARDS_MATCHED) + 1;
    mixer.gainShift = Math.round(Math.log2(WORKING_LEVEL / level));
    const turns = Math.atan2(im, re) / (2 * Math.PI);
    return { likeness: power > 0 ? Math.hypot(re, im) / power : 0, offsetHz: (turns * SAMPLE_RATE_HZ) / mode.useful };
  }

  private mix(position: number, shiftHz: number, re: Int16Array, im: Int16Array): void {
    this.mixer.reset();
    this.mixer.shiftHz = shiftHz;
    this.mixer.process(this.samples.pointer(position), re.byteOffset, im.byteOffset, re.length);
  }
}
