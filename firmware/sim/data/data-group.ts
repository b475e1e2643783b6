import { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';

export interface GroupHeader {
  type: number;
  /** Counts the groups of one type. */
  continuity: number;
  segment?: { number: number; last: boolean; transportId: number };
}

/** An MSC data group with its CRC (EN 300 401 §5.3.3). */
export function writeDataGroup({ type, continuity, segment }: GroupHeader, data: Uint8Array): Uint8Array {
  const bits = new BitWriter()
    .write(segment ? 0b0111 : 0b0100, 4)
    .write(type, 4)
    .write(continuity, 4)
    .write(0, 4);
  if (segment) {
    bits.flag(segment.last).write(segment.number, 15);
    bits.write(0, 3).flag(true).write(2, 4).write(segment.transportId, 16);
  }
  return CRC16.append(bits.bytes(data).toBytes());
}
