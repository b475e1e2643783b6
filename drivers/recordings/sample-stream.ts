import { InputError } from '../../hal/errors.js';
import type { ByteSource } from './byte-source.js';

export interface SampleFormat {
  type: 'signed' | 'unsigned' | 'float';
  bytes: number;
  bigEndian?: boolean;
}

/** What is left of a recording once its container is taken away. */
export interface SampleStream {
  container: string;
  rateHz: number;
  channels: number;
  format: SampleFormat;
  /** Up to `count` bytes of interleaved samples, valid until the next call; none only at the end. */
  read(count: number): Uint8Array;
}

export function unreadable(source: ByteSource, cause: string): InputError {
  return new InputError(`cannot read ${source.name}: ${cause}`);
}

/** Reads no more than `length` bytes in all. */
export function readUpTo(source: ByteSource, length: number): SampleStream['read'] {
  const end = source.position + length;
  return (count) => source.read(Math.min(count, end - source.position));
}
