/** The commands of whoever makes and serves releases. */
import { systemClock } from '../../../hal/clock.js';
import { InputError } from '../../../hal/errors.js';
import { parseEndpoint } from '../../remote/zeromq/endpoint.js';
import { KEY_NAMES, Keys, type KeyName } from '../../update/release/keys.js';
import { pack, type PackOptions } from '../../update/release/pack.js';
import { Fleet } from '../../update/server/fleet.js';
import { isHalted, Rollouts, type RolloutChange } from '../../update/server/rollout.js';
import { serveUpdates } from '../../update/server/server.js';
import { enrol } from '../../update/updater/enrolment.js';
import { onStopSignal, openLog, print } from './output.js';

interface KeyFlags {
  keys: string;
}

const ifAny = (change: RolloutChange): RolloutChange | undefined =>
  Object.keys(change).length > 0 ? change : undefined;

export async function keygen(flags: KeyFlags): Promise<void> {
  print({ keys: (await Keys.create(flags.keys)).folder });
}

export function packRelease({ keys, ...options }: KeyFlags & PackOptions): void {
  print(pack(Keys.open(keys), options));
}

export async function serve(
  bundles: string[],
  { keys, bind, ...change }: KeyFlags & RolloutChange & { bind: string },
): Promise<void> {
  const server = await serveUpdates({
    ...{ keys: Keys.open(keys), bundles, endpoint: bind, rollout: ifAny(change) },
    ...{ clock: systemClock, log: openLog() },
  });
  print({ endpoint: server.endpoint });
  await new Promise<void>(onStopSignal);
  server.close();
}

export async function enrolRadio(
  flags: KeyFlags & { root: string; name?: string; channel: string; from?: string },
): Promise<void> {
  const endpoint = flags.from && parseEndpoint(flags.from).address;
  print(await enrol(Keys.open(flags.keys), flags.root, { ...flags, endpoint }));
}

export function rollout(version: string, { keys, ...change }: KeyFlags & RolloutChange): void {
  const rollouts = new Rollouts(Keys.open(keys).folder);
  if (ifAny(change)) rollouts.change(version, change);
  const now = rollouts.of(version);
  print({ version, percent: { '*': 100 }, ...now, halted: isHalted(now) });
}

export function fleet({ keys }: KeyFlags): void {
  print(new Fleet(Keys.open(keys).folder).list());
}

export function rotate(words: string[], flags: KeyFlags): void {
  const names = words.map((word) => word.toLowerCase()) as KeyName[];
  if (!names.every((name) => KEY_NAMES.includes(name))) throw new InputError(`the keys are ${KEY_NAMES.join(', ')}`);
  const keys = Keys.open(flags.keys);
  keys.rotate(names);
  print({ rootVersion: keys.roots.length, replaced: names });
}
