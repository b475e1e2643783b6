import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { RAW_FORMATS } from '../../../drivers/recordings/raw.js';
import { BEARER_IDS } from '../../bearers/registry.js';
import { choice, positiveNumber, sampleRate } from '../arguments.js';
import { decode } from './decode.js';
import type { DecodeOptions } from './events.js';
import { jsonView } from './json-view.js';
import { type OutputPaths, Outputs } from './outputs.js';
import { peopleView } from './people-view.js';
import { Summary } from './summary.js';

interface Flags extends Omit<DecodeOptions, 'rateHz'>, OutputPaths {
  rate?: number;
  deemphasis?: string;
  json?: boolean;
  frames?: boolean;
}

const EXAMPLES = `
Examples:
  skywave decode recording.wav --wav audio.wav --objects slides
  rtl_sdr -f 227.36e6 -s 2048000 - | skywave decode - --format cu8 --rate 2048000 --json
  skywave decode udp://127.0.0.1:9998 --service "Radio One" --rsci monitor.rsci`;

async function run(input: string, flags: Flags): Promise<void> {
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const events = decode(input, {
    ...flags,
    rateHz: flags.rate,
    deemphasisUs: flags.deemphasis === '75' ? 75 : 50,
    monitor: flags.rsci !== undefined,
    signal: interruption.signal,
  });
  const view = flags.json ? jsonView(flags.frames ?? false) : peopleView();
  const summary = new Summary();
  const outputs = new Outputs();
  try {
    for await (const event of events) {
      // The analogue half of a hybrid signal is another programme stream, which `--bearer` can ask for.
      if (event.type === 'sound' && event.host) continue;
      if (event.type === 'input') await outputs.open(input, flags);
      summary.add(event);
      view.show(event, await outputs.write(event));
      if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
    }
  } finally {
    await outputs.close();
  }
  view.finish(summary);
  const failure = summary.failure(flags.service);
  if (failure) throw new Error(failure);
}

export default function define(command: Command): void {
  command
    .argument('<input>', 'a recording, an MDI, RSCI, ETI or RDS Spy file, - for standard input, or udp://HOST:PORT')
    .addOption(choice('--bearer <system>', 'the system to look for (default: any)', BEARER_IDS))
    .addOption(choice('--format <format>', 'the input is raw I/Q', Object.keys(RAW_FORMATS)))
    .option('--rate <hz>', 'the sample rate, such as 48000 or 2.048M', sampleRate)
    .addOption(
      choice('--channel <channel>', 'I/Q, or a real signal on one channel (default: detected)', [
        'iq',
        'left',
        'right',
      ]),
    )
    .option('--service <id|label>', 'the service to play (default: the first with audio)')
    .option('--seconds <n>', 'stop after this much of the input', positiveNumber)
    .addOption(choice('--deemphasis <µs>', 'for FM (default: 50)', ['50', '75']))
    .option('--wav <file>', 'write the audio, as 48 kHz 16-bit stereo')
    .option('--objects <folder>', 'save slides, files and Journaline pages')
    .option('--rsci <file|udp://HOST:PORT>', 'send DRM monitoring data')
    .option('--json', 'print one JSON event a line')
    .addOption(new Option('--frames', 'also print the logical frames, as JSON').implies({ json: true }))
    .addHelpText('after', EXAMPLES)
    .action(run);
}
