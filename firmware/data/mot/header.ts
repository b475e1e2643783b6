/** The header of a MOT object, and the directory that lists many (EN 301 234 §6, §7.2). */
import { BitReader } from '../../fec/bits.js';
import { decodeText, displayable } from '../charsets.js';
import { mjdToUtcMs } from '../fields.js';
import { inflate } from '../inflate.js';
import { MAX_INFLATED_BYTES, MAX_OBJECTS } from '../limits.js';

export interface MotHeader {
  bodyBytes: number;
  /** Whether this only changes the parameters of an earlier object of the same name. */
  update: boolean;
  /** It may hold slashes and dots, so it is no safe path. */
  name: string;
  mime: string;
  coding: 'plain' | 'gzip' | 'unreadable';
  /** When a slide is to be shown; absent for "now". */
  triggerUtcMs?: number;
}

const CORE_BYTES = 7;
const GZIP = 1;
const Parameter = { triggerTime: 0x05, contentName: 0x0c, mimeType: 0x10, compression: 0x11, scrambling: 0x23 };

/** By content type and subtype (TS 101 756 table 17). */
const MIME_TYPES: Partial<Record<string, string>> = {
  '1/0': 'text/plain',
  '1/1': 'text/plain',
  '1/2': 'text/html',
  '2/0': 'image/gif',
  '2/1': 'image/jpeg',
  '2/2': 'image/bmp',
  '2/3': 'image/png',
};
const HEADER_UPDATE = '5/0';

function readParameters(extension: Uint8Array): Map<number, Uint8Array> {
  const bits = new BitReader(extension);
  const parameters = new Map<number, Uint8Array>();
  while (bits.remaining > 0) {
    const lengthCode = bits.read(2);
    const id = bits.read(6);
    const length = lengthCode < 3 ? [0, 1, 4][lengthCode] : bits.read(bits.flag() ? 15 : 7);
    if (8 * length <= bits.remaining) parameters.set(id, bits.bytes(length));
    else break;
  }
  return parameters;
}

function readTime(field: Uint8Array): number | undefined {
  const bits = new BitReader(field);
  if (!bits.flag()) return undefined;
  const dayMs = mjdToUtcMs(bits.read(17));
  bits.skip(2);
  const longForm = bits.flag();
  const minutes = 60 * bits.read(5) + bits.read(6);
  return dayMs + 60_000 * minutes + (longForm ? 1000 * bits.read(6) + bits.read(10) : 0);
}

function readMime(field: Uint8Array = new Uint8Array()): string | undefined {
  return /^[\w.+-]+\/[\w.+-]+/.exec(Buffer.from(field).toString('latin1'))?.[0].toLowerCase();
}

function codingOf(parameters: Map<number, Uint8Array>): MotHeader['coding'] {
  if (parameters.has(Parameter.scrambling)) return 'unreadable';
  const compression = parameters.get(Parameter.compression);
  if (!compression) return 'plain';
  return compression[0] === GZIP ? 'gzip' : 'unreadable';
}

export function readHeader(bits: BitReader): MotHeader | undefined {
  const bodyBytes = bits.read(28);
  const extensionBytes = bits.read(13) - CORE_BYTES;
  const contentType = `${bits.read(6)}/${bits.read(9)}`;
  if (extensionBytes < 0 || 8 * extensionBytes > bits.remaining) return undefined;
  const parameters = readParameters(bits.bytes(extensionBytes));
  const name = parameters.get(Parameter.contentName);
  const trigger = parameters.get(Parameter.triggerTime);
  return {
    bodyBytes,
    update: contentType === HEADER_UPDATE,
    name: name ? displayable(decodeText(name.subarray(1), name[0] >> 4)).replaceAll('\n', ' ') : '',
    mime: readMime(parameters.get(Parameter.mimeType)) ?? MIME_TYPES[contentType] ?? 'application/octet-stream',
    coding: codingOf(parameters),
    triggerUtcMs: trigger && readTime(trigger),
  };
}

/** The headers by transport id. Returns nothing if the directory is damaged. */
export function readDirectory(directory: Uint8Array): Map<number, MotHeader> | undefined {
  const bits = new BitReader(directory);
  if (bits.flag()) {
    // A compressed directory: its size, the method, the inflated size and then a whole plain directory.
    const plain = directory[4] === GZIP ? inflate('gzip', directory.subarray(9), MAX_INFLATED_BYTES) : undefined;
    return plain && plain[0] < 0x80 ? readDirectory(plain) : undefined;
  }
  bits.skip(31);
  const count = Math.min(bits.read(16), MAX_OBJECTS);
  bits.skip(40); // The carousel period and segment size.
  bits.skip(8 * bits.read(16));
  const headers = new Map<number, MotHeader>();
  for (let i = 0; i < count; i++) {
    const transportId = bits.read(16);
    const header = readHeader(bits);
    if (!header) return undefined;
    headers.set(transportId, header);
  }
  return bits.overrun ? undefined : headers;
}
