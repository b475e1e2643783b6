import { bandEdges } from '../../audio/aac/bands.js';
import { PROGRAMME_RATE_HZ } from '../programmes/instruments.js';
import type { Programme } from '../transmitter.js';
import { writeDrmFrame } from './drm-frame.js';
import { writeHdcPacket } from './hdc-packet.js';
import { LINES, Mdct } from './mdct.js';
import { writePlainFrame } from './plain-frame.js';
import { Quantiser } from './quantiser.js';

export interface AacSettings {
  /** HDC's 22.05 kHz has frames of 1024 samples, and needs a programme that is at that rate already. */
  rateHz: 12_000 | 16_000 | 22_050 | 24_000 | 32_000 | 48_000;
  channels: 1 | 2;
}

const HDC_FRAME_LENGTH = 1024;
const HIGHEST_HZ = 16_000;
/** The size of a decoder's input buffer (ISO/IEC 14496-3 §4.5.3), less room for the side information. */
const MAX_BITS_PER_CHANNEL = 6000;
/** Roughly what a channel takes besides its bands. */
const HEADER_BITS = 40;
const COARSEST = 255;
/** Only the speed of the search depends on these: where it starts, and how many halvings of the bits it expects of a step. */
const USUAL_COARSENING = 42;
const USUAL_SLOPE = 1 / 8;

/**
 * A small AAC encoder: long windows of 960 samples, mid/side stereo and no bit reservoir. A frame depends on no other,
 * so any moment of a programme can be encoded at once. Decoding frame n gives the programme from n frames after its
 * start, with no delay: the encoder looks one frame ahead.
 */
export class AacEncoder {
  private readonly hop: number;
  private readonly mdct: Mdct;
  private readonly channels: Quantiser[];
  /** The two hops under the window of `windowIndex`. */
  private readonly stereo: Float32Array;
  private readonly samples: Float32Array;
  private windowIndex = NaN;

  constructor(
    private readonly programme: Programme,
    { rateHz, channels }: AacSettings,
  ) {
    const edges = bandEdges(rateHz, LINES).filter((line) => (line * rateHz) / (2 * LINES) <= HIGHEST_HZ);
    const hdc = rateHz === 22_050;
    this.hop = hdc ? HDC_FRAME_LENGTH : (LINES * PROGRAMME_RATE_HZ) / rateHz;
    this.mdct = new Mdct(this.hop, hdc ? HDC_FRAME_LENGTH : LINES);
    this.channels = Array.from({ length: channels }, () => new Quantiser(edges));
    this.stereo = new Float32Array(4 * this.hop);
    this.samples = new Float32Array(2 * this.hop);
  }

  /** Frame `index` in the syntax of DRM. Its `bytes` include the CRC, which comes first. */
  drmFrame(index: number, bytes: number): Uint8Array {
    return this.encode(index, bytes - 1, () => writeDrmFrame(this.channels, bytes));
  }

  /** Frame `index` as a raw data block of `bytes`, as DAB+ sends it. `pad` holds at most 510 bytes. */
  plainFrame(index: number, bytes: number, pad?: Uint8Array): Uint8Array {
    return this.encode(index, bytes - (pad ? pad.length + 2 : 0), () => writePlainFrame(this.channels, bytes, pad));
  }

  /** Frame `index` as an audio packet of HD Radio, without SBR. */
  hdcPacket(index: number, bytes: number): Uint8Array {
    return this.encode(index, bytes, () => writeHdcPacket(this.channels, bytes));
  }

  /** Finds the finest step that should fit `audioBytes`, and coarsens it until `write` agrees. */
  private encode(index: number, audioBytes: number, write: () => Uint8Array | undefined): Uint8Array {
    const count = this.channels.length;
    const budget = Math.max(0, Math.min(8 * audioBytes - count * HEADER_BITS, count * MAX_BITS_PER_CHANNEL));
    for (let coarseness = this.search(this.analyse(index), budget); coarseness <= COARSEST;) {
      const frame = write();
      if (frame) return frame;
      this.quantise(Math.min(COARSEST, ++coarseness));
    }
    throw new RangeError(`not even silence fits an AAC frame of ${audioBytes} bytes`);
  }

  /**
   * Leaves the channels quantised with the least coarseness from `finest` on that fits `budget`, and returns it. Each
   * guess follows the line through the last two tries.
   */
  private search(finest: number, budget: number): number {
    let [low, high] = [finest, COARSEST];
    let last = { tried: NaN, excess: NaN };
    for (let guess = finest + USUAL_COARSENING; low < high;) {
      const tried = Math.max(low, Math.min(high - 1, guess));
      const excess = Math.log2((this.quantise(tried) + HEADER_BITS) / (budget + HEADER_BITS));
      if (excess > 0) low = tried + 1;
      else high = tried;
      const slope = (last.excess - excess) / (tried - last.tried);
      guess = slope === 0 ? (low + high) >> 1 : tried + Math.round(excess / (slope || USUAL_SLOPE));
      last = { tried, excess };
    }
    if (last.tried !== high) this.quantise(high);
    return high;
  }

  private quantise(coarseness: number): number {
    return this.channels.reduce((bits, channel) => bits + channel.quantise(coarseness), 0);
  }

  /** Transforms mid and side, and returns the least coarseness that both allow. */
  private analyse(index: number): number {
    const { hop, stereo, samples } = this;
    const kept = index === this.windowIndex + 1 ? hop : 0;
    stereo.copyWithin(0, 2 * hop);
    this.programme.read(index * hop + kept, stereo.subarray(2 * kept));
    this.windowIndex = index;
    const limits = this.channels.map((channel, side) => {
      const sign = side ? -1 : 1;
      for (let i = 0; i < samples.length; i++) samples[i] = 0.5 * (stereo[2 * i] + sign * stereo[2 * i + 1]);
      this.mdct.transform(samples, channel.spectrum);
      return channel.analyse();
    });
    return Math.max(...limits);
  }
}
