import { BitWriter } from '../../firmware/fec/bits.js';

/** Bytes from fields written as a standard's table lists them: `value:width`, parted by white space. */
export function fields(table: string): Uint8Array {
  const bits = new BitWriter();
  for (const field of table.trim().split(/\s+/)) bits.write(...(field.split(':').map(Number) as [number, number]));
  return bits.toBytes();
}

/** Joins bytes, lists of bytes and UTF-8 text. */
export function bytesOf(...pieces: (number | string | ArrayLike<number>)[]): Uint8Array {
  return new Uint8Array(Buffer.concat(pieces.map((piece) => Buffer.from(typeof piece === 'number' ? [piece] : piece))));
}

export const fromHex = (hex: string) => new Uint8Array(Buffer.from(hex.replace(/\s/g, ''), 'hex'));

export const slices = (bytes: Uint8Array, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.slice(i * size, (i + 1) * size));
