import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../firmware/cli/main.js', import.meta.url));

/** Runs the real command. `events` holds the lines of `--json`, and `summary` the last of them. */
export function skywave(args: string[], options = {}) {
  const run = spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  const lines = args.includes('--json') ? run.stdout.split('\n').filter(Boolean) : [];
  const events = lines.map((line) => JSON.parse(line));
  return { status: run.status, stdout: run.stdout, stderr: run.stderr, events, summary: events.at(-1) };
}

/** An empty folder that is removed when the test ends. */
export function scratch(t): string {
  const folder = mkdtempSync(join(tmpdir(), 'skywave-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
