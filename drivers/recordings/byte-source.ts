import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError } from '../../hal/errors.js';

const READ_BYTES = 1 << 16;
const pause = new Int32Array(new SharedArrayBuffer(4));

/** A file or standard input (`-`), read once from start to end, with a look ahead. */
export class ByteSource {
  readonly name: string;
  /** Unknown for a pipe. */
  readonly size?: number;
  position = 0;
  private readonly file: number;
  private buffer = Buffer.alloc(2 * READ_BYTES);
  private start = 0;
  private end = 0;

  constructor(path: string) {
    this.name = path === '-' ? 'standard input' : path;
    try {
      this.file = path === '-' ? 0 : openSync(path, 'r');
      const status = fstatSync(this.file);
      if (status.isFile()) this.size = status.size;
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  }

  /** The next bytes, which stay unread. Fewer than `count` only at the end. Valid until the next call. */
  peek(count: number): Buffer {
    if (this.end - this.start < count) this.fill(count);
    return this.buffer.subarray(this.start, Math.min(this.start + count, this.end));
  }

  read(count: number): Buffer {
    const bytes = this.peek(count);
    this.start += bytes.length;
    this.position += bytes.length;
    return bytes;
  }

  skip(count: number): void {
    for (let left = count, got = 1; left > 0 && got > 0; left -= got)
      got = this.read(Math.min(left, READ_BYTES)).length;
  }

  /** Up to `count` bytes from `offset` ahead, as Latin-1 text. */
  peekText(count: number, offset = 0): string {
    return this.peek(offset + count).toString('latin1', offset);
  }

  close(): void {
    if (this.file !== 0) closeSync(this.file);
  }

  private fill(count: number): void {
    if (this.start + count > this.buffer.length) {
      const target = 2 * count > this.buffer.length ? Buffer.alloc(2 * count) : this.buffer;
      this.end = this.buffer.copy(target, 0, this.start, this.end);
      this.start = 0;
      this.buffer = target;
    }
    while (this.end - this.start < count) {
      try {
        const got = readSync(this.file, this.buffer, this.end, this.buffer.length - this.end, null);
        if (got === 0) return;
        this.end += got;
      } catch (error) {
        // Standard input may have been left non-blocking by whoever shares it.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw fileError('read', this.name, error);
        Atomics.wait(pause, 0, 0, 5);
      }
    }
  }
}
