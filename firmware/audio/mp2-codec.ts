import { MPEGDecoder } from 'mpg123-decoder';
import type { Decoded, FrameCodec } from './codec.js';

const FRAME_SAMPLES = 1152;
/** By the ID bit of the header: MPEG-2 at half the rate, and MPEG-1 (ISO/IEC 13818-3, 11172-3). */
const RATES_HZ = [
  [22_050, 24_000, 16_000],
  [44_100, 48_000, 32_000],
];
const KBPS = [
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
];
/** A lost frame is replaced by the one before it, each time at half the level, and then by silence. */
const MAX_REPEATS = 3;

/** mpg123 reads a stream: a frame of any other length than its header says would put it out of step. */
function isWholeFrame(bytes: Uint8Array): boolean {
  if (bytes[0] !== 0xff || (bytes[1] & 0xf6) !== 0xf4) return false;
  const id = (bytes[1] >> 3) & 1;
  const length = Math.floor((144_000 * KBPS[id][bytes[2] >> 4]) / RATES_HZ[id][(bytes[2] >> 2) & 3]);
  return bytes.length === length + ((bytes[2] >> 1) & 1);
}

/** MPEG audio layer II. */
export class Mp2Codec implements FrameCodec {
  private readonly output = new Int16Array(2 * FRAME_SAMPLES);
  private lastFrame?: Uint8Array;
  private repeats = 0;

  static async open(): Promise<Mp2Codec> {
    const decoder = new MPEGDecoder();
    await decoder.ready;
    return new Mp2Codec(decoder);
  }

  private constructor(private readonly decoder: MPEGDecoder) {}

  decode(bytes?: Uint8Array): Decoded {
    const good = bytes !== undefined && isWholeFrame(bytes);
    const startGain = 2 ** -this.repeats;
    this.repeats = good ? 0 : Math.min(this.repeats + 1, MAX_REPEATS + 1);
    if (good) this.lastFrame = bytes;
    if (!this.lastFrame || this.repeats > MAX_REPEATS) return { good: false };

    const { channelData, samplesDecoded, sampleRate } = this.decoder.decodeFrame(this.lastFrame);
    if (samplesDecoded < FRAME_SAMPLES) return { good: false };
    const slope = ((this.repeats === MAX_REPEATS ? 0 : 2 ** -this.repeats) - startGain) / FRAME_SAMPLES;
    const first = samplesDecoded - FRAME_SAMPLES;
    for (let i = 0; i < this.output.length; i++) {
      const sample = channelData[i & 1][first + (i >> 1)] * (startGain + slope * (i >> 1));
      this.output[i] = Math.max(-32767, Math.min(32767, Math.floor(sample * 32767 + 0.5)));
    }
    return { good, pcm: { rateHz: sampleRate, channels: 2, samples: this.output } };
  }

  close(): void {
    this.decoder.free();
  }
}
