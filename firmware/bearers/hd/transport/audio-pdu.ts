/** The PDUs of the audio transport (§5.2), which follow each other from the start of a payload. */
import { times } from '../coding/logical-channel.js';
import { HEADER_CODE, HEADER_WORD_BYTES, PACKET_CRC } from './checks.js';

export const PARITY_BYTES = 8;
export const FIXED_HEADER_BYTES = 14;
export const SEQUENCE_NUMBERS = 64;
export const Blend = { disable: 0, select: 1, enable: 2 } as const;
export const Expansion = { programme: 1, type: 2 } as const;

/** The control word, from its lowest bit. */
export const CONTROL_WIDTHS = {
  codecMode: 4,
  stream: 2,
  pduNumber: 3,
  blend: 2,
  gain: 5,
  commonDelay: 6,
  latency: 3,
  /** The first packet is the rest of one from the PDU before, or the last goes on in the next. */
  continues: 1,
  breaksOff: 1,
  /** Of the first packet that starts here. */
  sequence: 6,
  packetCount: 6,
  expanded: 1,
  lastServiceDataByte: 8,
};
export type ControlWord = Record<keyof typeof CONTROL_WIDTHS, number>;
const CONTROL_FIELDS = Object.keys(CONTROL_WIDTHS) as (keyof ControlWord)[];

export interface AudioPacket {
  bytes: Uint8Array;
  good: boolean;
}

export interface AudioPdu extends ControlWord {
  /** 0 is HD1. */
  programme: number;
  programmeType: number;
  restricted: boolean;
  /** A piece of the programme's stream of service data. */
  serviceData: Uint8Array;
  packets: AudioPacket[];
  length: number;
}

/** Each reserved codec mode keeps the form of a defined one (table 5-3). */
const DEFINED_MODES = [0, 1, 2, 3, 2, 2, 2, 2, 0, 3, 10, 3, 1, 13, 1];

export const hasEnhancedStream = (codecMode: number): boolean => [1, 2, 3, 10].includes(DEFINED_MODES[codecMode]);

export function locatorBits({ codecMode, stream }: Pick<ControlWord, 'codecMode' | 'stream'>): number {
  const mode = DEFINED_MODES[codecMode];
  return mode === 0 || (mode <= 3 && stream > 0) ? 16 : 12;
}

/** A field of up to 16 bits, where bits are counted from the lowest of each byte. */
function littleField(bytes: Uint8Array, first: number, width: number): number {
  const at = first >> 3;
  return ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (first & 7)) & ((1 << width) - 1);
}

function mendHeader(bytes: Uint8Array): boolean {
  const word = new Uint8Array(HEADER_WORD_BYTES);
  word.set(bytes.subarray(0, word.length));
  if (HEADER_CODE.correct(word.reverse()) === undefined) return false;
  bytes.set(word.reverse().subarray(0, bytes.length));
  return true;
}

/** The top bit of each byte says whether another follows. */
function readExpansion(bytes: Uint8Array): Pick<AudioPdu, 'programme' | 'programmeType' | 'restricted' | 'length'> {
  const found = { programme: 0, programmeType: 0, restricted: false, length: 0 };
  do {
    const first = bytes[found.length];
    const [id, flag] = [(first >> 4) & 7, (first >> 3) & 1];
    if (id === Expansion.programme) found.programme = (first >> 1) & 7;
    if (id === Expansion.type) {
      found.programmeType = ((first & 1) << 7) | (bytes[found.length + 1] & 0x7f);
      found.restricted = flag === 1;
    }
    found.length += [1, 1 + 2 * (first & 1), 2, 4 + flag, 2 + 2 * flag].at(id) ?? 1;
  } while (bytes[found.length - 1] & 0x80);
  return found;
}

/** Mends the header in place. Gives nothing for padding, or if the header is beyond repair. */
export function readAudioPdu(bytes: Uint8Array): AudioPdu | undefined {
  if (bytes.length <= FIXED_HEADER_BYTES || !mendHeader(bytes)) return undefined;
  let position = 8 * PARITY_BYTES;
  const next = (width: number): number => littleField(bytes, (position += width) - width, width);
  const control = { ...CONTROL_WIDTHS };
  for (const name of CONTROL_FIELDS) control[name] = next(CONTROL_WIDTHS[name]);
  if (control.codecMode >= DEFINED_MODES.length) return undefined;

  const lastBytes = times(control.packetCount, () => next(locatorBits(control)));
  const ends = [control.lastServiceDataByte, ...lastBytes].map((last) => last + 1);
  const expansionAt = Math.ceil(position / 8);
  const expansion = readExpansion(bytes.subarray(expansionAt, control.expanded ? ends[0] : 0));
  const dataAt = expansionAt + control.expanded * expansion.length;
  if (dataAt > ends[0] || ends.some((end, i) => end > bytes.length || end <= ends[i - 1])) return undefined;

  const packets = lastBytes.map((last, i) => ({
    bytes: bytes.subarray(ends[i], last),
    good: PACKET_CRC.holds(bytes.subarray(ends[i], last + 1)),
  }));
  const serviceData = bytes.subarray(dataAt, ends[0]);
  return Object.assign(control, expansion, { serviceData, packets, length: ends[ends.length - 1] });
}
