import type { PcmCapture } from '../../../hal/capture.js';
import { every, type Cancel } from '../../../hal/clock.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { I2cAddress } from '../../../hal/i2c.js';
import type { Log } from '../../../hal/log.js';
import type { SampleRing } from '../../../hal/ring.js';
import { Turns } from '../../../hal/turns.js';
import { FaultLog, KeptLink } from '../../recovery.js';
import { createTunerRing, overrunLogger } from '../tuner-ring.js';
import type { Band, Tuner, Tuning } from '../tuner.js';
import { BandFilters, type BandFilter } from './band-filters.js';
import { QUADRATURES } from './registers.js';
import { RingWriter } from './ring-writer.js';
import { Si5351, type Si5351Options } from './si5351.js';

export interface SamplingDetectorOptions extends Si5351Options, I2cAddress {
  name: string;
  bands: Band[];
  filters: BandFilter[];
  /** The ALSA device of the converter. */
  device: string;
  rateHz: number;
  /** How far below the channel the oscillator runs, which keeps the channel clear of DC and hum. */
  loOffsetHz: number;
  /** For a board whose wiring mirrors the spectrum. */
  swapIq: boolean;
  settleMs: number;
}

interface Aim {
  hz: number;
  offsetHz: number;
  bandwidthHz: number;
}

const RING_SECONDS = 2;
const PERIOD_FRAMES = 512;
const CHECK_MS = 500;
/** The part of the sample rate that the converter's filter leaves flat. */
const USABLE = 0.92;

/** An HF tuner: band filters, a sampling detector clocked by an Si5351, and a stereo converter that takes I and Q. */
export class SamplingDetectorTuner implements Tuner {
  readonly name: string;
  readonly bands: readonly Band[];
  readonly maxBandwidthHz: number;
  readonly settleMs: number;
  readonly ring: SampleRing;
  private readonly oscillator: Si5351;
  private readonly filters: BandFilters;
  private readonly writer: RingWriter;
  private readonly capture: KeptLink<PcmCapture>;
  private readonly faults: FaultLog;
  private readonly logOverruns: () => void;
  private readonly turns = new Turns();
  /** Where the tuner should be. It is there unless the writer is paused. */
  private wanted: Aim | undefined;
  private stopChecks: Cancel | undefined;

  constructor(
    private readonly hardware: Hardware,
    log: Log,
    private readonly options: SamplingDetectorOptions,
  ) {
    const { name, rateHz, device } = options;
    this.name = name;
    this.bands = options.bands;
    this.settleMs = options.settleMs;
    this.maxBandwidthHz = USABLE * rateHz;
    this.ring = createTunerRing(RING_SECONDS * rateHz);
    this.oscillator = new Si5351(hardware.i2c('Si5351', options), options);
    this.filters = new BandFilters(hardware.gpio, options.filters);
    this.writer = new RingWriter(this.ring, PERIOD_FRAMES, options.swapIq);
    this.logOverruns = overrunLogger(this.ring, name, log);
    this.faults = new FaultLog(name, log);
    this.capture = new KeptLink(hardware.clock, new FaultLog(name, log), {
      connect: (lost) => this.startCapture(lost),
      silence: { ms: 1000, reason: `no samples from ${device}: check the converter's clocks and its I2S wiring` },
    });
  }

  rateFor(): number {
    return this.options.rateHz;
  }

  async open(): Promise<void> {
    await this.capture.open();
    this.stopChecks ??= every(this.hardware.clock, CHECK_MS, () => void this.turns.take(() => this.check()));
  }

  async tune(hz: number, bandwidthHz: number): Promise<Tuning> {
    const { offsetHz } = this.aim(hz, bandwidthHz);
    this.writer.pause();
    this.ring.mark({ kind: 'tuned', offsetHz });
    await this.move();
    return { rateHz: this.options.rateHz, offsetHz };
  }

  async hop(hz: number, kind: 'probe' | 'back' | 'handover'): Promise<void> {
    if (!this.wanted) return;
    const { offsetHz } = this.aim(hz, this.wanted.bandwidthHz);
    this.writer.markLater(kind === 'back' ? { kind } : { kind, offsetHz }, this.lagFrames);
    await this.move();
  }

  async close(): Promise<void> {
    this.stopChecks?.();
    this.stopChecks = this.wanted = undefined;
    this.writer.pause();
    const stop = async (): Promise<void> => {
      this.filters.close();
      await this.oscillator.stop();
    };
    // A chip that does not answer cannot be stopped, and has been reported already.
    this.turns.take(stop).catch(() => undefined);
    await this.capture.close();
  }

  private get lagFrames(): number {
    return this.capture.current?.lagFrames ?? 0;
  }

  /** The offset shrinks for a wide channel, and changes sides where the oscillator cannot go low enough. */
  private aim(hz: number, bandwidthHz: number): Aim {
    const { loOffsetHz, quadrature } = this.options;
    const distanceHz = Math.min(loOffsetHz, Math.max(0, Math.floor((this.maxBandwidthHz - bandwidthHz) / 2)));
    const offsetHz = hz - distanceHz < QUADRATURES[quadrature].minLoHz ? -distanceHz : distanceHz;
    return (this.wanted = { hz, offsetHz, bandwidthHz });
  }

  /** Goes to the wanted frequency, unless another is wanted by the time the bus is ours. */
  private move(): Promise<void> {
    const { wanted } = this;
    return this.turns.take(async () => (wanted === this.wanted ? this.program() : undefined));
  }

  private async program(): Promise<void> {
    const { wanted, writer } = this;
    if (!wanted) return;
    try {
      await this.filters.select(wanted.hz);
      await this.oscillator.setFrequency(wanted.hz - wanted.offsetHz);
      if (wanted !== this.wanted) return;
      if (writer.isPaused) writer.resume(this.lagFrames + (this.settleMs * this.options.rateHz) / 1000);
      this.faults.recovered();
    } catch (error) {
      this.interrupt(error);
    }
  }

  /** A failed look at the chip does not stop the samples: the oscillator runs on without the bus. */
  private async check(): Promise<void> {
    if (!this.wanted) return;
    if (!this.writer.isPaused) {
      try {
        if (await this.oscillator.isSetUp()) return this.faults.recovered();
      } catch (error) {
        return this.faults.failed(error);
      }
      this.interrupt(new Error('the Si5351 has lost its settings: check its supply'));
    }
    await this.program();
  }

  private interrupt(error: unknown): void {
    this.faults.failed(error);
    if (!this.writer.isPaused) this.ring.mark({ kind: 'gap', frames: 0 });
    this.writer.pause();
  }

  private async startCapture(lost: (reason: Error) => void): Promise<PcmCapture> {
    const { device, rateHz } = this.options;
    const { ring, writer } = this;
    const capture = await this.hardware.capture(
      { device, rateHz, periodFrames: PERIOD_FRAMES },
      {
        room: () => writer.room(),
        filled: () => {
          this.capture.heard();
          writer.filled();
          this.logOverruns();
        },
        overrun: () => ring.overrun(0),
        lost,
      },
    );
    if (!writer.isPaused) ring.mark({ kind: 'gap', frames: 0 });
    return capture;
  }
}
