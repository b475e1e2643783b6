/** Takes the UDP datagrams out of a network capture in the pcap or pcapng format. */
import { DatagramReader } from './datagrams.js';
import { Splitter, type Step } from './splitter.js';

/** With times in microseconds, and in nanoseconds. */
const PCAP_MAGICS = [0xa1b2c3d4, 0xa1b23c4d];
const PCAP_HEADER_BYTES = 24;
const PCAP_RECORD_HEADER_BYTES = 16;
const PCAPNG_BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const PcapngBlock = { section: 0x0a0d0d0a, interface: 1, enhancedPacket: 6 };
const SHORTEST_BLOCK_BYTES = 12;
/** Twice the largest snapshot length of the capturing tools. */
const MAX_RECORD_BYTES = 512 << 10;
const MAX_INTERFACES = 64;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** From the first four bytes. */
export function isCapture(start: Uint8Array): boolean {
  const magics = [bufferOf(start).readUInt32BE(), bufferOf(start).readUInt32LE()];
  return magics.some((magic) => [...PCAP_MAGICS, PcapngBlock.section].includes(magic));
}

/** After a length that cannot be right, records can no longer be told apart, and the rest is passed on as it is. */
export class CaptureReader extends Splitter {
  private state: 'header' | 'pcap' | 'pcapng' | 'damaged' = 'header';
  private bigEndian = false;
  /** By interface. */
  private linkTypes: number[] = [];
  private readonly datagrams: DatagramReader;

  constructor(private readonly deliver: (payload: Uint8Array) => void) {
    super((bytes) => this.read(bufferOf(bytes)));
    this.datagrams = new DatagramReader(deliver);
  }

  private read(bytes: Buffer): Step {
    switch (this.state) {
      case 'header':
        return this.readHeader(bytes);
      case 'pcap':
        return this.readRecord(bytes);
      case 'pcapng':
        return this.readBlock(bytes);
      case 'damaged':
        this.deliver(bytes);
        return { used: bytes.length };
    }
  }

  private field(bytes: Buffer, offset: number, length = 4): number {
    return this.bigEndian ? bytes.readUIntBE(offset, length) : bytes.readUIntLE(offset, length);
  }

  private giveUp(): Step {
    this.state = 'damaged';
    return { used: 0 };
  }

  private readHeader(bytes: Buffer): Step {
    if (bytes.length < PCAP_HEADER_BYTES) return { needs: PCAP_HEADER_BYTES };
    this.state = bytes.readUInt32BE() === PcapngBlock.section ? 'pcapng' : 'pcap';
    if (this.state === 'pcapng') return { used: 0 };
    this.bigEndian = PCAP_MAGICS.includes(bytes.readUInt32BE());
    this.linkTypes = [this.field(bytes, 20) & 0xffff];
    return { used: PCAP_HEADER_BYTES };
  }

  private readRecord(bytes: Buffer): Step {
    if (bytes.length < PCAP_RECORD_HEADER_BYTES) return { needs: PCAP_RECORD_HEADER_BYTES };
    const length = PCAP_RECORD_HEADER_BYTES + this.field(bytes, 8);
    if (length > MAX_RECORD_BYTES) return this.giveUp();
    if (bytes.length < length) return { needs: length };
    this.datagrams.push(this.linkTypes[0], bytes.subarray(PCAP_RECORD_HEADER_BYTES, length));
    return { used: length };
  }

  private readBlock(bytes: Buffer): Step {
    if (bytes.length < SHORTEST_BLOCK_BYTES) return { needs: SHORTEST_BLOCK_BYTES };
    const type = this.field(bytes, 0);
    if (type === PcapngBlock.section) {
      this.bigEndian = bytes.readUInt32BE(8) === PCAPNG_BYTE_ORDER_MAGIC;
      this.linkTypes = [];
    }
    const length = this.field(bytes, 4);
    if (length < SHORTEST_BLOCK_BYTES || length > MAX_RECORD_BYTES) return this.giveUp();
    if (bytes.length < length) return { needs: length };

    if (type === PcapngBlock.interface && this.linkTypes.length < MAX_INTERFACES) {
      this.linkTypes.push(this.field(bytes, 8, 2));
    } else if (type === PcapngBlock.enhancedPacket && length >= 32) {
      const frame = bytes.subarray(28, Math.min(length, 28 + this.field(bytes, 20)));
      this.datagrams.push(this.linkTypes[this.field(bytes, 8)], frame);
    }
    return { used: length };
  }
}
