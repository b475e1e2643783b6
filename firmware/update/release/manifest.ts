/** The list of a release's files. Its hash is what TUF signs, and it holds the hashes of everything else. */
import { dirname } from 'node:path/posix';
import { gunzipSync, gzipSync } from 'node:zlib';
import * as z from 'zod';
import { messageOf } from '../../../hal/errors.js';
import { ENTRY_POINT } from '../slots.js';
import { VERSION } from '../version.js';

export const MAX_FILES = 20_000;
export const MAX_FILE_BYTES = 2 ** 25;
export const MAX_MANIFEST_BYTES = 2 ** 23;
const MAX_PATH_LENGTH = 512;

/** Every part is a plain name, so the path cannot leave the folder that it is joined to. */
const staysInside = (path: string): boolean =>
  path.split('/').every((name) => /^(?!\.\.?$)[^\p{Cc}\p{Cs}\\]+$/u.test(name) && Buffer.byteLength(name) <= 255);

const CONTENT = { bytes: z.int().min(0).max(MAX_FILE_BYTES), sha256: z.string().regex(/^[\da-f]{64}$/) };

const FILE = z.object({
  path: z.string().max(MAX_PATH_LENGTH).refine(staysInside, 'it would land outside the slot'),
  executable: z.boolean(),
  ...CONTENT,
  /** The deflated form, which is what travels. */
  packed: z.object(CONTENT),
});

const MANIFEST = z.object({ format: z.literal(1), files: z.array(FILE).max(MAX_FILES) });

/** What TUF's targets say of a release. */
export const LABEL = z.object({ version: z.string().regex(VERSION), arch: z.string(), abi: z.int() });

export type Label = z.infer<typeof LABEL>;
export type ListedFile = z.infer<typeof FILE>;
/** `offset` is where its packed form starts, after those of the files before it. */
export type ReleaseFile = ListedFile & { offset: number };

export function foldersOf(files: readonly ListedFile[]): Set<string> {
  const folders = new Set<string>();
  for (const { path } of files) {
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) folders.add(folder);
  }
  return folders;
}

function checkTree(files: ListedFile[]): void {
  const taken = foldersOf(files);
  for (const { path } of files) {
    if (taken.has(path)) throw new Error(`${path} is there twice`);
    taken.add(path);
  }
  if (!files.some(({ path }) => path === ENTRY_POINT)) throw new Error(`it has no ${ENTRY_POINT}`);
}

/** The label is in it so that no two releases have the same hash. Only TUF's copy of it is read. */
export function encodeManifest(files: ListedFile[], label: Label): Buffer {
  return gzipSync(JSON.stringify({ format: 1, ...label, files }));
}

export function decodeManifest(bytes: Uint8Array): ReleaseFile[] {
  try {
    const json = gunzipSync(bytes, { maxOutputLength: MAX_MANIFEST_BYTES }).toString();
    const { data, error } = MANIFEST.safeParse(JSON.parse(json));
    if (error) throw new Error(`${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
    checkTree(data.files);
    let end = 0;
    return data.files.map((file) => ({ ...file, offset: (end += file.packed.bytes) - file.packed.bytes }));
  } catch (error) {
    throw new Error(`the release's list of files is not usable: ${messageOf(error)}`);
  }
}
