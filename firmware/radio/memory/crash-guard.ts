import type { Command } from '../commands.js';
import type { Memory } from './memory.js';

/** After this many bad ends in a row, the last station is not resumed. */
export const MAX_CRASHES = 3;
/** A run this long has shown that its station is harmless. */
export const PROVEN_AFTER_MS = 600_000;
/** A car or a satellite receiver may send these at every start, with nobody there. */
const UNATTENDED: Command['type'][] = ['power', 'mute', 'duck', 'speed', 'position'];

/**
 * Counts a start, and tells whether the last station may be resumed. A station can kill the process through a codec
 * library, and the service manager would then start it for ever. A power cut is no crash: `boot` changes with it.
 */
export async function mayResume(memory: Memory, boot: string): Promise<boolean> {
  const { starts } = memory.preferences;
  const crashes = starts?.boot === boot ? starts.count : 0;
  memory.preferences.starts = { boot, count: Math.min(crashes + 1, MAX_CRASHES) };
  await memory.flush();
  return crashes < MAX_CRASHES;
}

/** Once the listener has worked the radio, this run is no longer one of a series. */
export function forgiveCrashes(memory: Memory, { type }: Command): void {
  const { starts } = memory.preferences;
  if (starts && starts.count > 1 && !UNATTENDED.includes(type))
    memory.change('deliberate', { starts: { ...starts, count: 1 } });
}
