/** The one reader of the TOML files that people type: boards, airs and transmitters. */
import { closeSync, openSync, readSync } from 'node:fs';
import type { z } from 'zod';
import { fileError, InputError } from '../../hal/errors.js';
import { conform } from './typed-file/conform.js';
import { explain } from './typed-file/explain.js';
import { type KeyPath, Mistake } from './typed-file/mistake.js';
import { decodeText } from './typed-file/text.js';
import { readToml, type TomlDocument } from './typed-file/toml.js';

const MAX_BYTES = 256 * 1024;

function readBounded(path: string): Uint8Array {
  const bytes = new Uint8Array(MAX_BYTES + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    try {
      for (let got = 1; got > 0; length += got) got = readSync(file, bytes, length, bytes.length - length, null);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  if (length > MAX_BYTES) throw new InputError(`${path} is over ${MAX_BYTES / 1024} KiB: is it really a TOML file?`);
  if (length === 0) throw new InputError(`${path} is empty: save it again`);
  return bytes.subarray(0, length);
}

/** Such as `tuner[2].bands`, counting from 1. */
function keyName(path: KeyPath): string {
  return path
    .map((key, depth) => (typeof key === 'number' ? `[${key + 1}]` : `${depth ? '.' : ''}${String(key)}`))
    .join('');
}

/** Like `readTypedFile`, for content that is already in memory. */
export function parseTyped<Schema extends z.ZodType>(
  name: string,
  bytes: Uint8Array,
  schema: Schema,
): z.output<Schema> {
  let document: TomlDocument | undefined;
  try {
    document = readToml(decodeText(bytes));
    const value = conform(document, schema);
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    throw explain(result.error.issues[0], value);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const { place, message } = error;
    const [line, key] = typeof place === 'number' ? [place] : [document?.lineOf(place), keyName(place)];
    throw new InputError([line ? `${name} line ${line}` : name, key, message].filter(Boolean).join(': '));
  }
}

/** Keys and fixed words may be in any case. A mistake is an `InputError` that names the line, the key and the cure. */
export function readTypedFile<Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> {
  return parseTyped(path, readBounded(path), schema);
}
