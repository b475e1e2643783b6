/** Large object transfer: files, sent again and again in numbered fragments. */
import type { FileObject } from '../../../data/content.js';
import { Segments } from '../../../data/segments.js';
import { Mime } from './guide.js';
import { readText } from './text.js';

export const FRAGMENT_BYTES = 256;
export const FRAGMENT_HEADER_BYTES = 8;
/** The first fragment also has a version, an expiry date, the size and the type, and then the name. */
export const FILE_HEADER_BYTES = 24;
export const MAX_FILE_BYTES = 256 << 10;
/** Finished or not. Those heard of longest ago make room. */
const MAX_FILES = 24;

const MIME_TYPES: Partial<Record<number, string>> = {
  [Mime.jpeg]: 'image/jpeg',
  [Mime.png]: 'image/png',
  [Mime.text]: 'text/plain',
};

export interface LotFile {
  port: number;
  id: number;
  object: FileObject;
}

interface Transfer {
  fragments: Segments;
  header?: Buffer;
  file?: LotFile;
}

export class LotFiles {
  private readonly transfers = new Map<number, Transfer>();

  /** The one that was sent last comes last. */
  get finished(): LotFile[] {
    return [...this.transfers.values()].flatMap(({ file }) => file ?? []);
  }

  push(port: number, packet: Buffer): void {
    const headerBytes = packet[0];
    if (
      headerBytes < FRAGMENT_HEADER_BYTES ||
      headerBytes > packet.length ||
      packet.length > headerBytes + FRAGMENT_BYTES
    )
      return;
    const [id, index] = [packet.readUInt16LE(2), packet.readUInt32LE(4)];
    if (index >= MAX_FILE_BYTES / FRAGMENT_BYTES) return;
    const header = headerBytes >= FILE_HEADER_BYTES ? packet.subarray(FRAGMENT_HEADER_BYTES, headerBytes) : undefined;
    const transfer = this.transferOf(65_536 * port + id, header);
    if (transfer.file) return;

    // Which fragment is the last follows from the size. An empty one after it stands for that.
    const { fragments } = transfer;
    const size = transfer.header?.readUInt32LE(8) ?? Infinity;
    if (index * FRAGMENT_BYTES < size) fragments.add(index, false, packet.subarray(headerBytes));
    if (!transfer.header || fragments.bytes < size) return;
    fragments.add(Math.ceil(size / FRAGMENT_BYTES), true, new Uint8Array());
    const body = fragments.whole()?.subarray(0, size);
    if (!body) return;
    fragments.clear();
    const mime = MIME_TYPES[transfer.header.readUInt32LE(12)] ?? 'application/octet-stream';
    const name = readText(transfer.header.subarray(FILE_HEADER_BYTES - FRAGMENT_HEADER_BYTES), false);
    transfer.file = { port, id, object: { type: /^image/.test(mime) ? 'slide' : 'file', name, mime, body } };
  }

  /** Another header under the same id begins another file. */
  private transferOf(key: number, header?: Buffer): Transfer {
    const { transfers } = this;
    const known = transfers.get(key);
    const transfer =
      known && !(header && known.header?.equals(header) === false) ? known : { fragments: new Segments() };
    transfer.header ??= header;
    transfers.delete(key);
    transfers.set(key, transfer);
    if (transfers.size > MAX_FILES) transfers.delete(transfers.keys().next().value as number);
    return transfer;
  }
}
