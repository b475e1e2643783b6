import { closeSync, fstatSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { fileError } from '../../hal/errors.js';

const HEADER_BYTES = 44;
const BATCH_BYTES = 1 << 17;
/** Readers take the largest length to mean "up to the end". */
const MAX_LENGTH = 0xffffffff;

/** Writes 16-bit WAV. The header is kept true as the file grows, so a killed process leaves a file that plays. */
export class WavWriter {
  private readonly file: number;
  private readonly seekable: boolean;
  private readonly batch = new Int16Array(BATCH_BYTES / 2);
  private batched = 0;
  private dataBytes = 0;

  constructor(
    private readonly path: string,
    private readonly rateHz: number,
    private readonly channels = 2,
  ) {
    this.file = this.guarded(() => openSync(path, 'w'));
    this.seekable = fstatSync(this.file).isFile();
    this.guarded(() => writeFileSync(this.file, this.header(this.seekable ? 0 : MAX_LENGTH)));
  }

  /** Interleaved samples. */
  write(samples: Int16Array): void {
    for (let at = 0; at < samples.length;) {
      const piece = samples.subarray(at, at + this.batch.length - this.batched);
      this.batch.set(piece, this.batched);
      this.batched += piece.length;
      at += piece.length;
      if (this.batched === this.batch.length) this.flush();
    }
  }

  close(): void {
    this.flush();
    closeSync(this.file);
  }

  private flush(): void {
    const samples = this.batch.subarray(0, this.batched);
    this.batched = 0;
    this.dataBytes += samples.byteLength;
    this.guarded(() => {
      writeFileSync(this.file, samples);
      if (this.seekable) writeSync(this.file, this.header(this.dataBytes), 0, HEADER_BYTES, 0);
    });
  }

  private header(dataBytes: number): Buffer {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write('RIFF....WAVEfmt ');
    header.writeUInt32LE(Math.min(MAX_LENGTH, dataBytes + HEADER_BYTES - 8), 4);
    header.writeUInt32LE(16, 16);
    header.writeUInt16LE(1, 20);
    header.writeUInt16LE(this.channels, 22);
    header.writeUInt32LE(Math.round(this.rateHz), 24);
    header.writeUInt32LE(Math.round(this.rateHz) * this.channels * 2, 28);
    header.writeUInt16LE(this.channels * 2, 32);
    header.writeUInt16LE(16, 34);
    header.write('data', 36);
    header.writeUInt32LE(Math.min(MAX_LENGTH, dataBytes), 40);
    return header;
  }

  private guarded<Result>(operation: () => Result): Result {
    try {
      return operation();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
