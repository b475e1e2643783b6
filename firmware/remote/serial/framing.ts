/** Frames on a serial line, with the flags and escapes of RFC 1662: version, kind, sequence number, JSON, CRC. */
import { CRC16 } from '../../fec/crc.js';

const FLAG = 0x7e;
const ESCAPE = 0x7d;
const ESCAPE_MASK = 0x20;
const FRAMING_VERSION = 1;
const HEADER_BYTES = 4;
const CRC_BYTES = 2;
const KINDS = ['request', 'reply', 'event'] as const;

/** The most that the radio sends in one frame. */
export const MAX_PAYLOAD_BYTES = 16_384;

export interface Frame {
  kind: (typeof KINDS)[number];
  /** 16 bits. */
  sequence: number;
  payload: Uint8Array;
}

export function encodeFrame({ kind, sequence, payload }: Frame): Uint8Array {
  const block = CRC16.append([FRAMING_VERSION, KINDS.indexOf(kind), sequence >> 8, sequence, ...payload]);
  // The flag in front ends whatever noise came before.
  const line = [FLAG];
  for (const byte of block) {
    if (byte === FLAG || byte === ESCAPE) line.push(ESCAPE, byte ^ ESCAPE_MASK);
    else line.push(byte);
  }
  return Uint8Array.from([...line, FLAG]);
}

/**
 * Finds the frames in a stream of bytes, and drops what is damaged. One that is too long is passed on unchecked and
 * cut to just over the limit, so that it can be refused by its number.
 */
export class Deframer {
  private readonly block: Uint8Array;
  private length = 0;
  private mask = 0;

  constructor(maxPayloadBytes: number) {
    this.block = new Uint8Array(HEADER_BYTES + maxPayloadBytes + CRC_BYTES + 1);
  }

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      if (byte === FLAG) frames.push(...this.finish());
      else if (byte !== ESCAPE && this.length < this.block.length) this.block[this.length++] = byte ^ this.mask;
      this.mask = byte === ESCAPE ? ESCAPE_MASK : 0;
    }
    return frames;
  }

  private finish(): Frame[] {
    const { block, length } = this;
    this.length = 0;
    const kind = KINDS[block[1]];
    if (length < HEADER_BYTES + CRC_BYTES || block[0] !== FRAMING_VERSION || !kind) return [];
    if (length < block.length && !CRC16.holds(block.subarray(0, length))) return [];
    return [{ kind, sequence: (block[2] << 8) | block[3], payload: block.slice(HEADER_BYTES, length - CRC_BYTES) }];
  }
}

/** With a start and a stop bit for each byte. */
export const lineMs = (bytes: number, baud: number): number => (10_000 * bytes) / baud;
