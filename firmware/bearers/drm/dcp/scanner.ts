import { AF_HEADER_BYTES, readAf, readAfHeader, type AfPacket } from './af.js';
import { LONGEST_PFT_HEADER_BYTES, PftAssembler, readPftHeader } from './pft.js';
import { Splitter, type Step } from './splitter.js';

/** The second letter of both sync words. */
const LETTER_F = 0x46;

/**
 * Finds AF packets and PFT fragments in a byte stream by their headers and CRCs. Whatever lies between them is passed
 * over, be it damage or the items of DCP's file framing (TS 102 821 annex B).
 */
export class PacketScanner extends Splitter {
  private readonly assembler = new PftAssembler();
  /** Whether a packet has failed its CRC since the last good one. */
  private searching = false;

  constructor(private readonly deliver: (packet: AfPacket) => void) {
    super((bytes) => this.scan(bytes));
  }

  private scan(bytes: Uint8Array): Step {
    if (bytes.length < AF_HEADER_BYTES) return { needs: AF_HEADER_BYTES };
    return this.takePacket(bytes) ?? this.takeFragment(bytes) ?? skipToNextSync(bytes);
  }

  /** A bad packet may have been cut short, so the next is sought within it; but only once, to keep the work linear. */
  private takePacket(bytes: Uint8Array): Step | undefined {
    const length = readAfHeader(bytes)?.packetBytes;
    if (!length) return undefined;
    if (bytes.length < length) return { needs: length };
    const packet = readAf(bytes);
    if (packet) this.deliver(packet);
    this.searching = !packet && !this.searching;
    return this.searching ? undefined : { used: length };
  }

  private takeFragment(bytes: Uint8Array): Step | undefined {
    const header = readPftHeader(bytes);
    if (!header) return bytes.length < LONGEST_PFT_HEADER_BYTES ? { needs: bytes.length + 1 } : undefined;
    const length = header.headerBytes + header.payloadBytes;
    if (bytes.length < length) return { needs: length };
    const packet = this.assembler.push(header, bytes.subarray(header.headerBytes, length));
    if (packet) this.deliver(packet);
    return { used: length };
  }
}

function skipToNextSync(bytes: Uint8Array): Step {
  const found = bytes.indexOf(LETTER_F, 2);
  return { used: (found < 0 ? bytes.length : found) - 1 };
}
