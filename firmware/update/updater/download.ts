/** Fetches packed files into a folder, where each is named by its hash and grows until it is whole. */
import { appendFileSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readFile, sha256 } from '../disk.js';
import { CHUNK_BYTES, filesOf } from '../protocol.js';
import type { ReleaseFile } from '../release/manifest.js';
import type { Source } from './source.js';

/** Requests that may be unanswered at once. Each chunk that has been written gives its credit back. */
const CREDITS = 8;

interface Chunk {
  file: ReleaseFile;
  offset: number;
  length: number;
}

export class Download {
  /** Each content once, however many paths it has. */
  private readonly files: Map<string, ReleaseFile>;

  constructor(
    private readonly folder: string,
    files: readonly ReleaseFile[],
  ) {
    this.files = new Map(files.map((file) => [file.packed.sha256, file]));
  }

  get missingBytes(): number {
    return [...this.files.values()].reduce(
      (sum, file) => sum + Math.max(0, file.packed.bytes - this.heldBytes(file)),
      0,
    );
  }

  /** `onProgress` is given the share that is there, from 0 to 1. */
  async run(source: Source, target: string, onProgress: (share: number) => void): Promise<void> {
    mkdirSync(this.folder, { recursive: true });
    const held = readdirSync(this.folder);
    for (const name of held) if (!this.files.has(name)) rmSync(join(this.folder, name), { recursive: true });
    await this.fetchMissing(source, target, onProgress);
    let damaged = this.dropDamaged();
    // What a power cut has left may be wrong through no fault of the server's.
    if (damaged && held.length > 0) {
      await this.fetchMissing(source, target, onProgress);
      damaged = this.dropDamaged();
    }
    if (damaged) throw new Error(`${damaged.path} from the server does not match its signed hash`);
  }

  /** Undefined unless it is whole and right. */
  verified(file: ReleaseFile): Buffer | undefined {
    const bytes = readFile(this.pathOf(file));
    return bytes && sha256(bytes) === file.packed.sha256 ? bytes : undefined;
  }

  discard(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async fetchMissing(source: Source, target: string, onProgress: (share: number) => void): Promise<void> {
    const totalBytes = [...this.files.values()].reduce((sum, { packed }) => sum + packed.bytes, 0);
    let { missingBytes } = this;
    const asked: { chunk: Chunk; reply: Promise<Uint8Array | undefined> }[] = [];
    const writeOldest = async (): Promise<void> => {
      const [{ chunk, reply }] = asked.splice(0, 1);
      const bytes = await reply;
      if (bytes?.length !== chunk.length) throw new Error(`the server has only a part of ${chunk.file.path}`);
      appendFileSync(this.pathOf(chunk.file), bytes);
      missingBytes -= bytes.length;
      onProgress(1 - missingBytes / totalBytes);
    };
    for (const chunk of this.missingChunks()) {
      const reply = source.read(filesOf(target), chunk.offset, chunk.length);
      // Only the first failure is reported.
      reply.catch(() => undefined);
      if (asked.push({ chunk, reply }) === CREDITS) await writeOldest();
    }
    while (asked.length > 0) await writeOldest();
  }

  private *missingChunks(): Generator<Chunk> {
    for (const file of this.files.values()) {
      for (let at = this.heldBytes(file); at < file.packed.bytes; at += CHUNK_BYTES)
        yield { file, offset: file.offset + at, length: Math.min(CHUNK_BYTES, file.packed.bytes - at) };
    }
  }

  /** Returns the first of them. */
  private dropDamaged(): ReleaseFile | undefined {
    const damaged = [...this.files.values()].filter((file) => !this.verified(file));
    for (const file of damaged) rmSync(this.pathOf(file), { force: true });
    return damaged.at(0);
  }

  private heldBytes(file: ReleaseFile): number {
    return statSync(this.pathOf(file), { throwIfNoEntry: false })?.size ?? 0;
  }

  private pathOf({ packed }: ReleaseFile): string {
    return join(this.folder, packed.sha256);
  }
}
