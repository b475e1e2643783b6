import type { Arena } from '../../dsp/arena.js';
import { Mixer } from '../../dsp/mixer.js';
import { loadPlanesKernel, type Planes, type PlanesKernel } from '../../dsp/planes.js';
import { Resampler } from '../../dsp/resampler.js';
import { MEMORY_SECONDS, type Station } from './station.js';

export const BLOCK_FRAMES = 4096;

/** One station's way into one converter: to its sample rate, and to its place in the spectrum. */
export class SignalPath {
  private readonly kernel: PlanesKernel;
  private readonly resampler: Resampler;
  private readonly mixer: Mixer;
  private readonly input: Int16Array;
  /** Resampled pairs that wait for the mixer. */
  private readonly waiting: Int16Array;
  private waitingFrames = 0;
  private inputFrame = 0;
  private nextSeconds = -Infinity;

  constructor(
    arena: Arena,
    private readonly station: Station,
    private readonly rateHz: number,
  ) {
    const { rateHz: inputRateHz, bandwidthHz } = station.transmitter;
    const maxFrames = Math.min(BLOCK_FRAMES, Math.ceil((BLOCK_FRAMES * inputRateHz) / rateHz));
    const passHz = Math.min(bandwidthHz / 2, 0.44 * Math.min(inputRateHz, rateHz));
    this.kernel = loadPlanesKernel(arena);
    this.resampler = new Resampler(arena, { inputRateHz, outputRateHz: rateHz, passHz, maxFrames });
    this.mixer = new Mixer(arena, rateHz);
    this.input = arena.int16(2 * maxFrames + 16).subarray(0, 2 * maxFrames);
    this.waiting = arena.int16(2 * (BLOCK_FRAMES + this.resampler.output.re.length));
  }

  /** At most `BLOCK_FRAMES`, as a converter takes them that runs `clockPpm` too fast. */
  render(startSeconds: number, clockPpm: number, offsetHz: number, frames: number, output: Planes): void {
    const speed = 1 + clockPpm / 1e6;
    this.resampler.clockPpm = (1 / speed - 1) * 1e6;
    this.seek(startSeconds, this.rateHz * speed);
    this.resample(frames);
    this.mixer.shiftHz = offsetHz / speed;
    this.mixer.process(this.waiting.byteOffset, output.re.byteOffset, output.im.byteOffset, frames);
    this.discard(frames);
    this.nextSeconds = startSeconds + frames / (this.rateHz * speed);
  }

  /** A short absence is run through, so that the signal's timing after it is exactly what it was before. */
  private seek(seconds: number, trueRateHz: number): void {
    let missed = Math.round((seconds - this.nextSeconds) * trueRateHz);
    if (missed < 0 || missed > MEMORY_SECONDS * trueRateHz) {
      this.resampler.reset();
      this.waitingFrames = 0;
      this.inputFrame = Math.round(seconds * this.station.transmitter.rateHz);
      return;
    }
    for (; missed > 0; missed -= BLOCK_FRAMES) {
      this.resample(Math.min(missed, BLOCK_FRAMES));
      this.discard(Math.min(missed, BLOCK_FRAMES));
    }
  }

  private resample(frames: number): void {
    const { kernel, resampler, station, waiting } = this;
    const { re, im } = resampler.output;
    while (this.waitingFrames < frames) {
      const needed = Math.ceil(((frames - this.waitingFrames) * station.transmitter.rateHz) / this.rateHz);
      const input = this.input.subarray(0, 2 * needed);
      station.read(this.inputFrame, input);
      this.inputFrame += input.length / 2;
      kernel.split(input.byteOffset, resampler.inputRe, resampler.inputIm, input.length / 2);
      const count = resampler.process(input.length / 2);
      kernel.join(re.byteOffset, im.byteOffset, waiting.byteOffset + 4 * this.waitingFrames, count);
      this.waitingFrames += count;
    }
  }

  private discard(frames: number): void {
    this.waiting.copyWithin(0, 2 * frames, 2 * this.waitingFrames);
    this.waitingFrames -= frames;
  }
}
