import type { Hardware } from '../../../hal/hardware.js';
import type { I2cAddress } from '../../../hal/i2c.js';
import type { Log } from '../../../hal/log.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import { Turns } from '../../../hal/turns.js';
import { FaultLog, KeptLink } from '../../recovery.js';
import { type Band, covers } from '../bands.js';
import { type Station, Tef668xChip } from './chip.js';
import type { Patch } from './patch.js';
import { type Detectors, type Mode, type RdsBlocks, TUNING_RANGES } from './protocol.js';

export interface Tef668xWiring extends I2cAddress {
  /** The sound card that takes its I2S output. */
  device: string;
  crystalHz: number;
}

export interface Tef668xOptions extends Tef668xWiring {
  name: string;
  bands: readonly Band[];
  patch: Patch;
}

/** Hears only of the station that was last asked for. */
interface Tef668xListener {
  /** Stereo at the output rate, valid only during the call. */
  sound(samples: Int16Array): void;
  detectors(detectors: Detectors): void;
  group(blocks: RdsBlocks): void;
}

interface Session {
  lost(reason: Error): void;
  close(): Promise<void>;
}

const PERIOD_FRAMES = 480;
/** The chip is asked for its readings after every so many periods of sound. */
const POLL_PERIODS = 2;
const RDS_QUEUE_GROUPS = 22;
const SILENCE_MS = 500;

/** A tuner that demodulates by itself. It logs its faults, and after each it starts the chip again and retunes. */
export class Tef668x {
  /** Of sound, since it was built. */
  frames = 0;
  /** Known once it has started. */
  model?: string;
  private readonly chip: Tef668xChip;
  private readonly link: KeptLink<Session>;
  private readonly turns = new Turns();
  private wanted?: Station;
  /** The station that the chip was last told, and the one that it has settled on. */
  private told?: Station;
  private settled?: Station;
  private polling = false;

  constructor(
    private readonly hardware: Hardware,
    log: Log,
    private readonly options: Tef668xOptions,
    private readonly listener: Tef668xListener,
  ) {
    this.chip = new Tef668xChip(hardware.i2c('TEF668x', options), hardware.clock);
    this.link = new KeptLink(hardware.clock, new FaultLog(options.name, log), {
      connect: (lost) => this.turns.take(() => this.connect(lost)),
      silence: {
        ms: SILENCE_MS,
        reason: `no sound from the TEF668x on "${options.device}": check its supply and I2S wiring`,
      },
    });
  }

  reaches(mode: Mode, hz: number): boolean {
    return [TUNING_RANGES[mode], this.options.bands].every((bands) => bands.some((band) => covers(band, hz)));
  }

  /** Starts the chip if need be. Returns once the chip has been told, or has failed. */
  async tune(station: Station): Promise<void> {
    this.wanted = station;
    await this.link.open();
    await this.exchange(() => this.tell());
  }

  setDeemphasis(us: number): void {
    if (!this.wanted || this.wanted.deemphasisUs === us) return;
    this.wanted.deemphasisUs = us;
    void this.exchange(() => this.chip.setDeemphasis(us));
  }

  /** The chip keeps its patch, so the next `tune` is quick. */
  async close(): Promise<void> {
    const wasUp = this.link.current !== undefined;
    this.wanted = undefined;
    await this.link.close();
    // A chip that cannot be reached is no reason to fail the shutdown.
    if (wasUp) await this.turns.take(() => this.chip.standBy()).catch(() => undefined);
  }

  /** The first start always loads the patch, since another program may have set the chip up differently. */
  private async connect(lost: (reason: Error) => void): Promise<Session> {
    const { chip, options } = this;
    this.told = this.settled = undefined;
    if (this.model === undefined || !(await chip.isActive())) {
      this.model = undefined;
      await chip.boot(options.patch, options.crystalHz);
      this.model = await chip.identify();
    }
    await this.tell();
    const period = new Int16Array(2 * PERIOD_FRAMES);
    const capture = await this.hardware.capture(
      { device: options.device, rateHz: OUTPUT_RATE_HZ, periodFrames: PERIOD_FRAMES },
      { room: () => period, filled: () => this.captured(period), overrun: () => undefined, lost },
    );
    return { lost, close: () => capture.close() };
  }

  private async tell(): Promise<void> {
    const { wanted } = this;
    if (!wanted || wanted === this.told) return;
    await this.chip.tune(wanted);
    this.told = wanted;
  }

  private captured(period: Int16Array): void {
    this.frames += PERIOD_FRAMES;
    const playing = this.wanted !== undefined && this.settled === this.wanted;
    if (playing) this.listener.sound(period);
    if (this.polling || (playing && (this.frames / PERIOD_FRAMES) % POLL_PERIODS !== 0)) return;
    this.polling = true;
    void this.exchange(() => this.poll()).then(() => (this.polling = false));
  }

  private async poll(): Promise<void> {
    await this.tell();
    const station = this.told;
    if (!station) return;
    const detectors = await this.chip.detectors(station.mode);
    this.link.heard();
    if (!detectors || station !== this.wanted) return;
    this.settled = station;
    this.listener.detectors(detectors);
    for (let count = 0; station.mode === 'fm' && count < RDS_QUEUE_GROUPS; count++) {
      const group = await this.chip.nextGroup();
      if (!group || station !== this.wanted) return;
      this.listener.group(group);
    }
  }

  /** Does nothing while the chip is down. A failure takes it down. */
  private async exchange(work: () => Promise<void>): Promise<void> {
    const session = this.link.current;
    if (session)
      await this.turns.take(async () => (session === this.link.current ? work() : undefined)).catch(session.lost);
  }
}
