/** Gives each part of a board its driver. Nothing here knows whether the hardware is real. */
import { resolve } from 'node:path';
import { Speaker } from '../../../drivers/audio/speaker.js';
import type { Display } from '../../../drivers/displays/display.js';
import { FramebufferDisplay, type FramebufferOptions } from '../../../drivers/displays/framebuffer.js';
import { Hd44780 } from '../../../drivers/displays/hd44780.js';
import { Oled } from '../../../drivers/displays/oled.js';
import { NmeaReceiver } from '../../../drivers/gnss/nmea-receiver.js';
import { Button, type ButtonOptions } from '../../../drivers/inputs/button.js';
import { Encoder } from '../../../drivers/inputs/encoder.js';
import { KEYS } from '../../../drivers/inputs/input.js';
import { RtlTcpTuner } from '../../../drivers/tuners/rtl-tcp/rtl-tcp.js';
import { SamplingDetectorTuner } from '../../../drivers/tuners/si5351/sampling-detector.js';
import type { Tuner } from '../../../drivers/tuners/tuner.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import type { BoardDescription } from './board-file.js';
import type { Board, BoardSettings } from './board.js';
import type { Located } from './files.js';
import { isTef668x, tef668xFor } from './tef668x.js';

export function buttonsOf({ buttons }: BoardDescription): ButtonOptions[] {
  const { activeHigh, debounceMs, holdMs } = buttons;
  return KEYS.flatMap((key) =>
    buttons[key] === undefined ? [] : [{ key, pin: buttons[key], activeHigh, debounceMs, holdMs }],
  );
}

export function screenOf({
  path,
  width,
  height,
}: {
  path: string;
  width?: number;
  height?: number;
}): FramebufferOptions {
  return { path, size: width && height ? { width, height } : undefined };
}

function tunerFor(table: BoardDescription['tuner'][number], hardware: Hardware, log: Log): Tuner | [] {
  if (isTef668x(table)) return [];
  return table.type === 'si5351'
    ? new SamplingDetectorTuner(hardware, log, table)
    : new RtlTcpTuner(hardware, log, table);
}

async function displayFor(table: BoardDescription['display'][number], hardware: Hardware, log: Log): Promise<Display> {
  if (table.type === 'framebuffer') return FramebufferDisplay.create(hardware, log, screenOf(table));
  return table.type === 'hd44780'
    ? new Hd44780(hardware, log, table)
    : new Oled(hardware, log, { ...table, chip: table.type });
}

function settingsOf({ description, folder }: Located<BoardDescription>): BoardSettings {
  const { radio, control, headUnit } = description;
  const { enabled, ...panel } = description.panel;
  return {
    ...radio,
    deemphasisUs: radio.deemphasisUs ?? (radio.region === 'americas' ? 75 : 50),
    stateFolder: radio.stateFolder && resolve(folder, radio.stateFolder),
    control: control && { ...control, keyFile: control.keyFile && resolve(folder, control.keyFile) },
    headUnit,
    panel: enabled ? panel : undefined,
  };
}

export async function assemble(file: Located<BoardDescription>, hardware: Hardware, log: Log): Promise<Board> {
  const { description } = file;
  const { name, tuner, display, knob, audio, gnss } = description;
  const buttons = buttonsOf(description).map((button) => new Button(hardware, log, button));
  return {
    name,
    settings: settingsOf(file),
    hardware,
    tuners: tuner.flatMap((table) => tunerFor(table, hardware, log)),
    receivers: await Promise.all(tuner.filter(isTef668x).map((table) => tef668xFor(table, file.folder, hardware, log))),
    displays: await Promise.all(display.map((table) => displayFor(table, hardware, log))),
    inputs: knob ? [...buttons, new Encoder(hardware.gpio, knob)] : buttons,
    playback: new Speaker(hardware, log, audio.device),
    gnss: gnss && new NmeaReceiver(hardware, log, gnss),
  };
}
