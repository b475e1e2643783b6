import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { AIR_TABLE } from '../../sim/air/description.js';
import { spellOutProgrammes } from '../../sim/air/named-programmes.js';
import { parseTyped, readTypedFile } from '../typed-file.js';
import { FIRST_STATION } from './board-file.js';
import { TEXT } from './fields.js';
import { BOARD_FILE, locate, type Located } from './files.js';

/** An air, with the board to hear it on: a name, a path or the table itself. */
const AIR_FILE = z.preprocess(
  spellOutProgrammes,
  AIR_TABLE.extend({ board: z.union([TEXT, BOARD_FILE]).default('virtual'), firstStation: FIRST_STATION.optional() }),
);

export type AirFile = z.output<typeof AIR_FILE>;

/** A name, a path, or the text of a file that a program has made. */
export type AirSource = string | { toml: string };

export function readAirFile(source: AirSource): Located<AirFile> {
  if (typeof source !== 'string')
    return { description: parseTyped('air', Buffer.from(source.toml), AIR_FILE), folder: resolve() };
  const path = locate('air', source, ['../../sim/air/', '../../sim/drives/']);
  return { description: readTypedFile(path, AIR_FILE), folder: dirname(resolve(path)) };
}
