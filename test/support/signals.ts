import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

const folder = process.env.SKYWAVE_SIGNALS;

/** Options for a test that needs other people's signals: `t.test('name', needsSignals, ...)`. */
export const needsSignals = {
  skip: folder && existsSync(folder) ? false : 'set SKYWAVE_SIGNALS to the folder of test signals',
  timeout: 300_000,
};

export const signalPath = (name: string) => join(folder ?? '', name);

/** The content of a signal file, unpacked if its name ends in .xz or .gz. */
export function readSignal(name: string): Buffer {
  const path = signalPath(name);
  if (name.endsWith('.xz')) return execFileSync('xz', ['-dc', path], { maxBuffer: 2 ** 30 });
  return name.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

export const signalFacts = (system: string) => JSON.parse(readSignal(`${system}/facts.json`).toString());
