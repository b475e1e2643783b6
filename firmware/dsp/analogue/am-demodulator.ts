import type { Arena } from '../arena.js';
import { allocatePlanes, type Planes } from '../planes.js';
import { BlockFilter } from './blocks.js';
import { Discriminator } from './discriminator.js';
import { FrontEnd } from './front-end.js';
import { ANGLE_TURN, type AnglesKernel, loadAngles, loadWaves, type WavesKernel } from './kernel-types.js';
import { Average, Moments, toDb } from './measures.js';
import { Periodogram, WINDOW_BINS } from './periodogram.js';
import { ToneControl } from './tone-control.js';

export const AM_RATE_HZ = 12_000;
/** 21 ms. */
export const AM_FRAMES = 256;
/** The width of a channel, inside which noise is measured. */
export const AM_BANDWIDTH_HZ = 9000;

/** A neighbour's carrier is in the stop band on every raster: 5, 9 and 10 kHz. */
const CHANNEL = { rateHz: AM_RATE_HZ, passHz: 4300, stopHz: 4950, blockFrames: AM_FRAMES };
/** A Hann window that passes about ±150 Hz, and so follows a carrier whose phase bears AMSS. */
const CARRIER_DELAY = 32;
const CARRIER_TAPS = Array.from(
  { length: 2 * CARRIER_DELAY + 1 },
  (_, tap) => Math.sin((Math.PI * tap) / (2 * CARRIER_DELAY)) ** 2 / CARRIER_DELAY,
);
const BIN_HZ = AM_RATE_HZ / AM_FRAMES;
/** Less than half of the finest raster. */
const MAX_ERROR_HZ = 2000;
/** Of the channel's power. Full modulation leaves a carrier two thirds, and noise or DRM seem to have a twentieth. */
const LEAST_CARRIER_SHARE = 0.3;
/** A real signal is symmetrical about zero, so any DC in it would pass for a carrier with sidebands. */
const LEAST_REAL_CARRIER_HZ = 3000;
const MEMORY_BLOCKS = 8;
/** What full modulation gives. Stations compress so hard that this is as loud as other systems. */
const FULL_OUTPUT = 18_000;
const EMPTY_CHANNEL_LOUDNESS = 0.15;
const LOWEST_SOUND_HZ = 30;

/** Synchronous detection, from I/Q to mono sound at 12 kHz that keeps the input's timeline. */
export class AmDemodulator {
  /** Its frequencies hold the carrier's phase modulation, for the block that was last delivered. */
  readonly carrier: Discriminator;
  private readonly frontEnd: FrontEnd;
  private readonly carrierFilter: BlockFilter;
  private readonly spectrum: Periodogram;
  private readonly moments: Moments;
  private readonly tone: ToneControl;
  private readonly detected: Planes;
  private readonly sidebands: Planes;
  private readonly trigonometry: AnglesKernel;
  private readonly waves: WavesKernel;
  private readonly carrierShare = new Average(MEMORY_BLOCKS);
  /** The powers beside the carrier, as shares of the whole: in phase with it, and at right angles. */
  private readonly inPhase = new Average(MEMORY_BLOCKS);
  private readonly quadrature = new Average(MEMORY_BLOCKS);
  private readonly centring = new Average(3 * MEMORY_BLOCKS);
  private tunedHz = 0;
  private level = 0;
  private framesToSkip = CARRIER_DELAY;

  /** `sink` is called every 21 ms. Its sound is soon reused. */
  constructor(
    arena: Arena,
    rateHz: number,
    private readonly sink: (sound: Int16Array) => void,
  ) {
    this.trigonometry = loadAngles(arena);
    this.waves = loadWaves(arena);
    this.frontEnd = new FrontEnd(arena, rateHz, CHANNEL, (block) => this.demodulate(block));
    this.carrierFilter = new BlockFilter(arena, AM_FRAMES, CARRIER_TAPS);
    this.carrier = new Discriminator(arena, AM_FRAMES);
    this.spectrum = new Periodogram(arena, AM_FRAMES);
    this.moments = new Moments(arena);
    this.tone = new ToneControl(arena, AM_RATE_HZ, LOWEST_SOUND_HZ);
    this.detected = allocatePlanes(arena, AM_FRAMES);
    this.sidebands = allocatePlanes(arena, AM_FRAMES);
  }

  /** Where the carrier is, from the centre of the input. */
  get offsetHz(): number {
    return this.frontEnd.offsetHz;
  }

  get hasCarrier(): boolean {
    const mirrored = this.frontEnd.real && Math.abs(this.offsetHz) < LEAST_REAL_CARRIER_HZ;
    return this.carrierShare.value > LEAST_CARRIER_SHARE && !mirrored;
  }

  /** The rms depth of modulation. Only amplitude modulation puts more power in phase with a carrier than across it. */
  get depth(): number {
    const { inPhase, quadrature, carrierShare } = this;
    const beyondChance = 1.3 + 1.2 / Math.sqrt(inPhase.count);
    if (!this.hasCarrier || !(inPhase.value > beyondChance * quadrature.value)) return 0;
    return Math.sqrt((inPhase.value - quadrature.value) / carrierShare.value);
  }

  /** Carrier over noise. Half the noise is at right angles to the carrier, where there is no programme. */
  get cnrDb(): number {
    return toDb(Math.max(0.1, this.carrierShare.value / Math.max(1e-7, 2 * this.quadrature.value)));
  }

  /** The spectrum of the channel, from −6 to 6 kHz. */
  levelsDb(): number[] {
    this.spectrum.transform(this.carrierFilter.delayed.re, this.carrierFilter.delayed.im);
    return this.spectrum.levelsDb(-AM_FRAMES / 2, AM_FRAMES / 2, AM_FRAMES);
  }

  /** Starts afresh. */
  reset(offsetHz: number): void {
    this.frontEnd.reset();
    this.carrierFilter.reset();
    this.carrier.reset();
    this.framesToSkip = CARRIER_DELAY;
    this.moveTo(offsetHz);
  }

  /** Listens elsewhere in the input, with no break in the timeline. */
  moveTo(offsetHz: number): void {
    this.tunedHz = offsetHz;
    this.jump(offsetHz);
  }

  process(iq: Int16Array): void {
    this.frontEnd.process(iq);
  }

  private jump(offsetHz: number): void {
    this.frontEnd.offsetHz = offsetHz;
    this.level = 0;
    for (const average of [this.carrierShare, this.inPhase, this.quadrature, this.centring]) average.reset();
  }

  private demodulate(block: Planes): void {
    const { carrierFilter, detected, sidebands } = this;
    this.carrier.process(carrierFilter.process(block));
    this.derotate(carrierFilter.delayed, detected);
    this.derotate(carrierFilter.output, sidebands);
    this.waves.subtract(detected.re.byteOffset, sidebands.re.byteOffset, sidebands.re.byteOffset, AM_FRAMES);

    const inPhase = this.moments.of(sidebands.re).variance;
    const quadrature = this.moments.of(detected.im).variance;
    const { mean, variance } = this.moments.of(detected.re);
    const power = Math.max(1, mean ** 2 + variance + quadrature);
    const share = mean ** 2 / power;
    this.carrierShare.add(share);
    // The filters ring as the carrier sets in, which would pass for modulation and for noise.
    if (this.carrierShare.count === 2) this.quadrature.reset();
    if (this.carrierShare.count > 1) this.inPhase.add(inPhase / power);
    this.quadrature.add(quadrature / power);

    this.controlGain(mean, Math.sqrt(power));
    const sound = detected.re.subarray(this.framesToSkip);
    this.framesToSkip = 0;
    if (!this.hasCarrier) this.findCarrier(block, power);
    else if (share > LEAST_CARRIER_SHARE) this.centre();
    this.sink(sound);
  }

  private derotate({ re, im }: Planes, to: Planes): void {
    const angles = this.carrier.angles.byteOffset;
    this.trigonometry.derotate(re.byteOffset, im.byteOffset, angles, to.re.byteOffset, to.im.byteOffset, AM_FRAMES);
  }

  /** The gain follows the whole signal where the carrier alone has faded, or the sidebands would blare. */
  private controlGain(carrier: number, whole: number): void {
    const level = Math.max(carrier, 0.8 * whole);
    if (this.level === 0) {
      this.tone.restart(carrier);
      this.level = level;
    }
    this.level += (level > 1.2 * this.level ? 0.7 : 0.2) * (level - this.level);
    const loudness = this.hasCarrier ? 1 : EMPTY_CHANNEL_LOUDNESS;
    this.tone.process(this.detected.re, AM_FRAMES, (loudness * FULL_OUTPUT) / this.level);
  }

  private findCarrier({ re, im }: Planes, channelPower: number): void {
    const { spectrum } = this;
    spectrum.transform(re, im);
    const lowest = Math.round((this.tunedHz - MAX_ERROR_HZ - this.offsetHz) / BIN_HZ);
    let best = lowest;
    for (let bin = lowest; bin <= lowest + (2 * MAX_ERROR_HZ) / BIN_HZ; bin++) {
      if (spectrum.power(bin) > spectrum.power(best)) best = bin;
    }
    const linePower = (spectrum.power(best - 1) + spectrum.power(best) + spectrum.power(best + 1)) / WINDOW_BINS;
    if (best !== 0 && linePower > LEAST_CARRIER_SHARE * channelPower) this.jump(this.offsetHz + best * BIN_HZ);
  }

  /** Ever more gently, so that the steering stays out of the phase modulation. */
  private centre(): void {
    const errorHz = (this.moments.of(this.carrier.frequencies).mean * AM_RATE_HZ) / ANGLE_TURN;
    this.centring.add(errorHz);
    const wantedHz = this.offsetHz + errorHz / this.centring.count - this.tunedHz;
    this.frontEnd.offsetHz = this.tunedHz + Math.max(-MAX_ERROR_HZ, Math.min(MAX_ERROR_HZ, wantedHz));
  }
}
