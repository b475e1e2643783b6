/** The MSC data group (EN 300 401 §5.3.3), in which MOT and Journaline travel. */
import { BitReader } from '../fec/bits.js';
import { CRC16 } from '../fec/crc.js';

export interface DataGroup {
  type: number;
  segment?: { last: boolean; number: number };
  transportId?: number;
  data: Uint8Array;
}

/** Returns nothing if the group is damaged. */
export function readDataGroup(bytes: Uint8Array): DataGroup | undefined {
  const bits = new BitReader(bytes);
  const hasExtension = bits.flag();
  const hasCrc = bits.flag();
  const hasSegment = bits.flag();
  const hasUserAccess = bits.flag();
  const type = bits.read(4);
  // The continuity and repetition indices say nothing that segment numbers do not.
  bits.skip(hasExtension ? 24 : 8);
  const segment = hasSegment ? { last: bits.flag(), number: bits.read(15) } : undefined;
  const transportId = hasUserAccess ? readUserAccess(bits) : undefined;

  const start = bits.position >> 3;
  const end = bytes.length - (hasCrc ? 2 : 0);
  if (start > end || (hasCrc && !CRC16.holds(bytes))) return undefined;
  return { type, segment, transportId, data: bytes.subarray(start, end) };
}

function readUserAccess(bits: BitReader): number | undefined {
  bits.skip(3);
  const hasTransportId = bits.flag();
  const length = bits.read(4);
  const field = new BitReader(bits.bytes(length));
  return hasTransportId && length >= 2 ? field.read(16) : undefined;
}
