import { Arena } from '../../dsp/arena.js';
import { allocatePlanes, type Planes } from '../../dsp/planes.js';
import { Random } from '../random.js';
import type { Air } from './air.js';
import { BLOCK_FRAMES, SignalPath } from './signal-path.js';
import { noiseMicrovolts, SIGNAL_RMS, type Station } from './station.js';

export interface SamplesKernel {
  addScaled(re: number, im: number, pairs: number, count: number, factor: number, shift: number): void;
  toBytes(pairs: number, bytes: number, count: number): void;
}

/** A part of the spectrum that a front end brings down to zero frequency, on purpose or not. */
export interface Response {
  centreHz: number;
  /** Steps of a 16-bit sample for each microvolt at the antenna. */
  gainAt(hz: number): number;
  mirrored?: boolean;
}

const NOISE_TABLE_SIZE = 2 ** 17;
/** A station this far under the noise is not worth rendering. */
const FAINTEST_SNR_DB = -25;

/** Samples the air at one rate. Only the stations whose centres fall within that rate cost anything. */
export class Converter {
  /** How much faster than `rateHz` it really runs. */
  clockPpm = 0;
  private readonly arena = new Arena();
  private readonly kernel = this.arena.load<SamplesKernel>(new URL('./kernels/samples.wasm', import.meta.url));
  private readonly noise = this.arena.int16(NOISE_TABLE_SIZE + BLOCK_FRAMES);
  private readonly planes: Planes = allocatePlanes(this.arena, BLOCK_FRAMES);
  private readonly pairs = this.arena.int16(2 * BLOCK_FRAMES);
  private readonly bytes = this.arena.uint8(2 * BLOCK_FRAMES);
  private readonly paths = new Map<Station, SignalPath>();
  private readonly random: Random;

  constructor(
    private readonly air: Air,
    readonly rateHz: number,
    seed: number,
  ) {
    this.random = new Random(seed);
    for (let i = 0; i < this.noise.length; i++)
      this.noise[i] = Math.round(SIGNAL_RMS * Math.SQRT1_2 * this.random.gaussian());
  }

  get trueRateHz(): number {
    return this.rateHz * (1 + this.clockPpm / 1e6);
  }

  /** The stations that land among the samples when `centreHz` is brought to zero. */
  stationsAround(centreHz: number): Station[] {
    return this.air.stations.filter(({ hz }) => Math.abs(hz - centreHz) < this.rateHz / 2);
  }

  /** Up to `BLOCK_FRAMES` of I/Q, valid until the next call. The first response sets the noise. */
  render(startSeconds: number, frames: number, responses: readonly Response[]): Int16Array {
    this.pairs.fill(0, 0, 2 * frames);
    if (responses.length > 0) this.addNoise(frames, responses[0]);
    for (const response of responses) {
      for (const station of this.stationsAround(response.centreHz))
        this.addStation(station, startSeconds, frames, response);
    }
    return this.pairs.subarray(0, 2 * frames);
  }

  /** The same, from a converter of eight bits. */
  renderBytes(startSeconds: number, frames: number, responses: readonly Response[]): Uint8Array {
    this.kernel.toBytes(this.render(startSeconds, frames, responses).byteOffset, this.bytes.byteOffset, frames);
    return this.bytes.subarray(0, 2 * frames);
  }

  private addNoise(frames: number, { centreHz, gainAt }: Response): void {
    const somewhere = (): number => this.noise.byteOffset + 2 * this.random.integer(NOISE_TABLE_SIZE);
    this.add(somewhere(), somewhere(), frames, noiseMicrovolts(centreHz, this.rateHz) * gainAt(centreHz));
  }

  private addStation(
    station: Station,
    seconds: number,
    frames: number,
    { centreHz, gainAt, mirrored }: Response,
  ): void {
    if (station.snrDbAt(seconds) < FAINTEST_SNR_DB) return;
    const path = this.paths.get(station) ?? new SignalPath(this.arena, station, this.rateHz);
    this.paths.set(station, path);
    path.render(seconds, this.clockPpm, station.hz - centreHz, frames, this.planes);
    const [re, im] = mirrored ? [this.planes.im, this.planes.re] : [this.planes.re, this.planes.im];
    this.add(re.byteOffset, im.byteOffset, frames, station.microvoltsAt(seconds) * gainAt(station.hz));
  }

  /** Brings planes of `SIGNAL_RMS` to `rms`. */
  private add(re: number, im: number, frames: number, rms: number): void {
    const gain = Math.min(rms / SIGNAL_RMS, 2 ** 14);
    const shift = Math.min(30, 14 - Math.ceil(Math.log2(gain)));
    this.kernel.addScaled(re, im, this.pairs.byteOffset, frames, Math.round(gain * 2 ** shift), shift);
  }
}
