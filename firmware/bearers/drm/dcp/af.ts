/** The application framing layer of DCP (TS 102 821 §6), and the TAG items that it carries (§5). */
import { concatenate } from '../../../data/fields.js';
import { BitReader, BitWriter } from '../../../fec/bits.js';
import { CRC16 } from '../../../fec/crc.js';

/** Far above a frame of the fastest multiplex with all of RSCI's items. */
export const MAX_AF_BYTES = 64 << 10;
export const AF_HEADER_BYTES = 10;

const SYNC = 0x4146; // AF
const MAJOR_REVISION = 1;
const TAG_PROTOCOL = 0x54; // T
const CRC_BYTES = 2;
const ITEM_HEADER_BYTES = 8;

/** Values by their four-character names. An item of no length has no value, and is left out. */
export type Tags = Map<string, Uint8Array>;

export interface AfPacket {
  sequence: number;
  tags: Tags;
}

export interface AfHeader {
  /** With the header and the CRC. */
  packetBytes: number;
  sequence: number;
  hasCrc: boolean;
}

export function readAfHeader(bytes: Uint8Array): AfHeader | undefined {
  const bits = new BitReader(bytes);
  if (bits.read(16) !== SYNC) return undefined;
  const header = {
    packetBytes: AF_HEADER_BYTES + bits.read(32) + CRC_BYTES,
    sequence: bits.read(16),
    hasCrc: bits.flag(),
  };
  bits.skip(7); // The revision.
  return bits.read(8) === TAG_PROTOCOL && header.packetBytes <= MAX_AF_BYTES ? header : undefined;
}

/** Bytes after the packet are ignored. Returns nothing if it is damaged. */
export function readAf(bytes: Uint8Array): AfPacket | undefined {
  const header = readAfHeader(bytes);
  if (!header || header.packetBytes > bytes.length) return undefined;
  const packet = bytes.subarray(0, header.packetBytes);
  if (header.hasCrc && !CRC16.holds(packet)) return undefined;
  return { sequence: header.sequence, tags: readTags(packet.subarray(AF_HEADER_BYTES, -CRC_BYTES)) };
}

function readTags(payload: Uint8Array): Tags {
  const tags: Tags = new Map();
  for (let start = 0; start + ITEM_HEADER_BYTES <= payload.length;) {
    const header = new BitReader(payload, 8 * start);
    const name = String.fromCharCode(...header.bytes(4));
    const valueStart = start + ITEM_HEADER_BYTES;
    start = valueStart + Math.ceil(header.read(32) / 8);
    if (start > valueStart && start <= payload.length) tags.set(name, payload.subarray(valueStart, start));
  }
  return tags;
}

/** An item without a value is sent with no length. */
export function writeAf(sequence: number, tags: Record<string, Uint8Array | undefined>): Uint8Array {
  const items = Object.entries(tags).flatMap(([name, value = new Uint8Array()]) => [
    new BitWriter()
      .bytes(Buffer.from(name))
      .write(8 * value.length, 32)
      .toBytes(),
    value,
  ]);
  const payload = concatenate(items);
  const header = new BitWriter().write(SYNC, 16).write(payload.length, 32).write(sequence, 16);
  header.flag(true).write(MAJOR_REVISION, 3).write(0, 4).write(TAG_PROTOCOL, 8);
  return CRC16.append(concatenate([header.toBytes(), payload]));
}
