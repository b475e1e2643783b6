/** Packet mode (EN 300 401 §5.3.2). */
import { PACKET_OVERHEAD_BYTES, PACKET_STEP_BYTES } from '../../bearers/dab/service/packets.js';
import { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import { cut } from '../data/text.js';
import { modulo } from '../timeline.js';

export const PACKET_ADDRESS = 1;

/** An endless carousel of data groups, with one packet of `bytes` in each logical frame. */
export function packetCarousel(groups: Uint8Array[], bytes: number): (frame: number) => Uint8Array {
  const room = bytes - PACKET_OVERHEAD_BYTES;
  const pieces = groups.flatMap((group) =>
    cut(group, room).map((data, index, all) => ({ data, first: index === 0, last: index === all.length - 1 })),
  );
  return (frame) => {
    const { data, first, last } = pieces[modulo(frame, pieces.length)];
    const bits = new BitWriter()
      .write(bytes / PACKET_STEP_BYTES - 1, 2)
      .write(frame, 2)
      .flag(first)
      .flag(last);
    bits
      .write(PACKET_ADDRESS, 10)
      .write(data.length, 8)
      .bytes(data)
      .bytes(new Uint8Array(room - data.length));
    return CRC16.append(bits.toBytes());
  };
}
