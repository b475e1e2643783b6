#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../../hal/errors.js';
import { printable } from '../../hal/printable.js';
import { COMMANDS } from './commands.js';
import { keepHeapsSmall } from './heap.js';

keepHeapsSmall();

const program = new Command('skywave')
  .description('Digital radio firmware: DRM, DAB, FM, AM and HD Radio')
  .showHelpAfterError('(add --help to see the options and an example)')
  .exitOverride();

// Only the command that was asked for is loaded, since a small board pays for every module.
const asked = COMMANDS.filter(({ name }) => name === process.argv[2]);
for (const { name, summary, load } of asked.length > 0 ? asked : COMMANDS) {
  const command = program.command(name).summary(summary).description(summary);
  if (asked.length > 0 || process.argv[3] === name) (await load()).default(command);
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', () => process.exit());

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    console.error(`skywave: ${messageOf(error).split('\n').map(printable).join('\n')}`);
    if (process.env.SKYWAVE_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
