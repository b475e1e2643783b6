/** The update commands that run on a radio. */
import { existsSync } from 'node:fs';
import { every, systemClock as clock } from '../../../hal/clock.js';
import { InputError } from '../../../hal/errors.js';
import { systemdWatchdog } from '../../../hal/linux/systemd.js';
import { Launcher } from '../../update/launch/launcher.js';
import { Slots } from '../../update/slots.js';
import { onStopSignal, openLog, print } from './output.js';

const FEED_MS = 5000;

export async function fetch(flags: { root: string; from?: string; timeout: number; reserve: number }): Promise<void> {
  const { fetchUpdate } = await import('../../update/updater/fetch.js');
  const slots = new Slots(flags.root);
  const options = { endpoint: flags.from, timeoutMs: 1000 * flags.timeout, reserveMiB: flags.reserve, clock };
  print({ ...(await fetchUpdate(slots, options)), ...slots.status });
}

export function status({ root }: { root: string }): void {
  const slots = new Slots(root);
  if (!existsSync(slots.path('trust.json')))
    throw new InputError(`${root} is not enrolled: run "skywave update enrol"`);
  print(slots.status);
}

/** The launcher is the radio's watchdog, and systemd is the launcher's. */
export async function launch(
  runArguments: string[],
  flags: { root: string; state?: string; prove: number; patience: number },
): Promise<void> {
  // Otherwise the presets that are guarded during a trial would not be those in use.
  if (runArguments.some((word) => /^--state(=|$)/.test(word))) throw new InputError('give --state before the --');
  const slots = new Slots(flags.root);
  const launcher = new Launcher(slots, {
    ...{ runArguments, stateFolder: flags.state ?? slots.path('state') },
    ...{ provingBeats: flags.prove, patienceMs: 1000 * flags.patience, clock, log: openLog() },
  });
  const watchdog = await systemdWatchdog();
  const stopFeeding = every(clock, FEED_MS, () => watchdog.feed());
  watchdog.ready();
  onStopSignal(() => launcher.stop());
  process.exitCode = await launcher.launch().finally(stopFeeding);
}
