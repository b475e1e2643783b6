/** NXP's patch and its lookup table, which the chip needs after every reset and which the user must supply. */
import { readFileSync, statSync } from 'node:fs';
import { fileError, InputError } from '../../../hal/errors.js';

export interface Patch {
  code: Uint8Array;
  table: Uint8Array;
}

/** Patches are a few kilobytes, and six times that as source text. */
const MAX_PATCH_FILE_BYTES = 2 ** 20;
const COMMENTS = /\/\/.*|\/\*[^]*?(\*\/|$)/g;
const TEXT = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s -~]*$/;
const BYTE = /^0x[\da-f]{1,2}$/i;

/** The arrays of hexadecimal bytes in C source, in order. */
export function arraysIn(source: string): Uint8Array[] {
  const bodies = source.replace(COMMENTS, '').match(/\{[^{}]*\}/g) ?? [];
  const lists = bodies.map((body) => body.split(/[{},\s]+/).filter(Boolean));
  return lists
    .filter((list) => list.length > 0 && list.every((item) => BYTE.test(item)))
    .map((list) => Uint8Array.from(list, Number));
}

function readBytes(path: string): Buffer {
  try {
    const file = statSync(path);
    if (file.isDirectory() || (file.isFile() && file.size <= MAX_PATCH_FILE_BYTES)) return readFileSync(path);
  } catch (error) {
    throw fileError('read the TEF668x patch', path, error);
  }
  throw new InputError(`${path} cannot be a TEF668x patch, which is a plain file of at most 1 MiB: name NXP's file`);
}

/** The arrays of a C header in any encoding, or else the bytes as they are. */
function partsOf(path: string): Uint8Array[] {
  const bytes = readBytes(path);
  const text = bytes.toString('latin1').replaceAll('\0', '');
  const arrays = arraysIn(text);
  if (arrays.length > 0) return arrays;
  if (!TEXT.test(text)) return [bytes];
  throw new InputError(`${path} holds no TEF668x patch: use a C header with arrays like { 0xF0, 0x00 }, or a binary`);
}

/** `patchPath` holds both parts, the patch first, unless `tablePath` is given. */
export function readPatch(patchPath: string, tablePath?: string): Patch {
  const parts = [patchPath, tablePath].flatMap((path) => (path === undefined ? [] : partsOf(path)));
  const [code, table] = parts;
  if (parts.length !== 2) {
    const cure = parts.length < 2 ? 'name the lookup table with "table"' : 'keep only those for your chip';
    throw new InputError(
      `the TEF668x needs one patch and one table, and ${patchPath} gives ${parts.length} part(s): ${cure}`,
    );
  }
  if (code.length % 2 || table.length % 2) {
    throw new InputError(
      `the TEF668x patch ${patchPath} has an odd number of bytes, so it is cut short: copy it again`,
    );
  }
  return { code, table };
}
