import { AMSS_BIT_RATE_HZ, AMSS_DEVIATION_TURNS } from '../../bearers/am/amss-blocks.js';
import { AM_BANDWIDTH_HZ } from '../../dsp/analogue/am-demodulator.js';
import { biphaseWave } from '../data/biphase.js';
import { bandLimited } from '../programmes/band-limit.js';
import { PROGRAMME_RATE_HZ } from '../programmes/instruments.js';
import { openProgramme } from '../programmes/programme.js';
import type { Programme, Transmitter } from '../transmitter.js';
import { AmssEncoder } from './amss-encoder.js';
import type { AmDescription } from './description.js';

const DECIMATION = 3;
/** Stations drive their transmitters hard, and clip the peaks short of cutting off the carrier. */
const DRIVE = 1.8;
const MAX_DEPTH = 0.95;

/** Double sideband, with or without AMSS. It is the carrier that has unit power. */
export class AmTransmitter implements Transmitter {
  readonly rateHz = PROGRAMME_RATE_HZ / DECIMATION;
  readonly bandwidthHz = AM_BANDWIDTH_HZ;
  private readonly audio: Programme;
  private readonly amss?: AmssEncoder;

  /** `startUtcMs` is the time at frame 0, and `folder` is where a programme's file is. */
  constructor(description: AmDescription, { startUtcMs, folder }: { startUtcMs?: number; folder?: string } = {}) {
    const programme = openProgramme(description.programme, folder);
    this.audio = bandLimited(programme, { cutoffHz: 4000, reach: 96, decimation: DECIMATION });
    if (description.amss) this.amss = new AmssEncoder(description.amss, startUtcMs);
  }

  render(startFrame: number, iq: Float32Array): void {
    const { amss } = this;
    const framesPerBit = this.rateHz / AMSS_BIT_RATE_HZ;
    const keying = new Float32Array(iq.length / 2);
    if (amss) biphaseWave((index) => amss.bit(index), startFrame / framesPerBit, framesPerBit, keying);
    this.audio.read(startFrame, iq);
    for (let i = 0; i < keying.length; i++) {
      const envelope = 1 + Math.max(-MAX_DEPTH, Math.min(MAX_DEPTH, (DRIVE * (iq[2 * i] + iq[2 * i + 1])) / 2));
      const radians = 2 * Math.PI * AMSS_DEVIATION_TURNS * keying[i];
      iq[2 * i] = envelope * Math.cos(radians);
      iq[2 * i + 1] = envelope * Math.sin(radians);
    }
  }
}
