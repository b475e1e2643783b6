/** One check for each part of a board. Each uses the part's real driver. */
import { constants } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Display } from '../../../drivers/displays/display.js';
import type { Fix, Gnss } from '../../../drivers/gnss/gnss.js';
import { NMEA_SILENCE_MS } from '../../../drivers/gnss/nmea-receiver.js';
import type { Input } from '../../../drivers/inputs/input.js';
import { sleep, type Clock } from '../../../hal/clock.js';
import { fileError, messageOf } from '../../../hal/errors.js';
import type { Hardware } from '../../../hal/hardware.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import type { SerialAddress } from '../../../hal/stream.js';
import { loadFdk } from '../../audio/fdk-library.js';
import type { Receiver } from '../../radio/receiver.js';
import type { Board } from '../board/board.js';
import { failed, ok, warning, type Check, type Verdict } from './check.js';
import { checkTuner } from './tuner-check.js';

const SHOW_MS = 1000;
const BEEP = { ms: 500, hz: 440, amplitude: 1000 };
/** A place in each band that a tuner with its own demodulator may have. */
const CHANNELS = [
  { bearer: 'fm', hz: 98e6 },
  { bearer: 'am', hz: 999e3 },
  { bearer: 'am', hz: 198e3 },
  { bearer: 'am', hz: 6175e3 },
] as const;

async function checkAac(): Promise<Verdict> {
  return loadFdk().then(
    () => ok('libfdk-aac is there'),
    (error) => warning(messageOf(error)),
  );
}

async function checkReceiver(receiver: Receiver, clock: Clock): Promise<Verdict> {
  const channel = CHANNELS.find((candidate) => receiver.canReceive(candidate)) ?? CHANNELS[0];
  try {
    await receiver.open(() => undefined);
    await receiver.tune(channel, {});
    await sleep(clock, 2500);
    return receiver.progress > 0
      ? ok('it tunes, and its sound arrives')
      : failed('no sound arrives: check its I2S wiring');
  } finally {
    await receiver.close();
  }
}

function showPattern(display: Display): Promise<void> {
  if (display.kind === 'character') return display.show(Array(display.rows).fill('0123456789'.repeat(4)));
  const bytesPerPixel = display.kind === 'colour' ? 4 : 1;
  const pattern = new Uint8Array(display.width * display.height * bytesPerPixel).map((_, at) => {
    const pixel = Math.floor(at / bytesPerPixel);
    return ((pixel % display.width) ^ (pixel / display.width)) & 8 ? 255 : 0;
  });
  return display.show(pattern);
}

async function checkDisplay(display: Display, clock: Clock): Promise<Verdict> {
  try {
    await showPattern(display);
    await sleep(clock, SHOW_MS);
    return ok(display.kind === 'character' ? 'it was sent rows of digits' : 'it was sent a chequered pattern');
  } finally {
    await display.close();
  }
}

async function checkInputs(inputs: readonly Input[]): Promise<Verdict> {
  const problems = new Set<string>();
  for (const input of inputs) {
    await input.open(() => undefined).catch((error) => problems.add(messageOf(error)));
    await input.close();
  }
  return problems.size > 0
    ? failed([...problems].join('\n'))
    : ok(`the pins of all ${inputs.length} are free and at rest`);
}

async function checkSound({ playback, hardware, simulation }: Board): Promise<Verdict> {
  let frame = 0;
  try {
    await playback.start((period) => {
      for (let at = 0; at < period.length; at += 2, frame++) {
        period[at] = period[at + 1] = BEEP.amplitude * Math.sin((2 * Math.PI * BEEP.hz * frame) / OUTPUT_RATE_HZ);
      }
    });
    await sleep(hardware.clock, BEEP.ms);
    // A virtual radio can still be heard in the browser.
    if (playback.problem) return (simulation ? warning : failed)(playback.problem);
    return ok('it was sent a quiet tone');
  } finally {
    await playback.close();
  }
}

async function checkGnss(gnss: Gnss, clock: Clock): Promise<Verdict> {
  let fix: Fix | undefined;
  const endMs = clock.nowMs() + NMEA_SILENCE_MS + 500;
  try {
    await gnss.open((latest) => (fix = latest));
    while (!fix && clock.nowMs() < endMs) await sleep(clock, 100);
    if (fix) return ok(`at ${fix.latitude.toFixed(3)}, ${fix.longitude.toFixed(3)}`);
    return ok('it talks, but has no fix yet: that takes a view of the sky');
  } finally {
    await gnss.close();
  }
}

async function checkSerial(address: SerialAddress, hardware: Hardware): Promise<Verdict> {
  const port = await hardware.serial(address, { data: () => undefined, lost: () => undefined });
  await port.close();
  return ok(`${address.path} opens at ${address.baud} baud`);
}

/** A folder that is not there yet must be possible to make. */
async function checkFolder(folder: string): Promise<Verdict> {
  let nearest = folder;
  while (!(await stat(nearest).catch(() => undefined))) nearest = dirname(nearest);
  await access(`${nearest}/.`, constants.W_OK).catch((error) => Promise.reject(fileError('write in', folder, error)));
  return ok(`${folder} can be written`);
}

async function checkReadable(path: string): Promise<Verdict> {
  await access(path, constants.R_OK).catch((error) => Promise.reject(fileError('read', path, error)));
  return ok(`${path} can be read`);
}

export function checksFor(board: Board): Check[] {
  const { hardware, settings } = board;
  const { clock } = hardware;
  const each = <Part extends { name: string }>(
    kind: string,
    parts: readonly Part[],
    check: (part: Part, clock: Clock) => Promise<Verdict>,
  ): Check[] => parts.map((part) => ({ part: `${kind} ${part.name}`, run: () => check(part, clock) }));
  const ifPresent = <Part>(name: string, part: Part | undefined, check: (part: Part) => Promise<Verdict>): Check[] =>
    part ? [{ part: name, run: () => check(part) }] : [];
  return [
    { part: 'AAC decoder', run: checkAac },
    ...each('tuner', board.tuners, checkTuner),
    ...each('tuner', board.receivers, checkReceiver),
    ...each('display', board.displays, checkDisplay),
    ...ifPresent('buttons and knob', board.inputs.length > 0 ? board.inputs : undefined, checkInputs),
    { part: 'sound card', run: () => checkSound(board) },
    ...ifPresent('GNSS', board.gnss, (gnss) => checkGnss(gnss, clock)),
    ...ifPresent('head-unit link', settings.headUnit, (address) => checkSerial(address, hardware)),
    ...ifPresent('state folder', settings.stateFolder, checkFolder),
    ...ifPresent('control key', settings.control?.keyFile, checkReadable),
  ];
}
