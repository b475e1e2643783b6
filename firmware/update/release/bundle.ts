/**
 * A release in one file: `SKYWAVE1`, the lengths of the next two parts as big-endian 32-bit numbers, the SHA-256 of the
 * first of them, TUF's targets.json, the manifest, and then each file deflated by itself.
 */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError, InputError, messageOf } from '../../../hal/errors.js';
import { sha256 } from '../disk.js';
import { decodeManifest, MAX_MANIFEST_BYTES } from './manifest.js';

const MAGIC = 'SKYWAVE1';
const PREFIX_BYTES = 48;

export function encodeBundle(targets: Buffer, manifest: Buffer, packedFiles: Buffer[]): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(MAGIC);
  prefix.writeUInt32BE(targets.length, 8);
  prefix.writeUInt32BE(manifest.length, 12);
  prefix.write(sha256(targets), 16, 'hex');
  return Buffer.concat([prefix, targets, manifest, ...packedFiles]);
}

/** An open bundle, every byte of which has been checked against its own hashes. Who signed it is not checked here. */
export class Bundle {
  readonly targets: Buffer;
  readonly manifest: Buffer;
  private readonly file: number;
  private readonly filesStart: number;
  private readonly checkedAtMs: number;

  constructor(readonly path: string) {
    try {
      this.file = openSync(path, 'r');
    } catch (error) {
      throw fileError('read', path, error);
    }
    try {
      this.checkedAtMs = fstatSync(this.file).mtimeMs;
      const prefix = this.read(0, PREFIX_BYTES);
      if (prefix.length < PREFIX_BYTES || prefix.toString('latin1', 0, 8) !== MAGIC)
        throw new Error('it does not start as a bundle does');
      const [targetsBytes, manifestBytes] = [8, 12].map((at) => Math.min(prefix.readUInt32BE(at), MAX_MANIFEST_BYTES));
      this.targets = this.read(PREFIX_BYTES, targetsBytes);
      if (sha256(this.targets) !== prefix.toString('hex', 16)) throw new Error('its metadata does not match its hash');
      this.manifest = this.read(PREFIX_BYTES + targetsBytes, manifestBytes);
      this.filesStart = PREFIX_BYTES + targetsBytes + manifestBytes;
      this.checkFiles();
    } catch (error) {
      this.close();
      throw new InputError(`${path} is damaged or no bundle (${messageOf(error)}): copy it or pack it again`);
    }
  }

  get hasChanged(): boolean {
    return fstatSync(this.file).mtimeMs !== this.checkedAtMs;
  }

  readFiles(offset: number, length: number): Buffer {
    return this.read(this.filesStart + offset, length);
  }

  close(): void {
    closeSync(this.file);
  }

  private checkFiles(): void {
    let end = 0;
    for (const { path, offset, packed } of decodeManifest(this.manifest)) {
      if (sha256(this.readFiles(offset, packed.bytes)) !== packed.sha256)
        throw new Error(`${path} does not match its hash`);
      end = offset + packed.bytes;
    }
    if (this.readFiles(end, 1).length > 0) throw new Error('it goes on after its last file');
  }

  private read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.file, bytes, { position }));
  }
}
