/** The messages of the station information service, one or two to a PIDS frame (SIS transport §4). */
import { BitReader } from '../../../fec/bits.js';

export const SHORT_ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ ?-*$ ';
export const MessageId = {
  identity: 0,
  shortName: 1,
  longName: 2,
  location: 4,
  message: 5,
  service: 6,
  parameter: 7,
  name: 8,
  alert: 9,
  advancedService: 10,
} as const;
/** By message id. */
export const PAYLOAD_BITS = [32, 22, 58, 32, 27, 58, 27, 22, 58, 58, 27];
export const MESSAGES_END_BIT = 64;
export const Parameter = { leapSeconds: 0, localTime: 3 } as const;
export const UCS2 = 4;
export const UNITS_PER_DEGREE = 8192;
/** Frame 0 began with GPS time. */
export const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);

export interface TextHead {
  /** In bytes. */
  length: number;
  encoding: number;
  check?: number;
  /** An alert starts with this many bytes that are not text. */
  controlBytes?: number;
  suffix?: string;
}

/** A piece of a text. Pieces of one version belong together. */
export interface TextPiece {
  kind: 'text';
  of: 'longName' | 'name' | 'slogan' | 'message' | 'alert';
  index: number;
  version: number;
  head?: TextHead;
  bytes: Uint8Array;
}

export type SisMessage =
  | { kind: 'identity'; country: string; facility: number }
  | { kind: 'shortName'; name: string }
  | { kind: 'latitude' | 'longitude'; degrees: number; altitudeM: number }
  | { kind: 'programme'; programme: number; restricted: boolean; programmeType: number }
  | { kind: 'parameter'; index: number; value: number }
  | TextPiece;

export interface SisFrame {
  messages: SisMessage[];
  /** Whether frame numbers are locked to GPS time, and two bits of this frame's number. */
  timeLocked: boolean;
  numberBits: number;
}

const letters = (bits: BitReader, count: number): string =>
  Array.from({ length: count }, () => SHORT_ALPHABET[bits.read(5)]).join('');

/** All but the first piece have six bytes, at the end of the message. */
function piece(
  bits: BitReader,
  of: TextPiece['of'],
  index: number,
  version: number,
  readHead: () => TextHead,
): TextPiece {
  const head = index === 0 ? readHead() : undefined;
  bits.skip(bits.remaining % 8);
  return { kind: 'text', of, index, version, head, bytes: bits.bytes(bits.remaining / 8) };
}

function readNameOrSlogan(bits: BitReader): TextPiece {
  const index = bits.read(4);
  if (bits.flag())
    return piece(bits, 'slogan', index, 0, () => ({ encoding: bits.read(3), length: bits.read(10) & 0x7f }));
  return piece(bits, 'name', index, 0, () => ({
    encoding: bits.read(3),
    suffix: bits.flag() ? '-FM' : '',
    length: 6 + 6 * bits.read(1),
  }));
}

function readLongName(bits: BitReader): TextPiece {
  const [last, index] = [bits.read(3), bits.read(3)];
  const bytes = Uint8Array.from({ length: 7 }, () => bits.read(7));
  return {
    kind: 'text',
    of: 'longName',
    index,
    version: bits.read(3),
    head: { length: 7 * (last + 1), encoding: 0 },
    bytes,
  };
}

function readMessage(id: number, bits: BitReader): SisMessage | undefined {
  switch (id) {
    case MessageId.identity:
      return { kind: 'identity', country: letters(bits, 2), facility: bits.read(22) & 0x7ffff };
    case MessageId.shortName:
      return { kind: 'shortName', name: letters(bits, 4).trim() + (bits.read(2) === 1 ? '-FM' : '') };
    case MessageId.longName:
      return readLongName(bits);
    case MessageId.location: {
      const high = bits.flag();
      return {
        kind: high ? 'latitude' : 'longitude',
        degrees: bits.signed(22) / UNITS_PER_DEGREE,
        altitudeM: bits.read(4) << (high ? 8 : 4),
      };
    }
    case MessageId.message:
      return piece(bits, 'message', bits.read(5), bits.read(2), () => ({
        encoding: bits.read(4) & 7,
        length: bits.read(8),
        check: bits.read(7),
      }));
    case MessageId.service:
    case MessageId.advancedService:
      if (bits.read(2) !== 0) return undefined;
      return { kind: 'programme', restricted: bits.flag(), programme: bits.read(6), programmeType: bits.read(8) };
    case MessageId.parameter:
      return { kind: 'parameter', index: bits.read(6), value: bits.read(16) };
    case MessageId.name:
      return readNameOrSlogan(bits);
    case MessageId.alert:
      return piece(bits, 'alert', bits.read(6), bits.read(4) >> 2, () => ({
        encoding: bits.read(3),
        length: bits.read(9),
        check: bits.read(7),
        controlBytes: 1 + 2 * bits.read(5),
      }));
    default:
      return undefined;
  }
}

/** Gives nothing for the frames of the low-latency data service, which share the channel. */
export function readSis(frame: Uint8Array): SisFrame | undefined {
  const bits = new BitReader(frame.subarray(0, MESSAGES_END_BIT / 8));
  if (bits.flag()) return undefined;
  const messages: SisMessage[] = [];
  for (let left = 1 + bits.read(1); left > 0; left--) {
    const id = bits.read(4);
    const end = bits.position + (PAYLOAD_BITS.at(id) ?? Infinity);
    if (end > MESSAGES_END_BIT) break;
    const message = readMessage(id, bits);
    if (message) messages.push(message);
    bits.position = end;
  }
  return { messages, timeLocked: (frame[8] & 0x40) !== 0, numberBits: (frame[8] >> 4) & 3 };
}
