/**
 * Runs the compiled tap files whose paths contain one of the arguments, or all of them. Each is a plain `node`
 * process, which starts several times faster than under tap's own runner. `--no-skips` makes a skip a failure.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Parser } from 'tap-parser';

const root = fileURLToPath(new URL('.', import.meta.url));
const filters = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const queue = readdirSync(root, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.js'))
  .filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)))
  .sort();
const total = { passed: 0, failed: 0, skipped: 0 };

async function run(name: string): Promise<void> {
  const started = performance.now();
  const child = spawn(process.execPath, [join(root, name)], { env: { TAP_TIMEOUT: '300', ...process.env } });
  const notes: string[] = [];
  const count = { passed: 0, failed: 0, skipped: 0 };
  const parser = new Parser();
  parser.on('result', (result) => {
    if (result.skip || result.todo) {
      count.skipped++;
      notes.push(`  skipped: ${result.fullname} (${result.skip || 'to do'})`);
    } else if (result.ok) count.passed++;
    else {
      count.failed++;
      notes.push(`  failed: ${result.fullname}`, JSON.stringify(result.diag, null, 2)?.slice(0, 3000));
    }
  });
  let errors = '';
  child.stdout.pipe(parser);
  child.stderr.on('data', (text) => (errors += text));
  const [status] = await once(child, 'close');
  if (count.failed === 0 && (status !== 0 || count.passed + count.skipped === 0)) count.failed++;
  if (count.failed > 0) notes.push(errors.slice(-3000));
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log([`${count.failed ? 'FAIL' : 'ok  '} ${name} (${count.passed}, ${seconds} s)`, ...notes].join('\n'));
  for (const key in count) total[key] += count[key];
}

const lanes = Array.from({ length: Math.min(4, availableParallelism()) }, async () => {
  for (let name = queue.shift(); name; name = queue.shift()) await run(name);
});
await Promise.all(lanes);

console.log(`${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`);
const refusedSkips = process.argv.includes('--no-skips') && total.skipped > 0;
process.exitCode = total.failed > 0 || refusedSkips || total.passed + total.skipped === 0 ? 1 : 0;
