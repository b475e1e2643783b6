/** Fast information blocks, and the groups in them (EN 300 401 §5.2). */
import { BitReader } from '../../../fec/bits.js';

export const FIB_BYTES = 32;
export const FIB_DATA_BYTES = 30;

export interface Fig {
  type: number;
  body: Uint8Array;
}

/** A FIG of type 0, which carries the multiplex configuration and most service information. */
export interface Fig0 {
  /** The C/N flag: the next configuration, or in a database the continuation of an entry. */
  next: boolean;
  otherEnsemble: boolean;
  /** The width of service ids: 16 for programmes, 32 for data services. */
  idBits: 16 | 32;
  extension: number;
  bits: BitReader;
}

/** The end marker claims 31 bytes, and so ends the list like any FIG that does not fit. */
export function splitFib(fib: Uint8Array): Fig[] {
  const figs: Fig[] = [];
  for (let at = 0; at < FIB_DATA_BYTES;) {
    const end = at + 1 + (fib[at] & 31);
    if (end > FIB_DATA_BYTES || end === at + 1) break;
    figs.push({ type: fib[at] >> 5, body: fib.subarray(at + 1, end) });
    at = end;
  }
  return figs;
}

export function readFig0(body: Uint8Array): Fig0 {
  const bits = new BitReader(body);
  return {
    next: bits.flag(),
    otherEnsemble: bits.flag(),
    idBits: bits.flag() ? 32 : 16,
    extension: bits.read(5),
    bits,
  };
}

/** Reads fields until the end. One that is cut short is dropped. */
export function readFields<Field>(bits: BitReader, read: (bits: BitReader) => Field): Field[] {
  const fields: Field[] = [];
  while (bits.remaining > 0) {
    const field = read(bits);
    if (!bits.overrun) fields.push(field);
  }
  return fields;
}

export function repeat<Item>(count: number, read: () => Item): Item[] {
  const items: Item[] = [];
  while (items.length < count) items.push(read());
  return items;
}
