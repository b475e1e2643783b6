/** `skywave run`: a radio, and the terminal, browser and files that watch it. */
import { appendFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { pino } from 'pino';
import { WavWriter } from '../../../drivers/recordings/wav-writer.js';
import { systemClock } from '../../../hal/clock.js';
import { fileError, InputError } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import { jsonLine } from '../../../hal/printable.js';
import type { InputEvent } from '../../../drivers/inputs/input.js';
import { openBoard } from '../board/open.js';
import { openLinks } from '../ctl/links.js';
import { Assembly } from './assemble.js';
import { Journal, type Entry } from './journal.js';
import { logLine, peopleLine } from './people-lines.js';
import { bootId, stateFiles } from './storage.js';

export interface RunFlags {
  config?: string;
  air?: string;
  state?: string;
  seconds?: number;
  fast?: boolean;
  wav?: string;
  picture?: string;
  json?: boolean;
  control?: string;
  /** False for `--no-panel`. */
  panel?: false | { host?: string; port: number };
}

/** What a run has opened, to be closed in the opposite order however it ends. */
type Closers = (() => unknown)[];

/** Where lines for people go. The terminal view takes this over once it is open. */
interface Console {
  print(line: string): void;
}

function openLog(flags: RunFlags, console: Console): Log {
  const options = { base: null, level: process.env.SKYWAVE_DEBUG ? 'debug' : 'info' };
  // The journal and other programs get JSON. Somebody at a terminal gets sentences, below the display.
  const forPeople = !flags.json && process.stdout.isTTY && process.stderr.isTTY;
  const write = (record: string): unknown =>
    forPeople ? console.print(logLine(record)) : process.stderr.write(jsonLine(JSON.parse(record)));
  return pino(options, { write });
}

function recordTo(path: string, assembly: Assembly, closers: Closers): void {
  const wav = new WavWriter(path, OUTPUT_RATE_HZ);
  let failure: unknown;
  const stop = assembly.radio.subscribe((event) => {
    try {
      if (event.type === 'audio' && !failure) wav.write(event.samples);
    } catch (error) {
      failure = error;
      assembly.stop();
    }
  });
  closers.push(() => {
    stop();
    if (failure) throw failure;
    wav.close();
  });
}

async function drawTo(path: string, title: string, { radio, board }: Assembly, closers: Closers): Promise<void> {
  if (!board.simulation) throw new InputError('only a simulated drive can be drawn: add --air');
  const { DriveLog } = await import('./drive-log.js');
  const drive = new DriveLog(radio, board.simulation.air, board.hardware.clock);
  const refuse = (cause: unknown): Promise<never> => Promise.reject(fileError('write', path, cause));
  // A mistyped path should show now, not after the drive.
  await appendFile(path, '').catch(refuse);
  closers.push(() => writeFile(path, drive.draw(title)).catch(refuse));
}

/** Returns its address. A run that is not in real time has no panel unless it is asked for. */
async function openPanel(flags: RunFlags, assembly: Assembly, log: Log, closers: Closers): Promise<string | undefined> {
  const { radio, display, front, board } = assembly;
  const configured = flags.fast ? undefined : board.settings.panel;
  if (flags.panel === false || !(flags.panel ?? configured)) return undefined;
  const { servePanel } = await import('../../../ui/panel/server.js');
  const input = (event: InputEvent): void => front.input(event);
  const { host, port } = flags.panel ?? configured ?? {};
  const token = process.env.SKYWAVE_PANEL_TOKEN || board.settings.panel?.token;
  const server = await servePanel({ radio, display, input, clock: systemClock, log, host, port, token });
  closers.push(() => server.close());
  if (flags.json) log.info({ url: server.url }, 'the panel is being served');
  return server.url;
}

async function openTerminal(
  assembly: Assembly,
  url: string | undefined,
  console: Console,
  closers: Closers,
): Promise<void> {
  const { openTerminalView } = await import('../../../ui/terminal/terminal-view.js');
  const view = openTerminalView({
    display: assembly.display,
    clock: systemClock,
    input: (event) => assembly.front.input(event),
    quit: () => assembly.stop(),
    caption: url && `Panel: ${url}`,
  });
  const { print } = console;
  console.print = (line) => view.print(line);
  closers.push(() => {
    view.close();
    console.print = print;
  });
}

function stopOnSignals(assembly: Assembly, closers: Closers): void {
  const stop = (): void => assembly.stop();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, stop);
    closers.push(() => process.off(signal, stop));
  }
}

async function closeAll(closers: Closers): Promise<void> {
  const close = closers.pop();
  try {
    await close?.();
  } finally {
    if (close) await closeAll(closers);
  }
}

export async function run(flags: RunFlags): Promise<void> {
  const console: Console = { print: (line) => process.stdout.write(`${line}\n`) };
  const log = openLog(flags, console);
  const { config, air, fast } = flags;
  const board = await openBoard({ config, air, fast, log });
  const inline = fast && board.simulation !== undefined;
  const assembly = await Assembly.build(board, { files: stateFiles(board, flags), log, boot: bootId(), fast, inline });
  const show = (entry: Entry): void => {
    const line = flags.json ? jsonLine(entry).trimEnd() : peopleLine(entry);
    if (line) console.print(line);
  };
  const journal = new Journal(assembly.radio, board.hardware.clock, show);
  const closers: Closers = [() => assembly.close()];
  try {
    const url = await openPanel(flags, assembly, log, closers);
    await openLinks(assembly, flags.control, log, closers);
    if (flags.wav) recordTo(flags.wav, assembly, closers);
    if (flags.picture) await drawTo(flags.picture, `skywave run --air ${basename(air ?? 'demo')}`, assembly, closers);
    if (!flags.json) await openTerminal(assembly, url, console, closers);
    stopOnSignals(assembly, closers);
    await assembly.run(flags.seconds);
  } finally {
    await closeAll(closers);
  }
  if (flags.json) process.stdout.write(jsonLine(journal.summary));
  const { power, station, stations } = assembly.radio.state;
  if (flags.seconds && power === 'on' && !station && stations.length === 0) throw new Error('no station was found');
}
