import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { sha256, walk } from '../../../firmware/update/disk.js';
import { Bundle } from '../../../firmware/update/release/bundle.js';
import { decodeManifest } from '../../../firmware/update/release/manifest.js';
import { eventually, startSkywave } from '../../support/processes.js';
import { scratch } from '../../support/skywave.js';
import { TestRadio, Workshop } from './workshop.js';

const node = ['--import', fileURLToPath(new URL('kill-at.js', import.meta.url))];
const LONG = { timeout: 1_200_000 };
t.setTimeout(LONG.timeout);

// The hardest case: one slot is active, and the other holds a staged version that must make way.
const shop = await Workshop.open(scratch(t));
t.teardown(() => shop.close());
const model = await shop.radio();
await shop.serve(shop.pack('1.0.0', { files: { 'dist/kept': 'kept' } }));
await model.fetch();
await model.boot();
await shop.serve(shop.pack('1.5.0', { files: { 'dist/dropped': 'dropped' } }));
await model.fetch();

let copies = 0;
function copyOf(radio: TestRadio) {
  const root = join(shop.folder, `copy-${copies++}`);
  cpSync(radio.root, root, { recursive: true });
  return new TestRadio(root, shop);
}

function contentsOf(folder: string) {
  const files = [...walk(folder)].filter(([, entry]) => !entry.isDirectory());
  return Object.fromEntries(files.map(([path]) => [path, sha256(readFileSync(join(folder, path)))]));
}

const fetching = ({ root }, env) =>
  startSkywave(['update', 'fetch', '--root', root, '--from', shop.endpoint, '--timeout', '120'], { node, env }).ended;

t.test('the updater is killed at every file-system step', LONG, async (t) => {
  const bundle = shop.pack('2.0.0', { files: { 'dist/kept': 'kept' } });
  const release = Object.fromEntries(
    decodeManifest(new Bundle(bundle).manifest).map((file) => [file.path, file.sha256]),
  );
  await shop.serve(bundle);
  const started = [];
  for (let step = 1; ; step++) {
    const radio = copyOf(model);
    const { signal, status } = await fetching(radio, { KILL_AT: step });
    const again = copyOf(radio);
    const { active, rolledBack } = await radio.boot();
    await again.fetch();
    const outcome = [radio.runs.at(-1), rolledBack, contentsOf(again.slots.staged!.folder)];
    t.same(outcome, [`${active} Favourite`, [], release], `step ${step}: ${active} starts, and the update can finish`);
    started.push(active);
    if (signal === 'SIGKILL') continue;
    t.equal(status, 0);
    break;
  }
  t.same([...new Set(started)], ['1.5.0', '1.0.0', '2.0.0']);
});

t.test('every file and folder of a slot is on the medium before it is staged', LONG, async (t) => {
  const radio = copyOf(model);
  const TRACE = join(shop.folder, 'trace');
  await fetching(radio, { TRACE });
  const steps = readFileSync(TRACE, 'utf8').split('\n');
  const slot = radio.slots.staged!.folder;
  const lastChange = steps.findLastIndex((step) => /^(write|rm|mkdir)/.test(step) && step.includes(slot));
  const flushed = steps.slice(lastChange, steps.indexOf(`renameSync ${radio.root}/staged.json.new`));
  const paths = [slot, ...[...walk(slot)].map(([path]) => join(slot, path))];
  t.same(
    paths.filter((path) => !flushed.includes(`fsyncSync ${path}`)),
    [],
  );
});

for (const [behaviour, survivor] of [
  ['good', '3.0.0'],
  ['ruin', '1.0.0'],
]) {
  t.test(`the launcher is killed at every step of a trial that leads to ${survivor}`, LONG, async (t) => {
    const staged = copyOf(model);
    await shop.serve(shop.pack('3.0.0', { behaviour }));
    await staged.fetch();
    for (let step = 1, signal = 'SIGKILL'; signal === 'SIGKILL'; step++) {
      const radio = copyOf(staged);
      const run = startSkywave(['update', 'launch', '--root', radio.root], { node, env: { KILL_AT: step } });
      const isOver = () => radio.runs.length > 1 && radio.runs.at(-1)!.startsWith(survivor) && !radio.slots.trial;
      await eventually(() => run.child.signalCode || isOver());
      ({ signal } = await run.stop());
      await radio.boot();
      t.equal(radio.runs.at(-1), `${survivor} Favourite`, `step ${step}`);
    }
  });
}
