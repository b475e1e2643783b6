/** Puts MOT objects together from their data groups, in header mode and in directory mode (EN 301 234 §5, §7). */
import { isDeepStrictEqual } from 'node:util';
import { BitReader } from '../../fec/bits.js';
import type { DataGroup } from '../data-group.js';
import { inflate } from '../inflate.js';
import { MAX_CACHE_BYTES, MAX_INFLATED_BYTES, MAX_OBJECT_BYTES, MAX_OBJECTS } from '../limits.js';
import { Segments } from '../segments.js';
import { readDirectory, readHeader, type MotHeader } from './header.js';

const GroupType = { header: 3, body: 4, directory: 6, compressedDirectory: 7 };
/** What its 13-bit size field can say. */
const LONGEST_HEADER_BYTES = 8191;

/** What is known under one transport id. */
class Transport {
  header?: MotHeader;
  /** The segments of a header, or of a directory. */
  readonly description = new Segments();
  readonly body = new Segments();

  get memoryBytes(): number {
    return this.description.memoryBytes + this.body.memoryBytes;
  }
}

/** Delivers an object each time that it has been received whole, repetitions included. */
export class MotCarousel {
  /** By transport id, from the one heard of longest ago. */
  private readonly transports = new Map<number, Transport>();
  private directory = new Map<number, MotHeader>();

  constructor(private readonly deliver: (header: MotHeader, body: Uint8Array) => void) {}

  push({ type, transportId, segment = { number: 0, last: true }, data }: DataGroup): void {
    const segmentBytes = new BitReader(data, 3).read(13);
    if (transportId === undefined || !Object.values(GroupType).includes(type) || data.length < 2 + segmentBytes) return;
    const transport = this.touch(transportId);
    const segments = type === GroupType.body ? transport.body : transport.description;
    segments.add(segment.number, segment.last, data.subarray(2, 2 + segmentBytes));
    if (segments.bytes > (type === GroupType.header ? LONGEST_HEADER_BYTES : MAX_OBJECT_BYTES)) segments.clear();

    if (type === GroupType.header) this.takeHeader(transport);
    else if (type !== GroupType.body) this.takeDirectory(transport);
    this.finish(transportId, transport);
    this.trim();
  }

  private touch(transportId: number): Transport {
    const transport = this.transports.get(transportId) ?? new Transport();
    this.transports.delete(transportId);
    this.transports.set(transportId, transport);
    return transport;
  }

  private takeHeader(transport: Transport): void {
    const bytes = transport.description.whole();
    const header = bytes && readHeader(new BitReader(bytes));
    if (!header) return;
    const idReused = transport.header && !isDeepStrictEqual(transport.header, header);
    if (idReused) transport.body.clear();
    transport.header = header;
    if (header.bodyBytes === 0) this.deliver(header, new Uint8Array());
  }

  /** Bodies that the new directory still lists are kept, and so are those that came before any directory. */
  private takeDirectory({ description }: Transport): void {
    const bytes = description.whole();
    if (!bytes) return;
    description.clear();
    const directory = readDirectory(bytes);
    if (!directory) return;
    for (const [transportId, header] of this.directory) {
      if (!isDeepStrictEqual(directory.get(transportId), header)) this.transports.delete(transportId);
    }
    this.directory = directory;
    for (const [transportId, transport] of this.transports) this.finish(transportId, transport);
  }

  private finish(transportId: number, transport: Transport): void {
    const header = this.directory.get(transportId) ?? transport.header;
    const sent = header?.bodyBytes === transport.body.bytes ? transport.body.whole() : undefined;
    if (!header || !sent) return;
    transport.body.clear();
    const body = header.coding === 'gzip' ? inflate('gzip', sent, MAX_INFLATED_BYTES) : sent;
    if (body && header.coding !== 'unreadable') this.deliver(header, body);
  }

  private trim(): void {
    let memoryBytes = 0;
    for (const transport of this.transports.values()) memoryBytes += transport.memoryBytes;
    for (const [transportId, transport] of this.transports) {
      if (memoryBytes <= MAX_CACHE_BYTES && this.transports.size <= MAX_OBJECTS) return;
      memoryBytes -= transport.memoryBytes;
      this.transports.delete(transportId);
    }
  }
}
