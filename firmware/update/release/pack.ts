import { readFileSync, statSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { InputError } from '../../../hal/errors.js';
import { replaceFile, sha256 } from '../disk.js';
import { encodeBundle } from './bundle.js';
import { filesOfInstallation, readPackageJson } from './installation.js';
import type { Keys } from './keys.js';
import { decodeManifest, encodeManifest, MAX_FILE_BYTES, type Label, type ListedFile } from './manifest.js';

export interface PackOptions extends Label {
  /** The installation. */
  from: string;
  out: string;
  /** For how long radios will accept it. */
  days?: number;
}

const contentOf = (bytes: Buffer): ListedFile['packed'] => ({ bytes: bytes.length, sha256: sha256(bytes) });

export function pack(keys: Keys, { from, out, days, ...label }: PackOptions): Label & { files: number; bytes: number } {
  const packedFiles: Buffer[] = [];
  const files = filesOfInstallation(from).map(([path, source]): ListedFile => {
    const { size, mode } = statSync(source);
    if (size > MAX_FILE_BYTES) throw new InputError(`${source} is too large: a file may have ${MAX_FILE_BYTES} bytes`);
    const bytes =
      path === 'package.json'
        ? Buffer.from(JSON.stringify({ ...readPackageJson(from), version: label.version }, null, 2))
        : readFileSync(source);
    const packed = deflateRawSync(bytes);
    packedFiles.push(packed);
    return { path, executable: (mode & 0o100) > 0, ...contentOf(bytes), packed: contentOf(packed) };
  });
  const manifest = encodeManifest(files, label);
  // What no radio would accept is not signed.
  decodeManifest(manifest);
  const bundle = encodeBundle(keys.signRelease(label, manifest, days), manifest, packedFiles);
  replaceFile(out, bundle);
  return { ...label, files: files.length, bytes: bundle.length };
}
