import type { Arena } from '../../../dsp/arena.js';
import { allocatePowers, CellMath } from './cell-math.js';
import { Demapper } from './demapper.js';
import { ImpulseResponse, type Paths } from './impulse-response.js';
import { InterferenceMask } from './interference-mask.js';
import { CIF_SAMPLES, type Mode, SAMPLE_RATE_HZ } from './modes.js';
import { OffsetSearch } from './offset-search.js';
import type { SampleBuffer } from './sample-buffer.js';
import { type Placement, Spectrum, SymbolReader } from './symbol-reader.js';
import { TiiDetector } from './tii.js';

/** Where to look for a signal. */
export interface SearchRange {
  centreHz: number;
  reachHz: number;
}

/** Guard intervals less alike than this are not worth an FFT. A signal at 0 dB gives 0.4. */
const LEAST_LIKENESS = 0.15;
/** How many of the best-scored offsets are put to the test of an impulse response. */
const GUESSES_TRIED = 3;
/** The demapper sees offsets of up to a tenth of a carrier. From half of that, the guard intervals take over. */
const PULL_IN_CARRIERS = 0.05;
/** The share of a frame's residual that is corrected. The clock is the steadier of the two. */
const OFFSET_GAIN = 0.7;
const CLOCK_GAIN_PER_CIF = 0.08;
const MAX_CLOCK_PPM = 300;
const TRAINING_PASSES = 3;
/** The usual power follows a rise at once, and a fall at this rate, so that a faded frame counts for less. */
const POWER_DECAY_PER_CIF = 0.9;
/** A fall by more than this factor is a step of the tuner's gain, or as good as one. */
const MAX_FALL = 8;
/** Symbols are counted from the phase reference. */
const NULL_SYMBOL = -1;

/** Follows the transmission frames of one mode, and demodulates the symbols that are asked for. */
export class FrameReader {
  readonly placement: Placement = { offsetHz: 0, inverted: false };
  /** How much faster than nominal the samples are taken. */
  clockPpm = 0;
  /** Where the FFT window of this frame's phase reference begins. */
  window = 0;
  /** Undefined if this frame's phase reference was not found. */
  paths?: Paths;
  /** This frame's phase reference, with interference turned down, and the symbol that was read last. */
  readonly reference: Spectrum;
  current: Spectrum;
  readonly impulse: ImpulseResponse;
  readonly demapper: Demapper;
  readonly tii: TiiDetector;
  readonly ficSoft: Int16Array;

  private readonly math: CellMath;
  private readonly symbols: SymbolReader;
  private readonly offsets: OffsetSearch;
  private readonly mask: InterferenceMask;
  private readonly powers: Uint32Array;
  private previous: Spectrum;
  private currentIndex = NULL_SYMBOL;
  private usualPower = 0;
  private mainDelay = 0;

  constructor(
    arena: Arena,
    readonly mode: Mode,
    samples: SampleBuffer,
  ) {
    this.math = new CellMath(arena);
    this.symbols = new SymbolReader(arena, mode, samples, this.math);
    this.offsets = new OffsetSearch(arena, mode, this.math);
    this.impulse = new ImpulseResponse(arena, mode, this.symbols.fft, this.math);
    this.demapper = new Demapper(arena, mode, this.math);
    this.tii = new TiiDetector(mode);
    this.reference = new Spectrum(arena, mode);
    this.previous = new Spectrum(arena, mode);
    this.current = new Spectrum(arena, mode);
    this.powers = allocatePowers(arena, mode.carriers + 8);
    this.mask = new InterferenceMask(arena, mode.carriers + 8);
    this.ficSoft = arena.int16(2 * mode.carriers * mode.ficSymbols);
  }

  /** Looks for a phase reference that begins near `start`. Returns its signal-to-noise ratio, or 0 if there is none. */
  acquire(start: number, range: SearchRange): number {
    const { likeness, offsetHz } = this.symbols.matchGuards(start);
    if (likeness < LEAST_LIKENESS) return 0;
    const window = start + (this.mode.guard >> 1);
    const centreHz = range.centreHz + this.withinCarrier(offsetHz - range.centreHz);
    let snr = 0;
    for (const placement of this.guessPlacements(window, centreHz, range.reachHz)) {
      this.symbols.read(window, placement, this.reference);
      const paths = this.impulse.measure(this.reference);
      if (!paths || paths.snr <= snr) continue;
      snr = paths.snr;
      Object.assign(this.placement, placement);
      this.window = window + paths.windowShift;
      this.mainDelay = paths.mainDelay;
    }
    return snr;
  }

  /** After `acquire`: learns the clock error from the first frame, so that even that one can be decoded. */
  train(): void {
    this.usualPower = 0;
    this.clockPpm = 0;
    this.mask.reset();
    for (let pass = 0; pass < TRAINING_PASSES; pass++) {
      this.beginFrame(false);
      this.steer(1, 1);
    }
    this.tii.reset();
  }

  /** Reads the null symbol, the phase reference and the FIC. `isAdrift` says that the last FIC could not be decoded. */
  beginFrame(isAdrift: boolean): void {
    const { mode, placement } = this;
    const guards = this.symbols.matchGuards(this.window + this.mainDelay - mode.guard);
    const errorHz = this.withinCarrier(guards.offsetHz - placement.offsetHz);
    const isOutOfReach = Math.abs(errorHz) > PULL_IN_CARRIERS * this.spacingHz;
    if (isAdrift && isOutOfReach && guards.likeness > 2 * LEAST_LIKENESS) placement.offsetHz += errorHz;
    this.readSynchronisation();
    this.readFic();
  }

  /** Writes the soft bits of a symbol to `soft`, from `at`. Rising order saves reading the symbol before it again. */
  demodulate(index: number, soft: Int16Array, at: number): void {
    if (this.currentIndex !== index - 1) this.readSymbol(index - 1);
    this.readSymbol(index);
    this.demapper.demap(this.previous, this.current, this.usualPower, soft, at);
  }

  /** Corrects frequency and clock by what this frame has shown, and moves on to the next. */
  endFrame(): void {
    const { cifsPerFrame } = this.mode;
    if (this.paths) this.steer(OFFSET_GAIN, CLOCK_GAIN_PER_CIF * cifsPerFrame);
    this.window += Math.round(cifsPerFrame * CIF_SAMPLES * (1 + this.clockPpm / 1e6));
  }

  private get spacingHz(): number {
    return SAMPLE_RATE_HZ / this.mode.useful;
  }

  private get sense(): number {
    return this.placement.inverted ? -1 : 1;
  }

  private withinCarrier(hz: number): number {
    return hz - this.spacingHz * Math.round(hz / this.spacingHz);
  }

  private readSynchronisation(): void {
    const { math, reference, powers, mask } = this;
    this.symbols.read(this.window, this.placement, reference);
    this.readSymbol(NULL_SYMBOL);
    const scale = 4 ** this.current.exponent;
    math.power(this.current.cells, powers);
    mask.update(powers, this.current.power, reference.truePower / scale);
    math.multiply(reference.cells, mask.weights, reference.cells);
    this.paths = this.impulse.measure(reference);
    if (!this.paths) return;
    this.window += this.paths.windowShift;
    this.mainDelay = this.paths.mainDelay;
    this.tii.add(powers, scale);
  }

  private readFic(): void {
    const { ficSymbols, carriers, cifsPerFrame } = this.mode;
    this.demapper.expect(this.sense * this.placement.offsetHz, this.clockPpm, this.mask.weights);
    for (let i = 0; i < ficSymbols; i++) this.demodulate(1 + i, this.ficSoft, 2 * carriers * i);
    // A burst of noise seldom hits both ends of the FIC.
    const power = Math.min(this.reference.truePower, this.current.truePower);
    this.usualPower = Math.max(
      power,
      Math.min(MAX_FALL * power, this.usualPower * POWER_DECAY_PER_CIF ** cifsPerFrame),
    );
  }

  private guessPlacements(window: number, centreHz: number, reachHz: number): Placement[] {
    const guesses = [false, true].flatMap((inverted) => {
      this.symbols.read(window, { offsetHz: centreHz, inverted }, this.reference);
      const stepHz = inverted ? -this.spacingHz : this.spacingHz;
      const scores = this.offsets.scores(this.reference, reachHz / this.spacingHz);
      return scores.map(({ carriers, score }) => ({
        score,
        placement: { offsetHz: centreHz + carriers * stepHz, inverted },
      }));
    });
    guesses.sort((a, b) => b.score - a.score);
    return guesses.slice(0, GUESSES_TRIED).map(({ placement }) => placement);
  }

  private readSymbol(index: number): void {
    const spare = this.previous;
    this.previous = this.current;
    this.current = spare;
    this.currentIndex = index;
    this.symbols.read(this.window + index * this.mode.symbol, this.placement, spare);
  }

  private steer(offsetGain: number, clockGain: number): void {
    const { offsetHz, clockPpm } = this.demapper.residual();
    this.placement.offsetHz += offsetGain * this.sense * offsetHz;
    this.clockPpm = Math.max(-MAX_CLOCK_PPM, Math.min(MAX_CLOCK_PPM, this.clockPpm + clockGain * clockPpm));
  }
}
