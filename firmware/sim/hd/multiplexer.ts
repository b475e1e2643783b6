import { CORE_RATE_HZ } from '../../audio/hdc/walk.js';
import type { LogicalChannel } from '../../bearers/hd/coding/logical-channel.js';
import { Blend } from '../../bearers/hd/transport/audio-pdu.js';
import { FLAG } from '../../bearers/hd/transport/hdlc.js';
import { HEADERS, payloadRuns } from '../../bearers/hd/transport/layer2.js';
import { FRAME_SECONDS, PACKETS_PER_FRAME } from '../../bearers/hd/waveforms.js';
import { BitReader, BitWriter } from '../../fec/bits.js';
import { AacEncoder } from '../aac/encoder.js';
import { PROGRAMME_RATE_HZ } from '../programmes/instruments.js';
import { openProgramme } from '../programmes/programme.js';
import { Interpolator } from '../resampler.js';
import { modulo } from '../timeline.js';
import { writeAudioPdu } from './audio-pdu.js';
import { carousel, cycled, framed, little, songStream } from './data.js';
import type { HdDescription, HdProgramme } from './description.js';
import { CONTROL_CHANNEL_BYTES, dataBytesOf, MODES, type Share, shareOut } from './plan.js';

const AUDIO_BANDWIDTH_HZ = 18_000;
/** In units of four packets and of two: the host's delay, and what a receiver should hold in hand. */
const TIMING = { commonDelay: 24, latency: 4 };

function openEncoder({ programme, stereo }: HdProgramme, folder?: string): AacEncoder {
  const source = openProgramme(programme, folder);
  const interpolator = new Interpolator(PROGRAMME_RATE_HZ, CORE_RATE_HZ, AUDIO_BANDWIDTH_HZ);
  const read = (startFrame: number, pairs: Float32Array): void =>
    interpolator.readFrom((from, input) => source.read(from, input), startFrame, pairs);
  return new AacEncoder({ read }, { rateHz: CORE_RATE_HZ, channels: stereo ? 2 : 1 });
}

/** A transfer frame: the payload, with the bits of a header word spread through it. */
export function joinFrame(payload: Uint8Array, word: number, frameBits: number): Uint8Array {
  const [source, frame] = [new BitReader(payload), new BitWriter()];
  payloadRuns(frameBits).forEach((run, index) =>
    frame.write(word >> (24 - index), Math.min(1, index)).copy(source, run),
  );
  return frame.toBytes();
}

/** Fills the transfer frames of any moment. All packets of a programme have one size, so none depends on another. */
export class Multiplexer {
  private readonly shares: Share[];
  private readonly encoders: AacEncoder[];
  private readonly carousel: number[];

  constructor(
    private readonly description: HdDescription,
    private readonly blends: boolean,
    folder?: string,
  ) {
    this.shares = shareOut(description.mode, description.programmes);
    this.encoders = description.programmes.map((programme) => openEncoder(programme, folder));
    this.carousel = carousel(description.programmes);
  }

  /** `index` counts the channel's transfer frames from the start. */
  frame({ name, bits }: LogicalChannel, index: number): Uint8Array {
    const payload = new Uint8Array((bits - 22) >> 3);
    payload.set(
      Buffer.concat(
        this.shares.flatMap(({ channel }, programme) => (channel === name ? this.pdu(programme, index) : [])),
      ),
    );
    const fixed = name === MODES[this.description.mode].longest;
    const data = fixed ? this.fixedData(index) : [];
    payload.set(data, payload.length - data.length);
    return joinFrame(payload, HEADERS[fixed ? 2 : 0].word, bits);
  }

  private pdu(programme: number, index: number): Uint8Array {
    const { packets, packetBytes, serviceDataBytes } = this.shares[programme];
    const { programmes, ballGame } = this.description;
    const { programmeType, songs, songSeconds } = programmes[programme];
    const song =
      Math.floor((Math.max(0, index) * packets * FRAME_SECONDS) / PACKETS_PER_FRAME / songSeconds) % songs.length;
    const long = packets === PACKETS_PER_FRAME;
    const blending = ballGame ? Blend.select : Blend.enable;
    return writeAudioPdu({
      ...{ ...TIMING, stream: 0, gain: 0, continues: 0, breaksOff: 0, programme, programmeType },
      codecMode: long ? 0 : 13,
      pduNumber: modulo(index, long ? 2 : 8),
      blend: programme === 0 && this.blends ? blending : Blend.disable,
      sequence: index * packets,
      serviceData: cycled(
        songs.length > 0 ? songStream(programme, programmes[programme], song) : [FLAG],
        index * serviceDataBytes,
        serviceDataBytes,
      ),
      packets: Array.from({ length: packets }, (_, at) =>
        this.encoders[programme].hdcPacket(index * packets + at, packetBytes),
      ),
    });
  }

  /** One subchannel, the control channel that describes it, and a byte that is its width or a count. */
  private fixedData(index: number): number[] {
    const bytes = dataBytesOf(this.description.mode);
    const message = framed([0, 0, 0, ...little(bytes, 2)]);
    const control = Array.from({ length: CONTROL_CHANNEL_BYTES }, (_, at) => message[at] ?? FLAG);
    const last = modulo(index, 4) === 0 ? modulo(index, 256) : (0x11 * CONTROL_CHANNEL_BYTES) / 2;
    return [...cycled(this.carousel, index * bytes, bytes), ...control, last];
  }
}
