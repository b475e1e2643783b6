import { linuxHardware } from '../../../hal/linux/hardware.js';
import type { Log } from '../../../hal/log.js';
import type { AirSource } from './air-file.js';
import { assemble } from './assemble.js';
import type { Board } from './board.js';
import { readBoardFile } from './files.js';

export interface BoardChoice {
  /** A board file, or the name of an example. */
  config?: string;
  /** Makes the board virtual. So does giving no `config`, and the air is then the demo. */
  air?: AirSource;
  /** A virtual board that will not run in real time plays to its own sound card, not to the host's. */
  fast?: boolean;
  log: Log;
}

/** The simulator is loaded only for a virtual board. */
export async function openBoard({ config, air, fast, log }: BoardChoice): Promise<Board> {
  const host = await linuxHardware();
  if (config !== undefined && air === undefined) return assemble(readBoardFile(config), host, log);
  const { simulate } = await import('./simulate.js');
  return simulate({ config, air: air ?? 'demo', fast, log }, host);
}
