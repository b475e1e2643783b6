import type { Watchdog } from '../watchdog.js';
import { loadLibrary } from './native.js';

/** Speaks to systemd if it started this process, and is silent otherwise. Node cannot open its datagram socket. */
export async function systemdWatchdog(): Promise<Watchdog> {
  const library = process.env.NOTIFY_SOCKET ? await loadLibrary('libsystemd.so.0', 'libsystemd0') : undefined;
  const notify = library?.func('int sd_notify(int unsetEnvironment, const char *state)');
  return {
    ready: () => void notify?.(0, 'READY=1'),
    feed: () => void notify?.(0, 'WATCHDOG=1'),
    stopping: () => void notify?.(0, 'STOPPING=1'),
  };
}
