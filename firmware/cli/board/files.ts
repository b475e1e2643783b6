/** Finds and reads board files and air files. Those that ship with Skywave go by a bare name. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../hal/errors.js';
import { readTypedFile } from '../typed-file.js';
import { BOARD_TABLE, type BoardDescription } from './board-file.js';
import { refuseClashes } from './clashes.js';

export const BOARD_FILE = BOARD_TABLE.transform(refuseClashes);

/** A description, and the folder that the paths in it start from. */
export interface Located<Description> {
  description: Description;
  folder: string;
}

/** The path of `given`: a file seen from `folder`, or else the name of one in the `shipped` folders beside this one. */
export function locate(kind: string, given: string, shipped: string[], folder = ''): string {
  const path = folder ? resolve(folder, given) : given;
  if (/[./\\]/.test(given) || (existsSync(path) && !statSync(path).isDirectory())) return path;
  const known = new Map<string, string>();
  for (const place of shipped.map((name) => fileURLToPath(new URL(name, import.meta.url))).filter(existsSync)) {
    for (const file of readdirSync(place))
      if (file.endsWith('.toml')) known.set(file.replace('.toml', ''), join(place, file));
  }
  const found = known.get(given.toLowerCase());
  if (!found)
    throw new InputError(`there is no ${kind} "${given}": give a file, or one of ${[...known.keys()].join(', ')}`);
  return found;
}

export function readBoardFile(given: string, folder?: string): Located<BoardDescription> {
  const path = locate('board', given, ['./examples/'], folder);
  return { description: readTypedFile(path, BOARD_FILE), folder: dirname(resolve(path)) };
}
