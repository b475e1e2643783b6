/** File steps that are on the medium when they return, and that a power cut leaves done or not done. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError, InputError } from '../../hal/errors.js';
import { decodeHeader } from '../remote/message.js';

const FORMAT = 1;

export const sha256 = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex');

/** Undefined if `step` finds no such file. */
function ifThere<Result>(verb: string, path: string, step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw fileError(verb, path, error);
  }
}

/** For a folder, it is the names in it that reach the medium. */
export function flush(path: string): void {
  const file = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

export function makeFolder(path: string): void {
  if (fs.existsSync(path)) return;
  makeFolder(dirname(path));
  fs.mkdirSync(path, { recursive: true });
  flush(dirname(path));
}

export function replaceFile(path: string, bytes: Uint8Array | string, mode = 0o644): void {
  try {
    makeFolder(dirname(path));
    fs.writeFileSync(`${path}.new`, bytes, { mode, flush: true });
    fs.renameSync(`${path}.new`, path);
    flush(dirname(path));
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Within one folder. False if `from` is not there, so of two processes only one succeeds. */
export function moveFile(from: string, to: string): boolean {
  const moved = ifThere('move', from, () => {
    fs.renameSync(from, to);
    flush(dirname(to));
    return true;
  });
  return moved ?? false;
}

export function removeFile(path: string): void {
  ifThere('remove', path, () => {
    fs.unlinkSync(path);
    flush(dirname(path));
  });
}

export const readFile = (path: string): Buffer | undefined => ifThere('read', path, () => fs.readFileSync(path));

export function writeRecord(path: string, record: object, mode?: number): void {
  replaceFile(path, `${JSON.stringify({ format: FORMAT, ...record })}\n`, mode);
}

/** What `writeRecord` wrote. One that the card has damaged counts as missing. */
export function readRecord<Fields>(path: string): Fields | undefined {
  const { format, ...fields } = decodeHeader(readFile(path) ?? Buffer.alloc(0)) ?? {};
  if (Number(format) > FORMAT) throw new InputError(`${path} was written by a later Skywave: use that one`);
  return format === FORMAT ? (fields as Fields) : undefined;
}

/** The names, without their ending, of the records in a folder. */
export function recordsIn(folder: string): string[] {
  const names = ifThere('read', folder, () => fs.readdirSync(folder)) ?? [];
  return names.flatMap((name) => /^(.*)\.json$/.exec(name)?.[1] ?? []).sort();
}

/** Everything below a folder, parents first, by its path from there. Links are not followed. */
export function* walk(folder: string, below = ''): Generator<[string, fs.Dirent]> {
  const entries = ifThere('read', folder, () => fs.readdirSync(join(folder, below), { withFileTypes: true })) ?? [];
  for (const entry of entries) {
    const path = join(below, entry.name);
    yield [path, entry];
    if (entry.isDirectory()) yield* walk(folder, path);
  }
}
