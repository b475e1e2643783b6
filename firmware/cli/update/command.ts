import { InvalidArgumentError, type Command } from 'commander';
import { THIS_INSTALLATION } from '../../update/slots.js';
import { THIS_PLATFORM, VERSION } from '../../update/version.js';
import { positiveNumber } from '../arguments.js';

const KEYS = ['--keys <folder>', 'the key folder'] as const;
const ROOT = ['--root <folder>', "the radio's update folder, which holds its slots"] as const;

/** A parser for a flag whose text must match `form`. */
function matching(form: RegExp, advice: string): (text: string) => string {
  return (text) => {
    if (!form.test(text)) throw new InvalidArgumentError(advice);
    return text;
  };
}

const version = (text: string): string => matching(VERSION, 'Write it like 1.2.0.')(text.replace(/^v/i, ''));
const word = (text: string): string => matching(/^[a-z][\w-]{0,31}$/, 'Use one short word.')(text.toLowerCase());
const count = (text: string): number => Number(matching(/^[1-9]\d{0,8}$/, 'Give a whole number above 0.')(text));
const percent = (text: string): number =>
  parseFloat(matching(/^(100|\d{1,2}(\.\d+)?)%?$/, 'Give a number from 0 to 100.')(text));

// Each side is loaded only when it is used, and the launcher stays in memory beside the radio.
const maker = (): Promise<typeof import('./maker.js')> => import('./maker.js');
const radio = (): Promise<typeof import('./radio.js')> => import('./radio.js');

function withRollout(command: Command): Command {
  return command
    .option('--channel <name>', 'offer it on this channel (default: on all)', word)
    .option('--percent <n>', 'offer it to this share of the radios (default: 100)', percent)
    .option('--halt-after <n>', 'stop once this many radios have rolled it back (default: 2)', count);
}

export default function define(update: Command): void {
  const examples: string[] = [];
  const add = (name: string, summary: string, example: string): Command => {
    const line = `  skywave update ${name} ${example}`;
    examples.push(line);
    return update.command(name).description(summary).addHelpText('after', `\nExample:\n${line}`);
  };

  add('keygen', 'make the keys that sign and serve releases', '--keys keys')
    .requiredOption(...KEYS)
    .action(async (flags) => (await maker()).keygen(flags));
  add('pack', 'sign this installation as a release', '--keys keys --version 1.2.0 --out 1.2.0.bundle')
    .requiredOption(...KEYS)
    .requiredOption('--version <x.y.z>', "the release's number", version)
    .requiredOption('--out <bundle>', 'the file to write')
    .option('--from <folder>', 'the installation to pack', THIS_INSTALLATION)
    .option('--arch <system-cpu>', 'what its addons were built for', word, THIS_PLATFORM.arch)
    .option('--abi <n>', 'the Node ABI that they were built for', count, THIS_PLATFORM.abi)
    .option('--days <n>', 'until the signature expires (default: 365)', (text) => Math.min(positiveNumber(text), 1e5))
    .action(async (flags) => (await maker()).packRelease(flags));
  withRollout(add('serve', 'serve releases to enrolled radios', '--keys keys --bind tcp://*:5556 1.2.0.bundle'))
    .argument('<bundles...>')
    .requiredOption(...KEYS)
    .requiredOption('--bind <endpoint>', 'where to listen')
    .action(async (bundles, flags) => (await maker()).serve(bundles, flags));
  add('enrol', 'give a radio its key, and make it known to the server', '--keys keys --root kitchen')
    .alias('enroll')
    .requiredOption(...KEYS)
    .requiredOption(...ROOT)
    .option('--name <name>', 'for the fleet list')
    .option('--channel <name>', 'which rollouts it follows', word, 'stable')
    .option('--from <endpoint>', 'the server, so that fetch need not be told')
    .action(async (flags) => (await maker()).enrolRadio(flags));
  withRollout(add('rollout', 'show or change who is offered a version', '--keys keys 1.2.0 --percent 25'))
    .argument('<version>', 'as it was packed', version)
    .requiredOption(...KEYS)
    .action(async (number, flags) => (await maker()).rollout(number, flags));
  add('fleet', 'list the radios, with the versions that they last reported', '--keys keys')
    .requiredOption(...KEYS)
    .action(async (flags) => (await maker()).fleet(flags));
  add('rotate', 'replace keys, and sign everything for a new term', '--keys keys online')
    .argument('[names...]', 'any of root, targets and online; none only renews the signatures')
    .requiredOption(...KEYS)
    .action(async (names, flags) => (await maker()).rotate(names, flags));

  add('fetch', "stage the server's release, if it is newer", '--root kitchen --from tcp://127.0.0.1:5556')
    .requiredOption(...ROOT)
    .option('--from <endpoint>', 'the server (default: as given to enrol)')
    .option('--timeout <seconds>', 'how long the server may be silent', positiveNumber, 20)
    .option('--reserve <MiB>', 'disk space that must stay free', positiveNumber, 16)
    .action(async (flags) => (await radio()).fetch(flags));
  add('status', 'print the active and staged versions', '--root kitchen')
    .requiredOption(...ROOT)
    .action(async (flags) => (await radio()).status(flags));
  add('launch', 'run the radio from its slots, and put a staged version on trial', '--root kitchen -- --air demo')
    .argument('[run options...]', 'after --, for "skywave run"')
    .requiredOption(...ROOT)
    .option('--state <folder>', 'where the presets are kept (default: "state" in the update folder)')
    .option('--prove <seconds>', 'how long a new version must work before it is confirmed', count, 10)
    .option('--patience <seconds>', 'how long a radio may be without samples', positiveNumber, 30)
    .action(async (words, flags) => (await radio()).launch(words, flags));

  update.addHelpText('after', `\nExamples:\n${examples.join('\n')}`);
}
