/** Both versions use one state folder. In case the new one ruins it, a copy is set aside for the trial. */
import { join } from 'node:path';
import { readFile, removeFile, replaceFile } from '../disk.js';
import type { Slots } from '../slots.js';

const STATE_FILE = 'state.json';
const COPY = 'state-before-trial.json';

export function setPresetsAside(slots: Slots, stateFolder: string): void {
  const state = readFile(join(stateFolder, STATE_FILE));
  if (state) replaceFile(slots.path(COPY), state);
  else removeFile(slots.path(COPY));
}

/** A state that can still be read stays, with whatever the listener changed during the trial. */
export async function restorePresets(slots: Slots, stateFolder: string): Promise<void> {
  const [path, copy] = [join(stateFolder, STATE_FILE), readFile(slots.path(COPY))];
  const { parseStored } = await import('../../radio/memory/format.js');
  try {
    parseStored(String(readFile(path)));
  } catch {
    if (copy) replaceFile(path, copy);
  }
}
