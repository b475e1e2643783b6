import type { Arena } from '../arena.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

const MAX_GAIN = 16_000;

/** The last stage for one channel of sound: no DC, de-emphasis or treble cut, and a gain that changes smoothly. */
export class ToneControl {
  private readonly kernel: WavesKernel;
  private readonly state: Int32Array;
  private readonly meanShift: number;
  private gainQ16 = 0;
  private poleQ15 = 0;
  private zeroQ15 = 0;

  /** What lies below about `lowestHz` is taken out. */
  constructor(
    arena: Arena,
    private readonly rateHz: number,
    lowestHz: number,
  ) {
    this.kernel = loadWaves(arena);
    this.state = arena.int32(3);
    this.meanShift = Math.round(Math.log2(rateHz / (2 * Math.PI * lowestHz)));
  }

  /** Fades in again, from input whose mean is `mean`. */
  restart(mean: number): void {
    this.state.fill(0);
    this.state[0] = mean * 2 ** 12;
    this.gainQ16 = 0;
  }

  /** That of an RC low-pass. The zero makes the digital filter agree with it at a quarter of the sample rate. */
  set timeConstantUs(us: number) {
    const frames = (us * this.rateHz) / 1e6;
    const pole = Math.exp(-1 / frames);
    const wantedPower = (1 + pole ** 2) / (1 + ((Math.PI / 2) * frames) ** 2);
    const zero = (1 - pole - Math.sqrt(2 * wantedPower - (1 - pole) ** 2)) / 2;
    this.poleQ15 = Math.round(32_768 * pole);
    this.zeroQ15 = Math.round(32_768 * zero);
  }

  /** In place. The gain reaches `gain` with the last sample. */
  process(samples: Int16Array, count: number, gain: number): void {
    const { state, meanShift, poleQ15, zeroQ15, gainQ16 } = this;
    const step = Math.trunc((Math.min(gain, MAX_GAIN) * 65_536 - gainQ16) / count);
    this.kernel.shape(samples.byteOffset, count, state.byteOffset, meanShift, poleQ15, zeroQ15, gainQ16, step);
    this.gainQ16 += step * count;
  }
}
