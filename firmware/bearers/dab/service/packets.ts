/** Packet mode (EN 300 401 §5.3.2). */
import { concatenate } from '../../../data/fields.js';
import { BitReader } from '../../../fec/bits.js';
import { CRC16 } from '../../../fec/crc.js';

/** A packet is one to four times this long. */
export const PACKET_STEP_BYTES = 24;
/** Three bytes of header and two of CRC. */
export const PACKET_OVERHEAD_BYTES = 5;
/** 8191 bytes of data, with the longest headers and a CRC. */
export const MAX_DATA_GROUP_BYTES = 8215;

/** Collects the data groups that are sent to one address. */
export class PacketReader {
  private group?: { pieces: Uint8Array[]; bytes: number; continuity: number };

  constructor(
    private readonly address: number,
    private readonly deliver: (group: Uint8Array) => void,
  ) {}

  /** A logical frame holds whole packets. The length of a damaged one is unknown, so every step after it is tried. */
  push(frame: Uint8Array): void {
    for (let at = 0; at < frame.length;) {
      const length = PACKET_STEP_BYTES * ((frame[at] >> 6) + 1);
      const packet = frame.subarray(at, at + length);
      const holds = packet.length === length && CRC16.holds(packet);
      if (holds) this.read(packet);
      at += holds ? length : PACKET_STEP_BYTES;
    }
  }

  private read(packet: Uint8Array): void {
    const bits = new BitReader(packet, 2);
    const [continuity, first, last, address] = [bits.read(2), bits.flag(), bits.flag(), bits.read(10)];
    const [isCommand, length] = [bits.flag(), bits.read(7)];
    if (address !== this.address || isCommand) return;
    const group = first ? { pieces: [], bytes: 0, continuity } : this.group;
    this.group = undefined;
    if (group?.continuity !== continuity || length > packet.length - PACKET_OVERHEAD_BYTES) return;
    if (length > 0) group.pieces.push(bits.bytes(length));
    group.bytes += length;
    group.continuity = (continuity + 1) & 3;
    if (group.bytes > MAX_DATA_GROUP_BYTES) return;
    if (last) this.deliver(concatenate(group.pieces));
    else this.group = group;
  }
}
