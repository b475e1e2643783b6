/** The computer's keyboard as the radio's keys, in the terminal and in the browser. */
import type { InputEvent, Key } from '../drivers/inputs/input.js';

const KEY_NAMES: Record<string, Key> = {
  return: 'select',
  enter: 'select',
  space: 'select',
  escape: 'back',
  backspace: 'back',
  tab: 'menu',
  up: 'up',
  down: 'down',
  n: 'next',
  b: 'previous',
  '+': 'volume-up',
  '=': 'volume-up',
  '-': 'volume-down',
  m: 'mute',
  s: 'scan',
  i: 'info',
  p: 'power',
};

/** What a key of the keyboard does, given its name in lower case. */
export function eventFor(name: string, type: 'press' | 'hold'): InputEvent | undefined {
  if (name === 'left' || name === 'right') return { type: 'turn', detents: name === 'left' ? -1 : 1 };
  if (/^[1-8]$/.test(name)) return { type, key: `preset-${name}` as Key };
  return Object.hasOwn(KEY_NAMES, name) ? { type, key: KEY_NAMES[name] } : undefined;
}
