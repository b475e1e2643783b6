import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileError } from '../../../hal/errors.js';
import type { DataObject } from '../../data/content.js';

/** In characters, which at four bytes each still fit a file name. */
const MAX_NAME_LENGTH = 56;

/** A name from the air as one plain, visible file name, which no shell or command takes for anything else. */
export function safeFileName(name: string): string {
  const characters = [...name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '_')].slice(-MAX_NAME_LENGTH);
  return characters.join('').replace(/^[._-]+/, '') || 'object';
}

function holds(path: string, body: Uint8Array): boolean {
  const status = lstatSync(path);
  return status.isFile() && status.size === body.length && readFileSync(path).equals(body);
}

/** Saves objects as files. It never replaces a file or follows a link: other content under a taken name gets another. */
export class ObjectFolder {
  constructor(private readonly folder: string) {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileError('create', folder, error);
    }
  }

  /** Returns the path. */
  save(object: DataObject): string {
    const isPage = object.type === 'journaline';
    const name = isPage ? `journaline-${object.id}.json` : safeFileName(object.name);
    const body = isPage ? Buffer.from(`${JSON.stringify(object, null, 2)}\n`) : object.body;
    const digest = createHash('sha256').update(body).digest('hex').slice(0, 10);
    const ending = extname(name);
    const paths = [name, `${name.slice(0, name.length - ending.length)}-${digest}${ending}`].map((file) =>
      join(this.folder, file),
    );
    for (const path of paths) {
      try {
        writeFileSync(path, body, { flag: 'wx' });
        return path;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError('write', path, error);
        if (holds(path, body)) return path;
      }
    }
    throw fileError('write', paths[1], { code: 'EEXIST' });
  }
}
