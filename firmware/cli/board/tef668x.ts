/** The TEF668x in a board file. It is a receiver rather than a tuner, since it demodulates by itself. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readPatch } from '../../../drivers/tuners/tef668x/patch.js';
import { InputError } from '../../../hal/errors.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import type { Receiver } from '../../radio/receiver.js';
import type { BoardDescription } from './board-file.js';

type TunerTable = BoardDescription['tuner'][number];
type Tef668xTable = Extract<TunerTable, { type: 'tef668x' }>;

const STAND_IN_PATCH = new URL('../../sim/board/chips/tef668x-patch.h', import.meta.url);

export const isTef668x = (table: TunerTable): table is Tef668xTable => table.type === 'tef668x';

/** The model takes any patch, so a board can be tried on the virtual air before NXP's file is at hand. */
export function withStandInPatch(table: TunerTable, folder: string): TunerTable {
  if (!isTef668x(table) || (table.patch !== undefined && existsSync(resolve(folder, table.patch)))) return table;
  return { ...table, patch: fileURLToPath(STAND_IN_PATCH), table: undefined };
}

export async function tef668xFor(table: Tef668xTable, folder: string, hardware: Hardware, log: Log): Promise<Receiver> {
  if (table.patch === undefined) {
    throw new InputError(`the tuner ${table.name} cannot start without NXP's patch: name its file with "patch"`);
  }
  const patch = readPatch(resolve(folder, table.patch), table.table && resolve(folder, table.table));
  const { Tef668xReceiver } = await import('../pipeline/tef668x-receiver.js');
  return new Tef668xReceiver(hardware, log, { ...table, patch });
}
