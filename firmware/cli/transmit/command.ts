import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, type Command } from 'commander';
import { RAW_FORMATS, rawFormatOf, type RawFormat } from '../../../drivers/recordings/raw.js';
import { InputError } from '../../../hal/errors.js';
import { printable } from '../../../hal/printable.js';
import { choice, positiveNumber, sampleRate } from '../arguments.js';
import { readTypedFile } from '../typed-file.js';
import { SIGNAL_TABLE } from './description.js';
import { levelled, writeRaw, writeWav } from './output.js';
import { Signal, openStations } from './signal.js';

interface Flags {
  out: string;
  seconds: number;
  format?: RawFormat | 'wav';
  rate?: number;
  if?: number;
  seed?: number;
}

const MAX_RATE_HZ = 10e6;
const EXAMPLE_FOLDER = fileURLToPath(new URL('./examples', import.meta.url));
const EXAMPLE_NAMES = readdirSync(EXAMPLE_FOLDER).map((name) => name.replace(/\.toml$/, ''));

const EXAMPLES = `
Examples:
  skywave transmit drm --out drm.wav
  skywave transmit station.toml --out station.cu8 --rate 1.024M --seconds 10 --seed 7
  skywave transmit fading --out - --format cs16 | skywave decode - --format cs16 --rate 48000

The examples are in ${EXAMPLE_FOLDER}, to copy and change.`;

function seed(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number of up to nine digits.');
  return Number(text);
}

function chooseFormat({ out, format, if: ifHz }: Flags): RawFormat | 'wav' {
  const chosen = format ?? (/\.wav$/i.test(out) ? 'wav' : rawFormatOf(out));
  const raw = Object.keys(RAW_FORMATS).join(', ');
  if (!chosen) throw new InputError(`the name ${out} does not tell a format: give --format, one of wav, ${raw}`);
  if (out === '-' && chosen === 'wav')
    throw new InputError(`standard output takes raw I/Q: give --format, one of ${raw}`);
  if (ifHz && chosen !== 'wav')
    throw new InputError('--if makes a real signal, which only WAV can hold: write a .wav file');
  return chosen;
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => (existsSync(path) ? statSync(path) : undefined));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

async function run(name: string, flags: Flags): Promise<void> {
  const path = EXAMPLE_NAMES.includes(name) ? join(EXAMPLE_FOLDER, `${name}.toml`) : name;
  const format = chooseFormat(flags);
  if (Number(flags.rate) > MAX_RATE_HZ) throw new InputError(`--rate is at most ${MAX_RATE_HZ / 1e6}M: lower it`);
  const typed = readTypedFile(path, SIGNAL_TABLE);
  const description = { ...typed, seed: flags.seed ?? typed.seed };
  refuseToOverwrite(flags.out, path, description);
  const stations = await openStations(description, dirname(path)).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`, { cause: error }) : error;
  });

  const signal = new Signal(stations, description, { rateHz: flags.rate, ifHz: flags.if });
  const blocks = levelled(signal.blocks(flags.seconds), signal.power);
  if (format === 'wav') writeWav(flags.out, blocks, signal.rateHz, flags.if ? 1 : 2);
  else await writeRaw(flags.out, blocks, format);
  const kind = flags.if ? `a real signal around ${flags.if} Hz` : 'I/Q';
  console.error(`wrote ${flags.seconds} s of ${kind} at ${signal.rateHz} Hz to ${printable(flags.out)} (${format})`);
}

/** A description may name its programme, or a recording, at any depth. */
function refuseToOverwrite(out: string, path: string, description: object): void {
  const inputs = [path];
  JSON.stringify(description, (_, value: unknown) => {
    if (typeof value === 'string') inputs.push(resolve(dirname(path), value));
    return value;
  });
  if (inputs.some((input) => isSameFile(input, out)))
    throw new InputError(`${out} is an input of this signal: choose another --out`);
}

export default function define(command: Command): void {
  command
    .argument('<description>', `a TOML file, or one of the examples: ${EXAMPLE_NAMES.join(', ')}`)
    .requiredOption('--out <file>', 'a WAV or raw I/Q file, or - for standard output')
    .option('--seconds <n>', 'the length of the signal', positiveNumber, 30)
    .addOption(
      choice('--format <format>', 'the form of the samples (default: by the name)', [
        'wav',
        ...Object.keys(RAW_FORMATS),
      ]),
    )
    .option('--rate <hz>', 'the sample rate, such as 12000 or 2.4M (default: one that suits the system)', sampleRate)
    .option('--if <hz>', 'write a real signal around this frequency, as a sound card takes it', sampleRate)
    .option('--seed <n>', 'of the noise and the fading, in place of the one in the description', seed)
    .addHelpText('after', EXAMPLES)
    .action(run);
}
