/** The protection, fragmentation and transport layer of DCP (TS 102 821 §7). */
import { concatenate } from '../../../data/fields.js';
import { BitReader } from '../../../fec/bits.js';
import { CRC16 } from '../../../fec/crc.js';
import { ReedSolomon } from '../../../fec/reed-solomon.js';
import { MAX_AF_BYTES, readAf, type AfPacket } from './af.js';

/** With both of its optional parts. */
export const LONGEST_PFT_HEADER_BYTES = 20;

const SYNC = 0x5046; // PF
const DATA_BYTES = 207;
const PARITY_BYTES = 48;
const MAX_FRAGMENTS = 1024;
/** The packets that are collected at one time. */
const MAX_OPEN_PACKETS = 16;

export interface PftHeader {
  headerBytes: number;
  payloadBytes: number;
  /** The same for all fragments of a packet. */
  key: string;
  index: number;
  count: number;
  /** The data bytes in each Reed-Solomon word; absent without FEC. */
  chunkBytes?: number;
}

export function readPftHeader(bytes: Uint8Array): PftHeader | undefined {
  const bits = new BitReader(bytes);
  if (bits.read(16) !== SYNC) return undefined;
  const sequence = bits.read(16);
  const index = bits.read(24);
  const count = bits.read(24);
  const hasFec = bits.flag();
  const hasAddresses = bits.flag();
  const payloadBytes = bits.read(14);
  // The count of padding bytes is not needed, since an AF packet gives its own length.
  const chunkBytes = hasFec ? bits.read(16) >> 8 : undefined;
  const addresses = hasAddresses ? bits.read(32) : undefined;
  const headerBytes = bits.position / 8 + 2;
  if (headerBytes > bytes.length || !CRC16.holds(bytes.subarray(0, headerBytes))) return undefined;
  const key = [sequence, addresses, count, chunkBytes, hasFec && payloadBytes].join();
  return { headerBytes, payloadBytes, key, index, count, chunkBytes };
}

function isAcceptable({ index, count, payloadBytes, chunkBytes = DATA_BYTES }: PftHeader): boolean {
  const fits = count <= MAX_FRAGMENTS && count * payloadBytes <= 2 * MAX_AF_BYTES;
  return fits && index < count && chunkBytes > 0 && chunkBytes <= DATA_BYTES;
}

/** How many fragments may be missing. Each holds every `count`th byte of every word. */
function spareFragments({ count, chunkBytes }: PftHeader): number {
  return chunkBytes ? Math.floor(PARITY_BYTES / Math.ceil((chunkBytes + PARITY_BYTES) / count)) : 0;
}

interface Collection {
  /** By index. */
  fragments: Map<number, Uint8Array>;
  done: boolean;
}

export class PftAssembler {
  private readonly code = new ReedSolomon({ parityBytes: PARITY_BYTES, firstRoot: 1 });
  private readonly open = new Map<string, Collection>();

  /** Returns a packet as soon as enough of its fragments are there. If one of those was damaged, all are awaited. */
  push(header: PftHeader, payload: Uint8Array): AfPacket | undefined {
    if (!isAcceptable(header)) return undefined;
    const collection = this.collectionFor(header, payload);
    const { fragments } = collection;
    if (fragments.has(header.index)) return undefined;
    fragments.set(header.index, payload.slice());

    const missing = header.count - fragments.size;
    if (collection.done || (missing > 0 && missing !== spareFragments(header))) return undefined;
    const ordered = Array.from({ length: header.count }, (_, index) => fragments.get(index));
    const { chunkBytes, payloadBytes } = header;
    const packet = readAf(
      chunkBytes ? this.recover(ordered, payloadBytes, chunkBytes) : concatenate(ordered.filter((piece) => !!piece)),
    );
    collection.done = packet !== undefined;
    return packet;
  }

  /** A fragment that contradicts one that is held belongs to a sender that has restarted. */
  private collectionFor({ key, index }: PftHeader, payload: Uint8Array): Collection {
    const known = this.open.get(key);
    if (known && Buffer.compare(known.fragments.get(index) ?? payload, payload) === 0) return known;
    const collection: Collection = { fragments: new Map(), done: false };
    this.open.delete(key);
    this.open.set(key, collection);
    const [oldest] = this.open.keys();
    if (this.open.size > MAX_OPEN_PACKETS) this.open.delete(oldest);
    return collection;
  }

  /** A word is a chunk, zeros that are not sent, and parity. The words are dealt out to the fragments byte by byte. */
  private recover(fragments: (Uint8Array | undefined)[], fragmentBytes: number, chunkBytes: number): Uint8Array {
    const sentBytes = chunkBytes + PARITY_BYTES;
    const chunks = Array.from({ length: (fragments.length * fragmentBytes) / sentBytes }, (_, chunk) => {
      const word = new Uint8Array(DATA_BYTES + PARITY_BYTES);
      const erasures: number[] = [];
      for (let i = 0, dealt = chunk * sentBytes; i < sentBytes; i++, dealt++) {
        const place = i < chunkBytes ? i : i - chunkBytes + DATA_BYTES;
        const fragment = fragments[dealt % fragments.length];
        if (fragment) word[place] = fragment[Math.floor(dealt / fragments.length)];
        else erasures.push(place);
      }
      this.code.correct(word, erasures);
      return word.subarray(0, chunkBytes);
    });
    return concatenate(chunks);
  }
}
