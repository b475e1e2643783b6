/** Commands as people type them: `tune 6175 kHz`, `volume 40`, `key next held`. */
import { InputError, messageOf } from '../../../hal/errors.js';
import { parseFrequency } from '../../../hal/frequency.js';
import { parseCommand } from '../../radio/commands.js';
import type { Header } from '../../remote/message.js';
import { WHEEL_KEYS, type RemoteCommand } from '../../remote/protocol.js';

const BEARER = /^(drm|am|fm|dab|hd)$/;
const SETTINGS = ['following', 'followRelated', 'traffic', 'news', 'weather', 'testAlarms', 'speedVolume'];

interface Verb {
  /** Brackets mark what may be left out, and dots what may be several words. */
  takes: string;
  summary: string;
  /** From the words after the verb, in lower case. */
  fields(words: string[]): Header;
}

function oneOf<Word extends string>(choices: readonly Word[], word: string): Word {
  const found = choices.find((choice) => choice.toLowerCase() === word);
  if (!found) throw new Error(`use one of ${choices.join(', ')}, not "${word}"`);
  return found;
}

function number(word: string): number {
  if (!/^[+-]?\d+([.,]\d+)?$/.test(word)) throw new Error(`"${word}" is not a number`);
  return Number(word.replace(',', '.'));
}

function tuning(words: string[]): Header {
  const bearer = words.find((word) => BEARER.test(word));
  return { hz: parseFrequency(words.filter((word) => word !== bearer).join(' ')), bearer };
}

const isOn = (word: string): boolean => oneOf(['on', 'off'], word) === 'on';
const verb = (takes: string, summary: string, fields: Verb['fields'] = () => ({})): Verb => ({
  takes,
  summary,
  fields,
});
const toggle = (summary: string): Verb => verb('<on|off>', summary, ([word]) => ({ on: isOn(word) }));
const amount = (field: string, summary: string): Verb =>
  verb(`<${field}>`, summary, ([word]) => ({ [field]: number(word) }));

export const VERBS: Record<string, Verb> = {
  scan: verb('[system]', 'search the bands for stations', ([bearer]) => ({ bearer })),
  tune: verb('<frequency...>', 'tune, as in 6175, 98.8 MHz or 999 am', tuning),
  select: verb('<id...>', 'play a station, by its id or label', (words) => ({ id: words.join(' ') })),
  preset: amount('slot', 'play a stored station'),
  store: amount('slot', 'store the station that is playing'),
  volume: amount('level', 'set the volume, from 0 to 100'),
  mute: toggle('silence the radio'),
  power: toggle('switch on, or to standby'),
  step: verb('<up|down>', 'play the neighbour in the station list', ([direction]) => ({ direction })),
  seek: verb('<up|down>', 'find the next signal on the dial', ([direction]) => ({ direction })),
  cancel: verb('', 'end a scan, a seek or an announcement'),
  set: verb('<setting> <on|off>', 'change a setting', ([name, on]) => ({
    setting: oneOf(SETTINGS, name),
    on: isOn(on),
  })),
  ignition: toggle("tell of a car's ignition"),
  key: verb('<key> [held]', 'press a steering-wheel key', ([key, held]) => ({
    key: oneOf(WHEEL_KEYS, key),
    held: held !== undefined && oneOf(['held'], held) === 'held',
  })),
  duck: amount('db', 'lower the sound for a prompt or a call; 0 restores it'),
  speed: amount('kmh', "tell of the vehicle's speed"),
  position: verb('<latitude> <longitude>', 'tell where the radio is', ([north, east]) => ({
    latitude: number(north),
    longitude: number(east),
  })),
  install: verb('', 'restart into a downloaded update'),
};

export function commandFrom([first, ...words]: string[]): RemoteCommand {
  const type = first.toLowerCase();
  if (!Object.hasOwn(VERBS, type)) throw new InputError(`"${first}" is not one of ${Object.keys(VERBS).join(', ')}`);
  const { takes, fields } = VERBS[type];
  const [least, most] = [
    takes.split('<').length - 1,
    takes.includes('...') ? Infinity : takes.split(/[<[]/).length - 1,
  ];
  if (words.length < least || words.length > most) throw new InputError(`write it as: ${type} ${takes}`);
  try {
    const command = { type, ...fields(type === 'select' ? words : words.map((word) => word.toLowerCase())) };
    return type === 'key' || type === 'ignition' ? (command as RemoteCommand) : parseCommand(command);
  } catch (error) {
    throw new InputError(`${type}: ${messageOf(error)}`);
  }
}
