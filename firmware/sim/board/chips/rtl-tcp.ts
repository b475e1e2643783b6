import {
  BUFFER_BYTES,
  COMMAND_BYTES,
  GAINS,
  MAGIC,
  nearestGain,
  OPCODE,
  TUNER_MIN_HZ,
} from '../../../../drivers/tuners/rtl-tcp/protocol.js';
import type { RtlTcpOptions } from '../../../../drivers/tuners/rtl-tcp/rtl-tcp.js';
import type { Clock } from '../../../../hal/clock.js';
import type { Air } from '../../air/air.js';
import { Converter, type Response } from '../../air/converter.js';
import { BLOCK_FRAMES } from '../../air/signal-path.js';
import { noiseMicrovolts } from '../../air/station.js';
import { Socket, type Peer } from '../socket.js';

const R820T = 5;
const CRYSTAL_HZ = 28.8e6;
const HF_MAX_HZ = 31e6;
/** Through USB and the tuner's PLL. */
const COMMAND_MS = 20;
/** Odd, so that it splits pairs as TCP may. */
const SEGMENT_BYTES = 65_483;
/** In steps of a 16-bit sample, of which the dongle sends the top byte. */
const STEPS_PER_MICROVOLT = { lowestGain: 6.8, directSampling: 26 };
const AUTOMATIC_GAIN_RMS = 12_000;

type Wiring = Pick<RtlTcpOptions, 'hf' | 'upconverterHz' | 'crystalPpm'>;

const isValidRate = (hz: number): boolean => (hz > 225e3 && hz <= 300e3) || (hz > 900e3 && hz <= 3.2e6);

/** An `rtl_tcp` server with an R820T dongle, as it appears on the wire. */
export class RtlTcpModel implements Peer {
  readonly socket = new Socket(this);
  /** The last value of each command that has taken effect. */
  private readonly values = new Map<number, number>();
  private readonly converters = new Map<number, Converter>();
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private readonly full = new Uint8Array(BUFFER_BYTES);
  private buffered = 0;
  private unsent: Uint8Array | undefined;
  private partialCommand: number[] = [];
  private nextSeconds = 0;

  constructor(
    private readonly clock: Clock,
    private readonly air: Air,
    private readonly seed: number,
    private readonly wiring: Wiring,
  ) {}

  connected(): void {
    this.values.clear();
    this.partialCommand = [];
    this.buffered = 0;
    this.nextSeconds = this.clock.nowMs() / 1000;
    this.unsent = Uint8Array.of(...Buffer.from(MAGIC), 0, 0, 0, R820T, 0, 0, 0, GAINS.length);
  }

  received(bytes: Uint8Array): void {
    this.partialCommand.push(...bytes);
    while (this.partialCommand.length >= COMMAND_BYTES) {
      const command = Buffer.from(this.partialCommand.splice(0, COMMAND_BYTES));
      const [opcode, value] = [command[0], command.readInt32BE(1)];
      if (opcode === OPCODE.sampleRate && !isValidRate(value)) continue;
      this.clock.after(COMMAND_MS, () => {
        this.catchUp();
        this.values.set(opcode, value);
      });
    }
  }

  step(): void {
    this.catchUp();
    const { unsent } = this;
    this.unsent = undefined;
    for (let at = 0; unsent && at < unsent.length; at += SEGMENT_BYTES) {
      this.socket.send(unsent.subarray(at, at + SEGMENT_BYTES));
    }
  }

  private catchUp(): void {
    if (!this.socket.isConnected) return;
    const converter = this.converter();
    const responses = this.responses(converter);
    let due = Math.floor((this.clock.nowMs() / 1000 - this.nextSeconds) * converter.trueRateHz);
    while (due > 0) {
      const frames = Math.min(due, BLOCK_FRAMES, (BUFFER_BYTES - this.buffered) / 2);
      this.buffer.set(converter.renderBytes(this.nextSeconds, frames, responses), this.buffered);
      this.nextSeconds += frames / converter.trueRateHz;
      this.buffered = (this.buffered + 2 * frames) % BUFFER_BYTES;
      due -= frames;
      if (this.buffered === 0) (this.unsent = this.full).set(this.buffer);
    }
  }

  private converter(): Converter {
    const rateHz = this.values.get(OPCODE.sampleRate) ?? 2_048_000;
    const converter = this.converters.get(rateHz) ?? new Converter(this.air, rateHz, this.seed);
    this.converters.set(rateHz, converter);
    // One crystal makes both the oscillator and the sample clock.
    const correctionPpm = this.values.get(OPCODE.correctionPpm) ?? 0;
    converter.clockPpm = this.wiring.crystalPpm + this.air.clocks.oscillatorPpm - correctionPpm;
    return converter;
  }

  private responses(converter: Converter): Response[] {
    const { hf, upconverterHz } = this.wiring;
    const tunedHz = (this.values.get(OPCODE.frequency) ?? 100e6) * (1 + converter.clockPpm / 1e6);
    const input = this.values.get(OPCODE.directSampling) ?? 0;
    if (input !== 0) {
      if (hf !== (input === 1 ? 'direct-i' : 'direct-q')) return [];
      const gainAt = (): number => STEPS_PER_MICROVOLT.directSampling;
      return [
        { centreHz: tunedHz, gainAt },
        { centreHz: CRYSTAL_HZ - tunedHz, gainAt, mirrored: true },
      ];
    }
    if (tunedHz < TUNER_MIN_HZ && hf !== 'built-in') return [];
    const isUpconverted = hf === 'upconverter' && tunedHz > upconverterHz && tunedHz < upconverterHz + HF_MAX_HZ;
    const centreHz = isUpconverted ? tunedHz - upconverterHz : tunedHz;
    const gain = this.tunerGain(converter, centreHz);
    return [{ centreHz, gainAt: () => gain }];
  }

  private tunerGain(converter: Converter, centreHz: number): number {
    const gainFor = (tenthsDb: number): number => STEPS_PER_MICROVOLT.lowestGain * 10 ** (nearestGain(tenthsDb) / 200);
    if (this.values.get(OPCODE.manualGain)) return gainFor(this.values.get(OPCODE.gain) ?? 0);
    const levels = converter.stationsAround(centreHz).map((station) => station.microvoltsAt(this.nextSeconds));
    const microvolts = Math.hypot(noiseMicrovolts(centreHz, converter.rateHz), ...levels);
    return gainFor(200 * Math.log10(AUTOMATIC_GAIN_RMS / microvolts / STEPS_PER_MICROVOLT.lowestGain));
  }
}
