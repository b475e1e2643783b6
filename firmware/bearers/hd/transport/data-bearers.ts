/** The data at the end of a payload (AAS transport §7). */
import { BlockStream, MAX_PROTECTION } from './block-stream.js';
import { Deframer, type PacketSink } from './hdlc.js';
import type { Contents } from './layer2.js';

const MAX_SUBCHANNELS = 4;
const OPPORTUNISTIC_DELIMITER = Buffer.from('9d2f3905d8', 'hex');

/** The fixed and the opportunistic data of one logical channel. */
export class DataBearers {
  private readonly control = new Deframer((message) => this.configure(Buffer.from(message)));
  private controlBytes = 0;
  /** Since the last good message on the control channel. */
  private silentFrames = Infinity;
  private configuration: Buffer = Buffer.alloc(0);
  private subchannels: { bytes: number; stream?: BlockStream }[] = [];
  private opportunistic?: BlockStream;

  constructor(private readonly sink: PacketSink) {}

  /** `payload` is what follows the audio. */
  push(payload: Uint8Array, { fixed, opportunistic }: Contents): void {
    const rest = fixed ? this.takeFixed(payload) : payload;
    const at = opportunistic ? Buffer.from(rest).indexOf(OPPORTUNISTIC_DELIMITER) : -1;
    if (at < 0) return;
    this.opportunistic ??= new BlockStream({ parityBytes: 32, depth: 0 }, this.sink);
    this.opportunistic.push(rest.subarray(at + OPPORTUNISTIC_DELIMITER.length));
  }

  /** From the end: a byte that gives the width of the control channel, that channel, and the subchannels. */
  private takeFixed(payload: Uint8Array): Uint8Array {
    const last = payload[payload.length - 1];
    // Every fourth is a count, which can look like a width. So a width that has just worked is kept.
    if (last >> 4 === (last & 0xf) && this.silentFrames > 0) this.controlBytes = 2 * (last & 0xf) || 1;
    let end = payload.length - 1 - this.controlBytes;
    if (end < 0) return payload;
    this.silentFrames++;
    this.control.push(payload.subarray(end, -1));
    for (const { bytes, stream } of this.subchannels.toReversed()) {
      if (bytes > end) break;
      stream?.push(payload.subarray(end - bytes, end));
      end -= bytes;
    }
    return payload.subarray(0, end);
  }

  private configure(message: Buffer): void {
    // A narrow control channel takes up to 24 frames for a message.
    this.silentFrames = -Math.ceil((message.length + 7) / this.controlBytes);
    if (message.equals(this.configuration)) return;
    this.configuration = message;
    this.subchannels = Array.from({ length: Math.min(MAX_SUBCHANNELS, (message.length - 1) >> 2) }, (_, index) => {
      const [parityBytes, depth] = message.subarray(1 + 4 * index);
      const known = Math.max(parityBytes, depth) <= MAX_PROTECTION;
      return {
        bytes: message.readUInt16LE(3 + 4 * index),
        stream: known ? new BlockStream({ parityBytes, depth }, this.sink) : undefined,
      };
    });
  }
}
