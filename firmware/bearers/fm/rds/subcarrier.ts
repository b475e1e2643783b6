import { BiphaseSlicer, SAMPLES_PER_BIT } from '../../../dsp/analogue/biphase-slicer.js';
import { MPX_FRAMES, MPX_RATE_HZ } from '../../../dsp/analogue/fm-meter.js';
import { type AnglesKernel, loadAngles, PHASE_TURN } from '../../../dsp/analogue/kernel-types.js';
import type { Arena } from '../../../dsp/arena.js';
import { Resampler } from '../../../dsp/resampler.js';
import { BIT_RATE_HZ, SUBCARRIER_HZ } from './blocks.js';

const STEP = Math.round((SUBCARRIER_HZ / MPX_RATE_HZ) * PHASE_TURN);

/** From MPX to soft symbols. It does without the pilot, which mono stations lack and others do not keep in step. */
export class Subcarrier {
  private readonly kernel: AnglesKernel;
  private readonly resampler: Resampler;
  private readonly slicer: BiphaseSlicer;
  private phase = 0;

  constructor(arena: Arena, sink: (soft: number) => void) {
    this.kernel = loadAngles(arena);
    this.slicer = new BiphaseSlicer(arena, sink);
    this.resampler = new Resampler(arena, {
      inputRateHz: MPX_RATE_HZ,
      outputRateHz: SAMPLES_PER_BIT * BIT_RATE_HZ,
      passHz: 2 * BIT_RATE_HZ,
      // Where the upper sideband of stereo ends.
      stopHz: 4000,
      maxFrames: MPX_FRAMES,
      fixedRatio: true,
    });
  }

  reset(): void {
    this.resampler.reset();
    this.slicer.reset();
  }

  process(mpx: Int16Array): void {
    const { kernel, resampler, phase } = this;
    kernel.modulate(mpx.byteOffset, resampler.inputRe, MPX_FRAMES, (phase + PHASE_TURN / 4) | 0, STEP);
    kernel.modulate(mpx.byteOffset, resampler.inputIm, MPX_FRAMES, phase, STEP);
    this.phase = (phase + Math.imul(STEP, MPX_FRAMES)) | 0;
    this.slicer.process(resampler.output, resampler.process(MPX_FRAMES));
  }
}
