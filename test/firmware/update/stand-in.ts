/** The whole program of a small release. It speaks to the launcher as a radio does, and misbehaves to order. */
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createHash } from 'node:crypto';

const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url));
const { behaviour, hashes, then } = JSON.parse(String(read('dist/plan.json')));
const { version } = JSON.parse(String(read('package.json')));
const folder = process.argv[process.argv.indexOf('--state') + 1];
const stateFile = `${folder}/state.json`;

for (const [path, hash] of Object.entries(hashes)) {
  if (createHash('sha256').update(read(path)).digest('hex') !== hash) throw new Error(`${path} is of another version`);
}
mkdirSync(folder, { recursive: true });
const state = existsSync(stateFile) ? JSON.parse(readFileSync(stateFile, 'utf8')) : {};
appendFileSync(`${folder}/runs`, `${version} ${state.presets?.[0]?.label}\n`);

if (behaviour === 'ruin') writeFileSync(stateFile, 'a format of the future');
if (behaviour === 'adjust') writeFileSync(stateFile, JSON.stringify({ ...state, volume: 11 }));
if (['crash', 'ruin', 'adjust'].includes(behaviour)) process.exit(3);
if (behaviour === 'quit') process.exit(0);
if (then && process.argv.includes('--control')) await import(then);
else {
  const beat = () => {
    if (!process.connected) process.exit(0);
    const standby = existsSync(`${folder}/standby`);
    process.send({ v: 1, type: 'beat', working: behaviour !== 'deaf' && !standby, standby }, () => {});
    if (behaviour === 'hang') for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
  setInterval(beat, 10);
}
