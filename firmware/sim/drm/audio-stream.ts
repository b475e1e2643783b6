import { InputError } from '../../../hal/errors.js';
import { AAC_RATES_HZ, AUDIO_MODES, type AudioEntity, type StreamLengths } from '../../bearers/drm/multiplex/sdc.js';
import type { RobustnessMode } from '../../bearers/drm/tables/modes.js';
import { concatenate } from '../../data/fields.js';
import { BitWriter } from '../../fec/bits.js';
import type { AacEncoder, AacSettings } from '../aac/encoder.js';
import { LINES } from '../aac/mdct.js';
import { Random } from '../random.js';
import { modulo, recent, seedFrom } from '../timeline.js';
import { frameSeconds, type Service } from './streams.js';
import { TEXT_BYTES, textPieces } from './text-stream.js';

const BORDER_BITS = 12;
/** With its CRC. Less than this holds hardly more than silence. */
const MIN_FRAME_BYTES = 16;

/** The two AAC rates of each band, and the bit rate from which the higher one sounds better. */
const RATES = {
  low: { ratesHz: [12_000, 24_000], higherFromKbps: 12 },
  vhf: { ratesHz: [24_000, 48_000], higherFromKbps: 48 },
} as const;

function chooseRateHz({ id, audioRateKhz }: Service, mode: RobustnessMode, kbps: number): AacSettings['rateHz'] {
  const { ratesHz, higherFromKbps } = RATES[mode === 'E' ? 'vhf' : 'low'];
  if (!audioRateKhz) return ratesHz[kbps < higherFromKbps ? 0 : 1];
  const rateHz = ratesHz.find((hz) => hz === 1000 * audioRateKhz);
  if (rateHz) return rateHz;
  throw new InputError(
    `service ${id}: in mode ${mode}, audioRateKhz is ${ratesHz.map((hz) => hz / 1000).join(' or ')}`,
  );
}

/** The logical frames of an AAC service, with its text messages (ES 201 980 §5.4.1, §6.5). */
export class AudioStream {
  private readonly rateHz: AacSettings['rateHz'];
  private readonly text?: (frame: number) => Uint8Array;
  /** Of one logical frame, without the text. */
  private readonly audioBytes: number;
  /** Two in mode E. */
  private readonly logicalFrames: number;
  /** The length of each frame of a super frame, without its CRC. */
  private readonly frameBytes: number[];
  /** What editions before V4 send of each frame ahead of its CRC, in part A. */
  private readonly headBytes: number;
  private readonly superFrame = recent(1, (index) => this.writeSuperFrame(index));

  /** Without an encoder, the stream carries seeded random bytes. */
  constructor(
    private readonly service: Service,
    { partABytes, partBBytes }: StreamLengths,
    mode: RobustnessMode,
    private readonly encoderFor?: (settings: AacSettings) => AacEncoder,
  ) {
    const seconds = frameSeconds(mode);
    this.rateHz = chooseRateHz(service, mode, (partABytes + partBBytes) / 125 / seconds);
    if (service.texts.length > 0) this.text = textPieces(service.texts, service.textSeconds / seconds);
    this.audioBytes = partABytes + partBBytes - (this.text ? TEXT_BYTES : 0);
    this.logicalFrames = mode === 'E' ? 2 : 1;

    const count = Math.round((this.logicalFrames * seconds * this.rateHz) / LINES);
    const headerBytes = Math.ceil((BORDER_BITS * (count - 1)) / 8);
    const payloadBytes = this.logicalFrames * this.audioBytes - headerBytes - count;
    const split = partABytes > 0 && partABytes < this.audioBytes;
    this.frameBytes = Array.from({ length: count }, (_, frame) => Math.floor((payloadBytes + frame) / count));
    this.headBytes = split ? Math.max(0, Math.floor((partABytes - headerBytes) / count) - 1) : 0;
    if (encoderFor ? this.frameBytes[0] + 1 < MIN_FRAME_BYTES : this.audioBytes < 1)
      throw new InputError(`service ${service.id} has too little room for AAC: give it more kbps`);
    if (split && mode === 'E')
      throw new InputError(`service ${service.id}: mode E cannot split audio over parts A and B: put it all in one`);
  }

  entity(streamId: number): AudioEntity {
    const { shortId, stereo } = this.service;
    const [mode, text] = [stereo ? 'stereo' : 'mono', this.text !== undefined] as const;
    const bits = new BitWriter()
      .write(0, 3)
      .write(AUDIO_MODES.indexOf(mode), 2)
      .write(AAC_RATES_HZ.indexOf(this.rateHz), 3);
    const config = bits.flag(text).write(0, 7).toBytes();
    const plain = { coding: 'AAC', sbr: false, enhancement: false, surroundMode: 0 } as const;
    return { kind: 'audio', shortId, streamId, ...plain, mode, rateHz: this.rateHz, text, config };
  }

  logicalFrame(frame: number): Uint8Array {
    const start = modulo(frame, this.logicalFrames) * this.audioBytes;
    const audio = this.superFrame(Math.floor(frame / this.logicalFrames)).subarray(start, start + this.audioBytes);
    return this.text ? concatenate([audio, this.text(frame)]) : audio;
  }

  private writeSuperFrame(index: number): Uint8Array {
    const { service, frameBytes, headBytes } = this;
    const encoder = this.encoderFor?.({ rateHz: this.rateHz, channels: service.stereo ? 2 : 1 });
    if (!encoder)
      return new Random(seedFrom(service.payloadSeed ?? 0, index)).bytes(this.logicalFrames * this.audioBytes);
    const frames = frameBytes.map((bytes, frame) => encoder.drmFrame(index * frameBytes.length + frame, 1 + bytes));
    const header = new BitWriter();
    let border = 0;
    for (const bytes of frameBytes.slice(0, -1)) header.write((border += bytes), BORDER_BITS);
    return concatenate([
      header.toBytes(),
      ...frames.flatMap((frame) => [frame.subarray(1, 1 + headBytes), frame.subarray(0, 1)]),
      ...frames.map((frame) => frame.subarray(1 + headBytes)),
    ]);
  }
}
