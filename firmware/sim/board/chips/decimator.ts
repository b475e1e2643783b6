import { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, loadPlanesKernel } from '../../../dsp/planes.js';
import { HalvingStage } from '../../../dsp/resampler-stages.js';
import { BLOCK_FRAMES } from '../../air/signal-path.js';

/** Flat to this part of the input rate, as the filter of a sigma-delta converter is. */
const PASSBAND = 0.23;

/** An audio converter's last filter. What lies beyond half its output rate is lost, and does not fold back. */
export class Decimator {
  private readonly arena = new Arena();
  private readonly kernel = loadPlanesKernel(this.arena);
  private readonly stage = new HalvingStage(this.arena, PASSBAND, BLOCK_FRAMES);
  private readonly planes = allocatePlanes(this.arena, BLOCK_FRAMES);
  /** The caller puts up to `BLOCK_FRAMES` here. */
  readonly pairs = this.arena.int16(2 * BLOCK_FRAMES + 16);

  constructor() {
    // Once the filter is full, every two frames in give one out.
    while (this.halve(2) === 0);
  }

  /** Fills `output` from twice as many of `pairs`. */
  process(output: Int16Array): void {
    const { kernel, stage, planes, pairs } = this;
    kernel.split(pairs.byteOffset, stage.inputRe, stage.inputIm, output.length);
    kernel.join(planes.re.byteOffset, planes.im.byteOffset, pairs.byteOffset, this.halve(output.length));
    output.set(pairs.subarray(0, output.length));
  }

  private halve(frames: number): number {
    return this.stage.process(frames, this.planes.re.byteOffset, this.planes.im.byteOffset);
  }
}
