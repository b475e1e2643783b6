import { once } from 'node:events';
import type { Command } from 'commander';
import { sleep, systemClock } from '../../../hal/clock.js';
import { InputError } from '../../../hal/errors.js';
import { jsonLine } from '../../../hal/printable.js';
import { connect, type RadioClient } from '../../remote/client.js';
import { TOPICS, type RemoteCommand, type Status, type Topic } from '../../remote/protocol.js';
import { newKeyPair, readKeyPair, writeKeyPair } from '../../remote/zeromq/curve.js';
import { positiveNumber } from '../arguments.js';
import { commandFrom, VERBS } from './words.js';

/** Long enough for a digital station to be found, so that `tune` and then `store` does what it says. */
const TUNING_WAIT_S = 8;
const POLL_MS = 100;

const EXAMPLES = `
Examples:
  skywave run --control ipc:///tmp/radio &
  skywave ctl --to ipc:///tmp/radio tune 6175 kHz
  skywave ctl --to ipc:///tmp/radio scan --wait 300
  skywave ctl --to ipc:///tmp/radio watch text quality
  skywave ctl --to tcp://radio.local:5555 --key laptop.key --server-key "$RADIO_KEY" status`;

interface Flags {
  to?: string;
  key?: string;
  serverKey?: string;
  timeout: number;
  wait?: number;
}

const print = (value: unknown): void => void process.stdout.write(jsonLine(value));

async function withRadio(flags: Flags, work: (radio: RadioClient) => Promise<unknown>): Promise<void> {
  const { to, key, serverKey, timeout } = flags;
  if (to === undefined) throw new InputError('say which radio, as in --to ipc:///tmp/radio');
  if (!key !== !serverKey) throw new InputError('give both --key and --server-key, or neither');
  const curve = key && serverKey ? { ...readKeyPair(key), serverKey } : undefined;
  const radio = await connect(to, { curve, timeoutMs: 1000 * timeout });
  await work(radio).finally(() => radio.close());
}

/** The state once the command has had its effect, or once the wait is over. */
async function effectOf(command: RemoteCommand, radio: RadioClient, waitSeconds?: number): Promise<Status> {
  const isTuning = command.type === 'tune';
  const untilMs = systemClock.nowMs() + 1000 * (waitSeconds ?? (isTuning ? TUNING_WAIT_S : 0));
  let status = await radio.send(command);
  while ((status.scan || (isTuning && !status.station)) && systemClock.nowMs() < untilMs) {
    await sleep(systemClock, POLL_MS);
    status = await radio.status();
  }
  return status;
}

async function watch(words: string[], flags: Flags): Promise<void> {
  const topics = (words.length > 0 ? words.map((word) => word.toLowerCase()) : ['state', 'switch']) as Topic[];
  if (!topics.every((topic) => TOPICS.includes(topic))) throw new InputError(`the topics are ${TOPICS.join(', ')}`);
  await withRadio(flags, async (radio) => {
    await radio.watch(topics, (event) =>
      print('body' in event && event.body ? { ...event, body: Buffer.from(event.body).toString('base64') } : event),
    );
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  });
}

async function keygen(file: string): Promise<void> {
  const keys = await newKeyPair();
  writeKeyPair(file, keys);
  print({ publicKey: keys.publicKey });
}

export default function define(ctl: Command): void {
  ctl
    .option('--to <endpoint>', 'the radio, as given to "skywave run --control"')
    .option('--key <file>', "this client's key file, for a radio that uses CURVE")
    .option('--server-key <key>', "that radio's public key")
    .option('--timeout <seconds>', 'how long to wait for an answer', positiveNumber, 10)
    .option('--wait <seconds>', 'how long to wait for a scan, a seek or a tuning to end', positiveNumber)
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('afterAll', EXAMPLES);
  const flags = (): Flags => ctl.opts();
  const add = (usage: string, summary: string): Command => ctl.command(usage).description(summary);
  const show = (ask: (radio: RadioClient) => Promise<unknown>): Promise<void> =>
    withRadio(flags(), (radio) => ask(radio).then(print));

  add('status', 'print the state').action(() => show((radio) => radio.status()));
  add('stations', 'print the station list').action(() => show((radio) => radio.stations()));
  for (const [name, { takes, summary }] of Object.entries(VERBS)) {
    const subcommand = add(`${name} ${takes}`.trim(), summary).action(() => {
      const command = commandFrom([name, ...subcommand.args]);
      return show((radio) => effectOf(command, radio, flags().wait));
    });
  }
  add('watch [topics...]', `print events: ${TOPICS.join(', ')}`).action((words: string[]) => watch(words, flags()));
  add('keygen <file>', 'make a CURVE key file for a radio or a client, and print its public key').action(keygen);
  add('head-unit <port>', 'be a head unit on a serial port: reads commands, one a line, and prints the display')
    .option('--baud <rate>', 'as in the board file', positiveNumber, 115_200)
    .action(async (path: string, { baud }: { baud: number }) =>
      (await import('./head-unit.js')).runHeadUnit({ path, baud }),
    );
}
