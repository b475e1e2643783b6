import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import type { ByteStream, TcpAddress } from '../../../hal/stream.js';
import { FaultLog, KeptLink } from '../../recovery.js';
import { createTunerRing, overrunLogger } from '../tuner-ring.js';
import type { Band, Tuner, Tuning } from '../tuner.js';
import { GainControl } from './gain-control.js';
import { BUFFER_BYTES, encodeCommand, OPCODE, TUNER_MIN_HZ } from './protocol.js';
import { SampleStream } from './sample-stream.js';

/** How a dongle reaches below its tuner chip. With `built-in`, the server's library does it, as for the Blog V4. */
type HfPath = 'none' | 'direct-i' | 'direct-q' | 'upconverter' | 'built-in';

export interface RtlTcpOptions extends TcpAddress {
  name: string;
  bands: Band[];
  hf: HfPath;
  upconverterHz: number;
  /** In dB; or `auto` for our own control, or `tuner` for the dongle's. */
  gain: number | 'auto' | 'tuner';
  crystalPpm: number;
  biasTee: boolean;
  /** From sending a command until the dongle has obeyed it, with the network's delay both ways. */
  settleMs: number;
}

/** Lower rates exist, but the server would take half a second to fill each buffer. */
const RATES_HZ = [1_024_000, 2_048_000];
/** The part of the sample rate that the dongle's filters leave flat and free of aliases. */
const USABLE = 0.8;
/** Keeps a channel's edge away from DC and the noise around it. */
const DC_GUARD_HZ = 10_000;
const RING_FRAMES = 2 ** 20;
const HF_MAX_HZ = 30e6;
const DIRECT_SAMPLING: Partial<Record<HfPath, number>> = { 'direct-i': 1, 'direct-q': 2 };

interface Setting {
  centreHz: number;
  rateHz: number;
  /** Added to a frequency on its way to the dongle. */
  shiftHz: number;
  directSampling: number;
}

/** Counts off the samples that were made before a command took effect. The server does not mark the place. */
class Staleness {
  private untilMs = 0;
  private bytes = 0;

  start(untilMs: number): void {
    this.untilMs = Math.max(this.untilMs, untilMs);
    this.bytes = BUFFER_BYTES;
  }

  /** How many of `length` bytes that arrive now are stale: all until the deadline, and then one more buffer. */
  count(nowMs: number, length: number): number {
    if (nowMs < this.untilMs) return length;
    const stale = Math.min(this.bytes, length);
    this.bytes -= stale;
    return stale;
  }
}

/** An RTL-SDR dongle behind an `rtl_tcp` server. */
export class RtlTcpTuner implements Tuner {
  readonly name: string;
  readonly bands: readonly Band[];
  readonly maxBandwidthHz = USABLE * Math.max(...RATES_HZ);
  readonly settleMs: number;
  readonly ring = createTunerRing(RING_FRAMES);
  private readonly server: KeptLink<ByteStream>;
  private readonly gainControl = new GainControl();
  private readonly oldTuning = new Staleness();
  private readonly oldGain = new Staleness();
  /** What this connection was last told, by opcode. */
  private readonly sent = new Map<number, number>();
  private readonly logOverruns: () => void;
  private setting: Setting | undefined;

  constructor(
    private readonly hardware: Hardware,
    log: Log,
    private readonly options: RtlTcpOptions,
  ) {
    this.name = options.name;
    this.bands = options.bands;
    this.settleMs = options.settleMs;
    this.logOverruns = overrunLogger(this.ring, options.name, log);
    this.server = new KeptLink(hardware.clock, new FaultLog(options.name, log), {
      connect: (lost) => this.connect(lost),
      silence: { ms: 2000, reason: `no samples from ${this.place}: check its dongle, and that it has no other client` },
    });
  }

  rateFor(bandwidthHz: number): number {
    return RATES_HZ.find((rateHz) => bandwidthHz <= (USABLE * rateHz) / 2) ?? Math.max(...RATES_HZ);
  }

  open(): Promise<void> {
    return this.server.open();
  }

  async tune(hz: number, bandwidthHz: number): Promise<Tuning> {
    const setting = (this.setting = this.settingFor(hz, bandwidthHz));
    const offsetHz = hz - setting.centreHz;
    this.ring.mark({ kind: 'tuned', offsetHz });
    if (this.server.current) this.instruct(this.server.current);
    return { rateHz: setting.rateHz, offsetHz };
  }

  close(): Promise<void> {
    this.setting = undefined;
    return this.server.close();
  }

  private get place(): string {
    return `rtl_tcp at ${this.options.host}:${this.options.port}`;
  }

  /** A narrow channel lies beside DC. If the present samples hold it well, the dongle need not move at all. */
  private settingFor(hz: number, bandwidthHz: number): Setting {
    const { hf, upconverterHz } = this.options;
    const rateHz = this.rateFor(bandwidthHz);
    const nearestHz = bandwidthHz / 2 + DC_GUARD_HZ;
    const farthestHz = Math.floor((USABLE * rateHz - bandwidthHz) / 2);
    if (this.setting?.rateHz === rateHz) {
      const distanceHz = Math.abs(hz - this.setting.centreHz);
      if (distanceHz >= nearestHz && distanceHz <= farthestHz) return this.setting;
    }
    // Above the channel, since scans go upwards.
    const centreHz = Math.round(hz) + (2 * farthestHz >= bandwidthHz ? farthestHz : 0);
    const shiftHz = hf === 'upconverter' && hz <= HF_MAX_HZ ? upconverterHz : 0;
    return { centreHz, rateHz, shiftHz, directSampling: hz < TUNER_MIN_HZ ? (DIRECT_SAMPLING[hf] ?? 0) : 0 };
  }

  private async connect(lost: (reason: Error) => void): Promise<ByteStream> {
    const stream = new SampleStream(this.ring);
    const cure = 'start it, or correct "host" and "port"';
    const data = (bytes: Uint8Array): void => {
      const samples = stream.afterGreeting(bytes);
      if (!samples) lost(new Error(`what answers is not ${this.place}: correct "host" and "port"`));
      else if (samples.length > 0) this.receive(stream, samples);
    };
    const gone = ({ message }: Error): void => lost(new Error(`lost ${this.place} (${message}): ${cure}`));
    const link = await this.hardware.connect(this.options, { data, lost: gone }).catch(({ message }: Error) => {
      throw new Error(`cannot reach ${this.place} (${message}): ${cure}`);
    });
    if (this.setting) this.ring.mark({ kind: 'gap', frames: 0 });
    this.sent.clear();
    this.instruct(link);
    return link;
  }

  /** Brings the dongle to the present setting. */
  private instruct(link: ByteStream): void {
    if (!this.setting) return;
    const { centreHz, rateHz, shiftHz, directSampling } = this.setting;
    const { hf, gain, crystalPpm, biasTee } = this.options;
    // A change of input starts the tuner chip afresh, so it comes first and everything else is said again.
    if (DIRECT_SAMPLING[hf] && this.sent.get(OPCODE.directSampling) !== directSampling) {
      this.sent.clear();
      this.send(link, OPCODE.directSampling, directSampling);
    }
    this.send(link, OPCODE.correctionPpm, Math.round(crystalPpm));
    this.send(link, OPCODE.biasTee, Number(biasTee));
    this.send(link, OPCODE.digitalAgc, 0);
    this.send(link, OPCODE.manualGain, Number(gain !== 'tuner'));
    if (gain !== 'tuner') this.send(link, OPCODE.gain, gain === 'auto' ? this.gainControl.tenthsDb : 10 * gain);
    // Each of these makes the tuner chip's PLL lock again, one after the other.
    const moves = [this.send(link, OPCODE.sampleRate, rateHz), this.send(link, OPCODE.frequency, centreHz + shiftHz)];
    if (moves.includes(true)) this.distrust(this.oldTuning, moves.filter(Boolean).length);
  }

  /** False if the dongle has that value already. */
  private send(link: ByteStream, opcode: number, value: number): boolean {
    if (this.sent.get(opcode) === value) return false;
    this.sent.set(opcode, value);
    link.write(encodeCommand(opcode, Math.round(value)));
    return true;
  }

  private distrust(staleness: Staleness, commands = 1): void {
    staleness.start(this.hardware.clock.nowMs() + commands * this.settleMs);
    this.gainControl.restart();
  }

  private receive(stream: SampleStream, bytes: Uint8Array): void {
    const link = this.server.current;
    const nowMs = this.hardware.clock.nowMs();
    const stale = this.setting && link ? this.oldTuning.count(nowMs, bytes.length) : bytes.length;
    this.server.heard();
    stream.take(bytes, stale);
    this.logOverruns();

    // Direct sampling bypasses the tuner chip and its gain.
    if (!link || this.options.gain !== 'auto' || this.setting?.directSampling !== 0) return;
    if (!this.gainControl.observe(bytes.subarray(Math.max(stale, this.oldGain.count(nowMs, bytes.length))))) return;
    this.send(link, OPCODE.gain, this.gainControl.tenthsDb);
    this.distrust(this.oldGain);
  }
}
