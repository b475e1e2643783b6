import type { Arena } from '../../dsp/arena.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../../dsp/planes.js';
import { FractionalStage } from '../../dsp/resampler-stages.js';
import { framesIn } from './track.js';

/** Running short is more urgent than running long. */
const PPM_PER_FRAME = { short: 15 / framesIn(1), long: 6 / framesIn(1) };
/** 3.5 cents, below what an ear can tell. */
const MAX_PPM = 2000;
/** 100 ppm a second, so that one late burst hardly moves the speed. */
const SLEW_PPM_PER_FRAME = 100 / framesIn(1000);
/** Flat to 20 kHz. */
const PASS_EDGE = 0.42;

export const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

/** Plays a little faster or slower, to make up for the difference between the transmitter's clock and the card's. */
export class DriftCorrector {
  /** Interleaved stereo, to be filled before each `process`. */
  readonly input: Int16Array;
  private readonly output: Int16Array;
  private readonly planes: Planes;
  private readonly kernel: PlanesKernel;
  private readonly stage: FractionalStage;
  private ppm = 0;

  constructor(arena: Arena, blockFrames: number) {
    this.input = arena.int16(2 * blockFrames);
    this.output = arena.int16(2 * (blockFrames + 16));
    this.planes = allocatePlanes(arena, blockFrames + 16);
    this.kernel = loadPlanesKernel(arena);
    this.stage = new FractionalStage(arena, PASS_EDGE, 1 - PASS_EDGE, blockFrames);
  }

  /** Call it once a block. `excessFrames` is how much too much is buffered; at 0, samples pass unchanged. */
  steer(excessFrames: number): void {
    const wanted = excessFrames * PPM_PER_FRAME[excessFrames < 0 ? 'short' : 'long'];
    const slew = (SLEW_PPM_PER_FRAME * this.input.length) / 2;
    this.ppm = clamp(this.ppm + clamp(wanted - this.ppm, slew), MAX_PPM);
    this.stage.step = 1 + 1e-6 * this.ppm;
  }

  /** Returns about as many frames as `input` holds, valid until the next call. */
  process(): Int16Array {
    const { input, output, planes, kernel, stage } = this;
    kernel.split(input.byteOffset, stage.inputRe, stage.inputIm, input.length / 2);
    const frames = stage.process(input.length / 2, planes.re.byteOffset, planes.im.byteOffset);
    kernel.join(planes.re.byteOffset, planes.im.byteOffset, output.byteOffset, frames);
    return output.subarray(0, 2 * frames);
  }
}
