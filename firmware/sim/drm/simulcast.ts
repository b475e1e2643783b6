/** Single-channel simulcast (TS 102 509): a carrier, DRM above it, and below it what makes the envelope a programme. */
import { FloatFft } from '../fft.js';
import { PROGRAMME_RATE_HZ } from '../programmes/instruments.js';
import { Interpolator } from '../resampler.js';
import { readBlocks, recent } from '../timeline.js';
import type { Programme } from '../transmitter.js';

const ROUNDS = 4;
/** Windows are at least this long. They overlap by half, and their edges, which the transform spoils, get no weight. */
const WINDOW_SECONDS = 0.15;
/** The lower sideband starts this far below the carrier, so that nothing of it spills into the DRM signal. */
const LOWEST_HZ = 40;

export interface SimulcastOptions {
  rateHz: number;
  /** The width of each half of the channel. */
  sidebandHz: number;
  drmDbc: number;
  depth: number;
}

type Source = (startFrame: number, pairs: Float32Array) => void;

export class Simulcast {
  private readonly hop: number;
  private readonly forward: FloatFft;
  private readonly inverse: FloatFft;
  private readonly interpolator: Interpolator;
  private readonly window = recent(2, (index) => this.shapeWindow(index));
  private readonly block = recent(1, (index) => {
    const earlier = this.window(index - 1).subarray(2 * this.hop);
    const later = this.window(index);
    return earlier.map((value, i) => value + later[i]);
  });

  constructor(
    private readonly drm: Source,
    private readonly programme: Programme,
    private readonly options: SimulcastOptions,
  ) {
    this.hop = 2 ** Math.ceil(Math.log2((WINDOW_SECONDS * options.rateHz) / 2));
    this.forward = new FloatFft(2 * this.hop, 'forward');
    this.inverse = new FloatFft(2 * this.hop, 'inverse');
    this.interpolator = new Interpolator(PROGRAMME_RATE_HZ, options.rateHz, 2 * options.sidebandHz);
  }

  render(startFrame: number, iq: Float32Array): void {
    readBlocks(this.block, this.hop, startFrame, iq);
  }

  /** Corrects the envelope again and again, in the lower sideband alone. */
  private shapeWindow(index: number): Float32Array {
    const { drmDbc, depth } = this.options;
    const signal = new Float32Array(4 * this.hop);
    const sound = new Float32Array(signal.length);
    this.drm(index * this.hop, signal);
    this.interpolator.readFrom((frame, stereo) => this.programme.read(frame, stereo), index * this.hop, sound);
    const drmGain = 10 ** (drmDbc / 20);
    for (let i = 0; i < signal.length; i++) signal[i] = drmGain * signal[i] + (i & 1 ? 0 : 1);

    const error = this.forward.data;
    for (let round = 0; round < ROUNDS; round++) {
      for (let i = 0; i < signal.length; i += 2) {
        const envelope = Math.sqrt(signal[i] ** 2 + signal[i + 1] ** 2);
        error[i] = 1 + (depth * (sound[i] + sound[i + 1])) / 2 - envelope;
        error[i + 1] = 0;
      }
      const correction = this.lowerSideband();
      for (let i = 0; i < signal.length; i++) signal[i] += correction[i];
    }
    // The lower sideband holds the DRM signal's mirror image, at the same power.
    const gain = 1 / Math.sqrt(1 + 2 * drmGain ** 2);
    for (let i = 0; i < signal.length; i++) signal[i] *= gain * Math.sin((Math.PI * (i >> 1)) / (2 * this.hop)) ** 2;
    return signal;
  }

  /** The signal of negative frequencies whose real part is the content of the forward transform's input. */
  private lowerSideband(): Float64Array {
    const { forward, inverse } = this;
    const binHz = this.options.rateHz / forward.size;
    forward.run();
    inverse.data.fill(0);
    const from = 2 * (forward.size - Math.floor(this.options.sidebandHz / binHz));
    const to = 2 * (forward.size - Math.floor(LOWEST_HZ / binHz));
    for (let i = from; i < to; i++) inverse.data[i] = (2 * forward.data[i]) / forward.size;
    inverse.run();
    return inverse.data;
  }
}
