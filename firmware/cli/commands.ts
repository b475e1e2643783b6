import type { Command } from 'commander';

interface Entry {
  name: string;
  summary: string;
  /** The module's default export adds the arguments, the options, an example and the action. */
  load(): Promise<{ default(command: Command): void }>;
}

export const COMMANDS: readonly Entry[] = [
  { name: 'run', summary: 'start the radio', load: () => import('./run/command.js') },
  { name: 'decode', summary: 'decode a recording', load: () => import('./decode/command.js') },
  { name: 'transmit', summary: 'write a test signal to a file', load: () => import('./transmit/command.js') },
  { name: 'ctl', summary: 'control a running radio', load: () => import('./ctl/command.js') },
  { name: 'doctor', summary: 'check each part of a board', load: () => import('./doctor/command.js') },
  { name: 'update', summary: 'sign, serve and fetch updates', load: () => import('./update/command.js') },
  { name: 'setup', summary: 'fetch the AAC library if the system lacks it', load: () => import('./setup.js') },
];
