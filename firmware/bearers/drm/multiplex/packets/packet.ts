/** The packets of a data stream (ES 201 980 §6.6.1). */
import { BitReader } from '../../../../fec/bits.js';
import { CRC16 } from '../../../../fec/crc.js';

/** The header and the CRC. */
export const PACKET_OVERHEAD_BYTES = 3;

export interface Packet {
  first: boolean;
  last: boolean;
  id: number;
  padded: boolean;
  continuity: number;
  /** Without padding. */
  data: Uint8Array;
}

/** Returns nothing if the packet is damaged. */
export function readPacket(bytes: Uint8Array): Packet | undefined {
  if (!CRC16.holds(bytes)) return undefined;
  const bits = new BitReader(bytes);
  const packet: Packet = {
    first: bits.flag(),
    last: bits.flag(),
    id: bits.read(2),
    padded: bits.flag(),
    continuity: bits.read(3),
    data: bytes.subarray(1, -2),
  };
  if (packet.padded) packet.data = packet.data.subarray(1, 1 + packet.data[0]);
  return packet;
}
