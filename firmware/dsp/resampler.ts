import type { Arena } from './arena.js';
import { allocatePlanes, type Planes } from './planes.js';
import { RationalStage } from './rational-stage.js';
import { FractionalStage, HalvingStage, type Stage } from './resampler-stages.js';

export interface ResamplerSpec {
  inputRateHz: number;
  outputRateHz: number;
  /** Flat from minus this to plus this. At most 48 % of the lower rate can be kept. */
  passHz: number;
  /** 60 dB down from here. By default as far out as keeps aliases from the passband, which is cheapest. */
  stopHz?: number;
  /** The most input in one call. */
  maxFrames: number;
  /** Promises that `clockPpm` stays 0. Rates in a simple ratio then need no interpolation. */
  fixedRatio?: boolean;
}

const MAX_CLOCK_PPM = 10_000;

/**
 * Changes the rate of two planes by any ratio: halvings while they fit, then polyphase interpolation. Unit gain,
 * saturating. Output sample n is the signal at time n / outputRateHz; the filters' delay only makes it appear later.
 */
export class Resampler {
  /** Valid after `process`, for as many frames as that returned. */
  readonly output: Planes;
  private readonly stages: Stage[] = [];
  private readonly fractional?: FractionalStage;
  private readonly nominalStep: number;

  constructor(arena: Arena, spec: ResamplerSpec) {
    const { inputRateHz, outputRateHz, maxFrames } = spec;
    const lowerRateHz = Math.min(inputRateHz, outputRateHz);
    const passHz = Math.min(spec.passHz, 0.48 * lowerRateHz);
    const stopHz = Math.min(spec.stopHz ?? Infinity, lowerRateHz - passHz);
    const halvesOnly = spec.fixedRatio && !spec.stopHz && Number.isInteger(Math.log2(inputRateHz / outputRateHz));

    let rateHz = inputRateHz;
    for (; rateHz >= (halvesOnly ? 2 : 2.5) * outputRateHz; rateHz /= 2) {
      this.stages.push(new HalvingStage(arena, passHz / rateHz, maxFrames));
    }
    this.nominalStep = rateHz / outputRateHz;
    if (!halvesOnly || rateHz < outputRateHz) {
      const shape = [passHz / rateHz, stopHz / rateHz, maxFrames] as const;
      const exact = spec.fixedRatio ? RationalStage.of(arena, this.nominalStep, ...shape) : undefined;
      this.stages.push(exact ?? (this.fractional = new FractionalStage(arena, ...shape)));
    }
    this.clockPpm = 0;
    this.output = allocatePlanes(arena, Math.ceil((1.02 * (maxFrames + 16) * outputRateHz) / inputRateHz) + 16);
  }

  /** How much faster than its nominal rate the input is really sampled; at most 1 % either way. */
  set clockPpm(ppm: number) {
    const bounded = Math.max(-MAX_CLOCK_PPM, Math.min(MAX_CLOCK_PPM, ppm));
    if (this.fractional) this.fractional.step = this.nominalStep * (1 + bounded / 1e6);
  }

  /** Where the next real samples go, as a byte offset in the arena. It moves with every `process`. */
  get inputRe(): number {
    return this.stages[0]?.inputRe ?? this.output.re.byteOffset;
  }

  get inputIm(): number {
    return this.stages[0]?.inputIm ?? this.output.im.byteOffset;
  }

  reset(): void {
    for (const stage of this.stages) stage.reset();
  }

  /** Takes the `frames` that were put at the input, and returns how many are in `output`. */
  process(frames: number): number {
    const { stages, output } = this;
    let count = frames;
    for (let i = 0; i < stages.length; i++) {
      const next = stages.at(i + 1);
      count = stages[i].process(count, next?.inputRe ?? output.re.byteOffset, next?.inputIm ?? output.im.byteOffset);
    }
    return count;
  }
}
