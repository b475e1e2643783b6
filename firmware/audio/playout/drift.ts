import type { Arena } from '../../dsp/arena.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../../dsp/planes.js';
import { FractionalStage } from '../../dsp/resampler-stages.js';
import { framesIn } from './track.js';

/** Within this of its target the buffer is left alone, and samples pass unchanged. */
const SLACK_FRAMES = framesIn(25);
const PPM_PER_FRAME = 20 / framesIn(1);
/** 3.5 cents, below what an ear can tell. */
const MAX_PPM = 2000;
/** Flat to 20 kHz. */
const PASS_EDGE = 0.42;

/** Plays a little faster or slower, to make up for the difference between the transmitter's clock and the card's. */
export class DriftCorrector {
  /** Interleaved stereo, to be filled before each `process`. */
  readonly input: Int16Array;
  private readonly output: Int16Array;
  private readonly planes: Planes;
  private readonly kernel: PlanesKernel;
  private readonly stage: FractionalStage;

  constructor(arena: Arena, blockFrames: number) {
    this.input = arena.int16(2 * blockFrames);
    this.output = arena.int16(2 * (blockFrames + 16));
    this.planes = allocatePlanes(arena, blockFrames + 16);
    this.kernel = loadPlanesKernel(arena);
    this.stage = new FractionalStage(arena, PASS_EDGE, 1 - PASS_EDGE, blockFrames);
  }

  /** `excessFrames` is how much more is buffered than should be. */
  steer(excessFrames: number): void {
    const ppm = Math.min(MAX_PPM, PPM_PER_FRAME * Math.max(0, Math.abs(excessFrames) - SLACK_FRAMES));
    this.stage.step = 1 + 1e-6 * ppm * Math.sign(excessFrames);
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
