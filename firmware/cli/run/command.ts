import { InvalidArgumentError, type Command } from 'commander';
import { positiveNumber } from '../arguments.js';
import type { RunFlags } from './run.js';

const EXAMPLES = `
Examples:
  skywave run                                       the virtual board, with the demo stations on the air
  skywave run --config kitchen.toml                 a real board
  skywave run --air drive --fast --wav drive.wav    a drive through four transmitters' areas

A panel on any other address than loopback needs a token, in SKYWAVE_PANEL_TOKEN or in the board file.`;

function panelAddress(text: string): RunFlags['panel'] {
  const [, host, digits] = /^(?:\[?(.+?)\]?:)?(\d{1,5})$/.exec(text) ?? [];
  if (!(Number(digits) <= 65_535)) throw new InvalidArgumentError('Write it like 8737 or 127.0.0.1:8737.');
  return { host, port: Number(digits) };
}

export default function define(command: Command): void {
  command
    .option('--config <file>', 'the board file (default: the virtual board)')
    .option('--air <name|file>', 'simulate: demo, drive, sfn, tunnel, overnight, alarm, or an air file')
    .option('--state <folder>', 'where the stations, buttons and settings are kept')
    .option('--seconds <n>', 'stop after this much signal time', positiveNumber)
    .option('--fast', 'simulate as fast as possible')
    .option('--wav <file>', 'write what is heard, as 48 kHz 16-bit stereo')
    .option('--picture <file.svg>', 'draw a simulated drive: the levels, the chosen source and the gaps')
    .option('--json', 'print one JSON event a line')
    .option('--control <endpoint>', 'listen for "skywave ctl", at ipc:///tmp/radio or tcp://127.0.0.1:5555')
    .option('--panel <[host:]port>', 'where to serve the browser panel (default: 127.0.0.1:8737)', panelAddress)
    .option('--no-panel', 'serve no browser panel')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: RunFlags) => (await import('./run.js')).run(flags));
}
