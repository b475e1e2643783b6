import type { Command } from 'commander';
import { jsonLine, printable } from '../../../hal/printable.js';
import { Complaints, type Verdict } from './check.js';

interface Options {
  config?: string;
  air?: string;
  fast?: boolean;
  json?: boolean;
}

const EXAMPLE = `
Stop the radio first: most parts serve one program at a time.

Example:
  skywave doctor --config /etc/skywave/board.toml`;

function forPeople(part: string, { status, message }: Verdict): string {
  const lines = message.split('\n').map(printable);
  return `${(status === 'failed' ? 'FAILED' : status).padEnd(8)}${printable(part)}: ${lines.join(`\n${' '.repeat(10)}`)}\n`;
}

async function examine({ config, air, fast, json }: Options): Promise<void> {
  const [{ openBoard }, { checksFor }] = await Promise.all([import('../board/open.js'), import('./board-checks.js')]);
  const complaints = new Complaints();
  const board = await openBoard({ config, air, fast, log: complaints });
  if (!json) console.log(`${printable(board.name)}${board.simulation ? ' (simulated)' : ''}`);
  const running = board.simulation?.run({ seconds: Infinity, fast });
  const count = { ok: 0, warning: 0, failed: 0 };
  for (const check of checksFor(board)) {
    const verdict = await complaints.judge(check);
    count[verdict.status]++;
    process.stdout.write(
      json ? jsonLine({ event: 'check', part: check.part, ...verdict }) : forPeople(check.part, verdict),
    );
  }
  board.simulation?.stop();
  await running;
  const conclusion = count.failed > 0 ? `${count.failed} to fix.\n` : 'The radio can run.\n';
  process.stdout.write(json ? jsonLine({ event: 'summary', ...count }) : conclusion);
  if (count.failed > 0) process.exitCode = 1;
}

export default function define(command: Command): void {
  command
    .description('Check each part of a board with its own driver, and say how to fix what fails.')
    .option('--config <file>', 'a board file, or an example: kitchen, head-unit, rtl-sdr (default: the virtual board)')
    .option('--air <name|file>', 'check a simulation of the board, on this air')
    .option('--fast', 'do not pace a simulation in real time')
    .option('--json', 'print one JSON object a line')
    .addHelpText('after', EXAMPLE)
    .action(examine);
}
