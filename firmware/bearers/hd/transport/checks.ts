/** The check sums of the transports. */
import { Crc } from '../../../fec/crc.js';
import { ReedSolomon } from '../../../fec/reed-solomon.js';

/** x^8 + x^5 + x^4 + 1, after each audio packet (audio transport §5.2.3). */
export const PACKET_CRC = new Crc({ width: 8, polynomial: 0x31, preset: 0xff, complement: false });

/** It covers the first 96 bytes of an audio PDU, read backwards. */
export const HEADER_CODE = new ReedSolomon({ parityBytes: 8, firstRoot: 1 });
export const HEADER_WORD_BYTES = 96;

/** The frame check of HDLC (RFC 1662), which takes the lowest bit first. */
export function frameCheck(bytes: Uint8Array): number {
  let register = 0xffff;
  for (const byte of bytes) {
    register ^= byte;
    for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? 0x8408 : 0);
  }
  return register ^ 0xffff;
}

/** SIS keeps 12 bits of a 16-bit remainder, and goes through its data from the end. */
function sisRemainder(preset: number, count: number, bitAt: (index: number) => number): number {
  let register = preset;
  for (let i = 0; i < count + 16; i++) {
    register = (register >> 1) ^ (i < count ? bitAt(i) << 15 : 0) ^ (register & 1 ? 0xd010 : 0);
  }
  return register & 0xfff;
}

/** Of the first 68 bits of a PIDS frame. */
export function pidsCrc(frame: Uint8Array): number {
  return sisRemainder(0, 68, (i) => (frame[(67 - i) >> 3] >> (7 - ((67 - i) & 7))) & 1) ^ 0x955;
}

export const pidsHolds = (frame: Uint8Array): boolean => pidsCrc(frame) === (((frame[8] & 0xf) << 8) | frame[9]);

/** Of the control data that opens an emergency alert, without its first byte and the 12 bits that hold the result. */
export function alertControlCrc(control: Uint8Array): number {
  const covered = [0, control[2] & 0xf0, ...control.subarray(3)].reverse();
  return sisRemainder(0x7e1b, 8 * covered.length, (i) => (covered[i >> 3] >> (i & 7)) & 1);
}

/** x^7 + x^3 + 1 over a whole alert, from the end. The top bit of each byte is added to the lowest of the next. */
export function alertCrc(alert: Uint8Array): number {
  let register = 0x42;
  for (let at = alert.length - 1; at >= -1; at--) {
    const group = at < 0 ? 0 : alert[at] ^ (at > 0 ? alert[at - 1] >> 7 : 0);
    for (let bit = 6; bit >= 0; bit--) register = (register << 1) ^ ((group >> bit) & 1) ^ (register & 0x40 ? 0x89 : 0);
  }
  return register;
}

export function messageChecksum(text: Uint8Array): number {
  const sum = text.reduce((total, byte) => total + byte, 0);
  return ((sum >> 8) + sum) & 0x7f;
}
