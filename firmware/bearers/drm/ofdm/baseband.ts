import type { Arena } from '../../../dsp/arena.js';
import { Downconverter } from '../../../dsp/downconverter.js';
import { allocatePlanes, type Planes } from '../../../dsp/planes.js';
import type { InputTape } from './input-tape.js';
import { clamp } from './maths.js';
import { ToneCanceller } from './tone-canceller.js';

export interface BasebandSpec {
  rateHz: number;
  /** The channel reaches this far from its centre, and its filter that far. */
  passHz: number;
  stopHz?: number;
  /** How far back samples stay readable. */
  heldSeconds: number;
  /** The block length of the tone canceller; absent for none. */
  toneBins?: number;
}

const PIECE_FRAMES = 2048;
/** Weak input is raised to about this amplitude, far from both rounding and clipping. */
const AMPLITUDE = 512;
const [FAINT_AMPLITUDE, LOUD_AMPLITUDE] = [32, 8000];

/**
 * One channel of the input: centred, filtered, upright and free of carriers. It is computed as far as it is asked for.
 */
export class Baseband {
  readonly rateHz: number;
  private centreHz = 0;
  private sense = 1;
  private readonly converter: Downconverter;
  private readonly canceller?: ToneCanceller;
  private readonly tape: Planes;
  private readonly heldFrames: number;
  private startSeconds = 0;
  private inputFrame = 0;
  /** Positions count samples since `open`: those of the tape's first sample, of its last final one, and of its end. */
  private first = 0;
  private cleaned = 0;
  private end = 0;

  constructor(
    arena: Arena,
    readonly input: InputTape,
    { rateHz, passHz, stopHz, heldSeconds, toneBins }: BasebandSpec,
  ) {
    this.rateHz = rateHz;
    const spec = { inputRateHz: input.rateHz, outputRateHz: rateHz, passHz, stopHz, maxFrames: PIECE_FRAMES };
    this.converter = new Downconverter(arena, spec, (output, frames) => this.append(output, frames));
    if (toneBins) this.canceller = new ToneCanceller(arena, toneBins, ((stopHz ?? passHz) / rateHz) * toneBins);
    this.heldFrames = Math.ceil(heldSeconds * rateHz) + (toneBins ?? 0) + this.converter.resampler.output.re.length;
    this.tape = allocatePlanes(arena, 2 * this.heldFrames);
  }

  /** The earliest time that can be read. */
  get oldestSeconds(): number {
    return this.startSeconds + this.first / this.rateHz;
  }

  /** The latest time that has been computed. */
  get seconds(): number {
    return this.startSeconds + this.cleaned / this.rateHz;
  }

  /** Starts afresh. `centreHz` is a frequency of the input. */
  open(centreHz: number, inverted: boolean, fromSeconds: number): void {
    const { input } = this;
    this.centreHz = centreHz;
    this.sense = inverted ? -1 : 1;
    this.inputFrame = Math.ceil(Math.max(fromSeconds, input.oldestSeconds) * input.rateHz);
    this.startSeconds = this.inputFrame / input.rateHz;
    this.first = this.cleaned = this.end = 0;
    this.converter.reset();
    this.canceller?.reset();
    this.setGain();
  }

  /** Where a frequency of the input lies here. */
  fromInputHz(inputHz: number): number {
    return this.sense * (inputHz - this.centreHz);
  }

  /** Names the tones that belong to the signal. */
  keepTones(frequenciesHz: number[]): void {
    if (this.canceller) this.canceller.ownBins = frequenciesHz.map((hz) => this.bin(hz));
  }

  /** Whether a tone has been cut out of this band since then. */
  hadTone(fromHz: number, toHz: number, sinceSeconds: number): boolean {
    return this.canceller?.hasCut(this.bin(fromHz), this.bin(toHz), this.position(sinceSeconds)) ?? false;
  }

  /** Computes the signal up to a time. False if the input does not reach that far yet. */
  reach(seconds: number): boolean {
    const { input, converter } = this;
    while (this.seconds < seconds && this.inputFrame < input.frames) {
      const amplitude = input.amplitude * 2 ** converter.mixer.gainShift;
      if (amplitude < FAINT_AMPLITUDE || amplitude > LOUD_AMPLITUDE) this.setGain();
      converter.mixer.shiftHz = -this.centreHz - (input.spliceBefore(this.inputFrame)?.shiftHz ?? 0);
      const piece = input.read(this.inputFrame, PIECE_FRAMES);
      this.inputFrame += piece.length / 2;
      converter.process(piece);
    }
    return this.seconds >= seconds;
  }

  /** The place of a time, in samples and their fractions. */
  position(seconds: number): number {
    return (seconds - this.startSeconds) * this.rateHz;
  }

  /** The byte offset of a whole position in the real plane. */
  re(position: number): number {
    return this.tape.re.byteOffset + 2 * (position - this.first);
  }

  im(position: number): number {
    return this.tape.im.byteOffset + 2 * (position - this.first);
  }

  private bin(hz: number): number {
    return Math.round((hz / this.rateHz) * (this.canceller?.size ?? 0));
  }

  /** Loud input is halved, because turning a clipped sample can make it larger. */
  private setGain(): void {
    const { amplitude } = this.input;
    const shift = clamp(Math.floor(Math.log2(AMPLITUDE / Math.max(amplitude, 4))), 0, 7);
    this.converter.mixer.gainShift = amplitude > LOUD_AMPLITUDE ? -1 : shift;
  }

  private append({ re, im }: Planes, frames: number): void {
    const { tape, canceller } = this;
    if (this.end + frames - this.first > tape.re.length) {
      const dropped = this.end - this.heldFrames - this.first;
      tape.re.copyWithin(0, dropped, dropped + this.heldFrames);
      tape.im.copyWithin(0, dropped, dropped + this.heldFrames);
      this.first += dropped;
    }
    // Exchanging the planes mirrors the spectrum.
    tape.re.set((this.sense > 0 ? re : im).subarray(0, frames), this.end - this.first);
    tape.im.set((this.sense > 0 ? im : re).subarray(0, frames), this.end - this.first);
    this.end += frames;
    if (!canceller) this.cleaned = this.end;
    for (; canceller && this.cleaned + canceller.size <= this.end; this.cleaned += canceller.size / 2) {
      canceller.process(this.re(this.cleaned), this.im(this.cleaned), this.cleaned);
    }
  }
}
