/** The framing of all data, which is that of RFC 1662 (AAS transport §6.2). */
import { frameCheck } from './checks.js';

export const FLAG = 0x7e;
export const ESCAPE = 0x7d;
export const ESCAPED_BIT = 0x20;
/** The largest AAS packet, with its header and its check. */
const MAX_FRAME_BYTES = 8212;

/** Delivers the frames whose check holds. Stations often break one off, so the others mean nothing. */
export class Deframer {
  private frame: number[] = [];
  private escaped = false;

  constructor(private readonly sink: (frame: Uint8Array) => void) {}

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte === FLAG) this.end();
      else if (byte !== ESCAPE && this.frame.length <= MAX_FRAME_BYTES)
        this.frame.push(this.escaped ? byte ^ ESCAPED_BIT : byte);
      this.escaped = byte === ESCAPE;
    }
  }

  private end(): void {
    const { frame } = this;
    if (frame.length === 0) return;
    this.frame = [];
    const body = Uint8Array.from(frame.slice(0, -2));
    if (body.length > 0 && frameCheck(body) === (frame[body.length] | (frame[body.length + 1] << 8))) this.sink(body);
  }
}

export const AAS_PROTOCOL = 0x21;

export type PacketSink = (port: number, payload: Buffer) => void;

/** A packet has a port, and a sequence number that nothing here needs. */
export function packetDeframer(sink: PacketSink): Deframer {
  return new Deframer((frame) => {
    if (frame[0] === AAS_PROTOCOL && frame.length > 5) sink(frame[1] | (frame[2] << 8), Buffer.from(frame.subarray(5)));
  });
}
