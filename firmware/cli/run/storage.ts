import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Files } from '../../../hal/files.js';
import { filesIn } from '../../../hal/linux/files.js';
import type { Board } from '../board/board.js';

/** For a run that is to leave no trace. */
export function filesInMemory(): Files {
  const files = new Map<string, Uint8Array>();
  return {
    read: async (name) => files.get(name),
    write: async (name, bytes) => void files.set(name, bytes),
    async rename(from, to) {
      const bytes = files.get(from);
      if (bytes) files.set(to, bytes);
      return files.delete(from);
    },
  };
}

/**
 * Unless told where, a simulation keeps no state, so that it runs the same way every time. The demo is the
 * exception while somebody plays with it.
 */
export function stateFiles(
  board: Board,
  flags: { state?: string; air?: string; config?: string; seconds?: number },
): Files {
  const { STATE_DIRECTORY, XDG_STATE_HOME } = process.env;
  const told = flags.state ?? board.settings.stateFolder;
  const usual = STATE_DIRECTORY || join(XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'skywave');
  if (!board.simulation) return filesIn(told ?? usual);
  if (flags.state) return filesIn(flags.state);
  const isDemo = (flags.air ?? 'demo') === 'demo' && !flags.config && !flags.seconds;
  return isDemo ? filesIn(join(usual, 'demo')) : filesInMemory();
}

/** Linux draws a new one at each boot. */
export function bootId(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  } catch {
    return 'unknown';
  }
}
