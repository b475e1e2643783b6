import { mkdir, open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../errors.js';
import type { Files } from '../files.js';

const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

/** Opens `path`, writes `bytes` if there are any, and waits for the medium. */
async function flush(path: string, bytes?: Uint8Array): Promise<void> {
  const file = await open(path, bytes ? 'w' : 'r');
  try {
    if (bytes) await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The files of `folder`, which is made on the first write. */
export function filesIn(folder: string): Files {
  return {
    async read(name) {
      try {
        return await readFile(join(folder, name));
      } catch (error) {
        if (isMissing(error)) return undefined;
        throw fileError('read', join(folder, name), error);
      }
    },
    async write(name, bytes) {
      try {
        await mkdir(folder, { recursive: true });
        await flush(join(folder, name), bytes);
      } catch (error) {
        throw fileError('write', join(folder, name), error);
      }
    },
    async rename(from, to) {
      try {
        await rename(join(folder, from), join(folder, to));
        // A name lives in its folder, which has to reach the medium too.
        await flush(folder);
        return true;
      } catch (error) {
        if (isMissing(error)) return false;
        throw fileError('replace', join(folder, to), error);
      }
    },
  };
}
