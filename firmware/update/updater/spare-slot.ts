/** Makes the spare slot hold a release and nothing else, out of what the radio has and what it has fetched. */
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { flush, makeFolder, sha256, walk } from '../disk.js';
import { foldersOf, type ReleaseFile } from '../release/manifest.js';
import type { Download } from './download.js';

/** The bytes at `path`, if they are those of `file`. One that cannot be read is simply fetched. */
function contentAt(path: string, file: ReleaseFile): Buffer | undefined {
  try {
    const bytes = statSync(path).size === file.bytes ? readFileSync(path) : undefined;
    return bytes && sha256(bytes) === file.sha256 ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function isInPlace(path: string, file: ReleaseFile): boolean {
  return contentAt(path, file) !== undefined && Boolean(statSync(path).mode & 0o100) === file.executable;
}

function plainFilesIn(folder: string): string[] {
  return [...walk(folder)].flatMap(([path, entry]) => (entry.isFile() ? path : []));
}

export class SpareSlot {
  /** Those that are not in their place yet. */
  readonly toWrite: ReleaseFile[];
  /** Of those, the ones that the radio has nowhere. */
  readonly toFetch: ReleaseFile[];
  /** From a hash to a file of the running version. */
  private readonly copies = new Map<string, string>();

  /** Only looks. A file that has moved is found too, if `active` is a slot, which holds nothing but a release. */
  constructor(
    private readonly folder: string,
    private readonly files: readonly ReleaseFile[],
    active: { folder: string; isSlot: boolean },
  ) {
    const present = new Set(plainFilesIn(folder));
    this.toWrite = files.filter((file) => !present.has(file.path) || !isInPlace(join(folder, file.path), file));
    const listed = new Set(files.map(({ path }) => path));
    const moved = active.isSlot ? plainFilesIn(active.folder).filter((path) => !listed.has(path)) : [];
    for (const path of moved.map((one) => join(active.folder, one))) this.copies.set(sha256(readFileSync(path)), path);
    for (const file of this.toWrite) {
      const path = join(active.folder, file.path);
      if (contentAt(path, file)) this.copies.set(file.sha256, path);
    }
    this.toFetch = this.toWrite.filter((file) => !this.copies.has(file.sha256));
  }

  /** Returns once all of it is on the medium. */
  fill(download: Download, onProgress: (share: number) => void): void {
    const { folder, files, toWrite } = this;
    const folders = foldersOf(files);
    makeFolder(folder);
    this.clear(folders);
    for (const path of folders) mkdirSync(join(folder, path), { recursive: true });
    toWrite.forEach((file, index) => {
      const mode = file.executable ? 0o755 : 0o644;
      writeFileSync(join(folder, file.path), this.contentOf(file, download), { flag: 'wx', mode });
      onProgress(index / (toWrite.length + files.length));
    });
    // Those that were there already too: they may be left from an attempt that never got this far.
    files.forEach(({ path }, index) => {
      flush(join(folder, path));
      onProgress((toWrite.length + index) / (toWrite.length + files.length));
    });
    for (const path of [...folders, '.']) flush(join(folder, path));
  }

  /** Links go too, so that nothing written afterwards can be led out of the slot. */
  private clear(folders: Set<string>): void {
    const kept = new Set(this.files.map(({ path }) => path));
    for (const { path } of this.toWrite) kept.delete(path);
    for (const [path, entry] of walk(this.folder)) {
      const stays = entry.isDirectory() ? folders.has(path) : entry.isFile() && kept.has(path);
      if (!stays) rmSync(join(this.folder, path), { recursive: true });
    }
  }

  private contentOf(file: ReleaseFile, download: Download): Buffer {
    const copy = this.copies.get(file.sha256);
    const packed = copy ? undefined : download.verified(file);
    const bytes = copy ? readFileSync(copy) : packed && inflateRawSync(packed, { maxOutputLength: file.bytes + 1 });
    if (!bytes || sha256(bytes) !== file.sha256) throw new Error(`${file.path} does not match its signed hash`);
    return bytes;
  }
}
