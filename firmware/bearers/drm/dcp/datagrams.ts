/** From captured link-layer frames to the payloads of UDP datagrams, over IPv4 and IPv6. */
import { concatenate } from '../../../data/fields.js';

const ETHERNET = 1;
/** By link type: loopback, Ethernet, the numbers of raw IP, and both versions of Linux's cooked capture. */
const LINK_HEADER_BYTES: Partial<Record<number, number>> = {
  0: 4,
  108: 4,
  1: 14,
  12: 0,
  101: 0,
  228: 0,
  229: 0,
  113: 16,
  276: 20,
};
const VLAN_TAG = 0x8100;
const UDP = 17;
const UDP_HEADER_BYTES = 8;
const IPV6_HEADER_BYTES = 40;
const IPV6_FRAGMENT = 44;
const MAX_DATAGRAM_BYTES = 0xffff;

/** A piece of a UDP datagram; most datagrams have just one. */
interface Fragment {
  id: number;
  offset: number;
  more: boolean;
  data: Uint8Array;
}

function readIpv4(packet: Buffer): Fragment | undefined {
  if (packet[9] !== UDP) return undefined;
  const field = packet.readUInt16BE(6);
  const data = packet.subarray(4 * (packet[0] & 15), packet.readUInt16BE(2));
  return { id: packet.readUInt16BE(4), offset: 8 * (field & 0x1fff), more: (field & 0x2000) !== 0, data };
}

function readIpv6(packet: Buffer): Fragment | undefined {
  const payload = packet.subarray(IPV6_HEADER_BYTES, IPV6_HEADER_BYTES + packet.readUInt16BE(4));
  if (packet[6] === UDP) return { id: 0, offset: 0, more: false, data: payload };
  if (packet[6] !== IPV6_FRAGMENT || payload.length < 8 || payload[0] !== UDP) return undefined;
  const field = payload.readUInt16BE(2);
  return { id: payload.readUInt32BE(4), offset: field & ~7, more: (field & 1) !== 0, data: payload.subarray(8) };
}

function readFragment(linkType: number, frame: Buffer): Fragment | undefined {
  const headerBytes = LINK_HEADER_BYTES[linkType];
  if (headerBytes === undefined || frame.length < headerBytes + 20 + UDP_HEADER_BYTES) return undefined;
  const tagged = linkType === ETHERNET && frame.readUInt16BE(12) === VLAN_TAG;
  const packet = frame.subarray(headerBytes + (tagged ? 4 : 0));
  const version = packet[0] >> 4;
  return version === 4 ? readIpv4(packet) : version === 6 ? readIpv6(packet) : undefined;
}

/** Joins the fragments of one datagram at a time, in the order in which a host sends them. */
export class DatagramReader {
  private open?: { id: number; pieces: Uint8Array[]; bytes: number };

  constructor(private readonly deliver: (payload: Uint8Array) => void) {}

  push(linkType: number, frame: Buffer): void {
    const fragment = readFragment(linkType, frame);
    if (!fragment?.data.length) return;
    const { id, offset, more, data } = fragment;
    const datagram = offset === 0 ? { id, pieces: [], bytes: 0 } : this.open;
    if (datagram?.id !== id || datagram.bytes !== offset || offset + data.length > MAX_DATAGRAM_BYTES) return;
    datagram.pieces.push(new Uint8Array(data));
    datagram.bytes += data.length;
    if (more) this.open = datagram;
    else this.deliver(concatenate(datagram.pieces).subarray(UDP_HEADER_BYTES));
  }
}
