/** `npm run bench -- [SECTION...] [--full] [--peer NAME=COMMAND]` */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Section } from './section.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { full: { type: 'boolean', default: false }, peer: { type: 'string', multiple: true, default: [] } },
});
const peers = Object.fromEntries(values.peer.map((peer) => /^(\w+)=(.*)$/s.exec(peer)?.slice(1) ?? ['dream', peer]));
const known = readdirSync(new URL('.', import.meta.url)).flatMap((file) => /^(.*)\.bench\.js$/.exec(file)?.[1] ?? []);

function printTable(rows: Record<string, string | number>[]): void {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const show = (cell) => String(typeof cell === 'number' && cell % 1 ? Number(cell.toPrecision(3)) : (cell ?? ''));
  const lines = [headings, ...rows.map((row) => headings.map((heading) => show(row[heading])))];
  const widths = headings.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const line of lines) console.log(`| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}

const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`there is no benchmark "${unknown}": choose from ${known.join(', ')}`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : known) {
  const section: Section = (await import(`./${name}.bench.js`)).default;
  console.log(`\n## ${name}: ${section.title}\n`);
  if (section.slow && positionals.length === 0) {
    console.log(`Slow; run it with: npm run bench -- ${name}`);
    continue;
  }
  const scratch = mkdtempSync(join(tmpdir(), 'skywave-bench-'));
  try {
    printTable(await section.run({ peers, full: values.full, scratch }));
  } catch (error) {
    console.error(`${name} did not run: ${error.message}`);
    process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
