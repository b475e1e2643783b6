import type { Arena } from '../arena.js';
import type { Planes } from '../planes.js';
import { Discriminator } from './discriminator.js';
import { FmMeter, HZ_PER_MPX_UNIT, MPX_FRAMES, MPX_RATE_HZ } from './fm-meter.js';
import { FULL_DEVIATION_HZ } from './fm-system.js';
import { FrontEnd } from './front-end.js';
import { type AnglesKernel, loadAngles, PHASE_TURN } from './kernel-types.js';
import { StereoDecoder } from './stereo-decoder.js';

/** The stop band begins where the sidebands of HD Radio do, and those of a neighbour 200 kHz away. */
const CHANNEL = { rateHz: MPX_RATE_HZ, passHz: 85_000, stopHz: 131_000, blockFrames: MPX_FRAMES };
/** Further out, a carrier belongs to the next channel of the 50 kHz raster. */
const MAX_ERROR_HZ = 25_000;
const CENTRING_PER_BLOCK = 0.005;
const CENTRING_FROM_DB = 8;
/** Full scale of recorded MPX is taken as full deviation. */
const RECORDED_MPX_SCALE = FULL_DEVIATION_HZ / HZ_PER_MPX_UNIT / 32_768;

/** From I/Q, or from MPX audio with a silent Q, to stereo sound at 48 kHz that keeps the input's timeline. */
export class FmDemodulator {
  readonly meter: FmMeter;
  readonly stereo: StereoDecoder;
  private readonly frontEnd: FrontEnd;
  private readonly discriminator: Discriminator;
  private readonly kernel: AnglesKernel;
  private tunedHz = 0;

  /** `sink` is called every 4.3 ms, with interleaved sound and the MPX that it came from. Both are soon reused. */
  constructor(
    arena: Arena,
    rateHz: number,
    private readonly sink: (sound: Int16Array, mpx: Int16Array) => void,
  ) {
    this.kernel = loadAngles(arena);
    this.frontEnd = new FrontEnd(arena, rateHz, CHANNEL, (block) => this.demodulate(block));
    this.discriminator = new Discriminator(arena, MPX_FRAMES);
    this.meter = new FmMeter(arena, Math.min(rateHz, CHANNEL.passHz + CHANNEL.stopHz));
    this.stereo = new StereoDecoder(arena);
  }

  /** Whether the input is MPX audio. */
  get recorded(): boolean {
    return this.frontEnd.real && this.tunedHz === 0;
  }

  /** Where the carrier is, from the centre of the input. */
  get offsetHz(): number {
    return this.recorded ? 0 : this.frontEnd.offsetHz + this.meter.offset.value * HZ_PER_MPX_UNIT;
  }

  get onChannel(): boolean {
    return Math.abs(this.offsetHz - this.tunedHz) < MAX_ERROR_HZ;
  }

  /** Starts afresh. */
  reset(offsetHz: number): void {
    this.frontEnd.reset();
    this.discriminator.reset();
    this.stereo.reset();
    this.moveTo(offsetHz);
  }

  /** Listens elsewhere in the input, with no break in the timeline. */
  moveTo(offsetHz: number): void {
    this.frontEnd.offsetHz = this.tunedHz = offsetHz;
    this.meter.reset();
  }

  process(iq: Int16Array): void {
    this.frontEnd.process(iq);
  }

  private demodulate(block: Planes): void {
    const { discriminator, meter, frontEnd, recorded } = this;
    const mpx = discriminator.frequencies;
    if (recorded) {
      const scale = Math.asin(Math.min(1, RECORDED_MPX_SCALE / frontEnd.gain)) / (2 * Math.PI);
      this.kernel.modulate(block.re.byteOffset, mpx.byteOffset, MPX_FRAMES, Math.round(scale * PHASE_TURN), 0);
      meter.measure(mpx);
    } else {
      discriminator.process(block);
      meter.measure(mpx, discriminator.magnitudes);
      const centring = meter.steadinessDb > CENTRING_FROM_DB && this.onChannel;
      if (centring) frontEnd.offsetHz += CENTRING_PER_BLOCK * (this.offsetHz - frontEnd.offsetHz);
    }
    this.sink(this.stereo.process(mpx, meter, !recorded), mpx);
  }
}
