import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Fleet } from '../../../firmware/update/server/fleet.js';
import { reaches, Rollouts } from '../../../firmware/update/server/rollout.js';
import { eventually } from '../../support/processes.js';
import { scratch } from '../../support/skywave.js';
import { noise, put, relay, Workshop } from './workshop.js';

const BIG = { 'dist/big.bin': noise('big', 3e6) };

async function open(t, ...release) {
  const shop = await Workshop.open(scratch(t));
  t.teardown(() => shop.close());
  await shop.serve(shop.pack(...release));
  return { shop, radio: await shop.radio() };
}

t.test('versions take the two slots in turn, and only what is new is sent', async (t) => {
  const { shop, radio } = await open(t, '1.0.0', { files: BIG });
  t.ok((await radio.fetch()).receivedBytes > 3e6);
  t.same(radio.slots.status, { active: '0.1.0', staged: '1.0.0', trial: null, rolledBack: [] });
  t.match(await radio.fetch(), { outcome: 'up to date' });
  for (const [version, files] of [
    ['1.1.0', BIG],
    ['1.2.0', { 'dist/moved/big.bin': BIG['dist/big.bin'], 'dist/empty': '' }],
  ]) {
    await radio.boot();
    await shop.serve(shop.pack(version, { files }));
    t.ok((await radio.fetch()).receivedBytes < 20_000, version);
  }
  t.same(await radio.boot(), { active: '1.2.0', staged: null, trial: null, rolledBack: [] });
  t.same(radio.runs, ['1.0.0 Favourite', '1.1.0 Favourite', '1.2.0 Favourite']);
  t.same(readdirSync(join(radio.root, 'slots')), ['a', 'b']);
  t.notOk(existsSync(join(radio.root, 'download')));
});

t.test('a transfer goes on by itself when the link comes back, and shows its progress', async (t) => {
  const { shop, radio } = await open(t, '1.0.0', { files: BIG });
  const shown = [];
  const link = await relay(
    shop.endpoint,
    (bytes) => (shown.push(radio.slots.news), bytes > 1e6 * (link.cuts + 1) && link.cuts < 2),
  );
  const both = [radio.fetch(link), radio.fetch(link).catch((error) => error.message)];
  t.match(await Promise.all(both), [{ outcome: 'staged' }, /another updater is at work/]);
  t.ok(link.cuts === 2 && link.bytes < 3.7e6, `${link.bytes} bytes`);
  t.match(
    shown.findLast((news) => news?.phase === 'downloading'),
    { version: '1.0.0' },
  );
  t.same(radio.slots.news, { phase: 'ready', version: '1.0.0', progress: 1 });
});

t.test('the next run resumes in the middle of a file, and fetches again what a power cut has damaged', async (t) => {
  const { shop } = await open(t, '1.0.0', { files: BIG });
  for (const isDamaged of [false, true]) {
    const radio = await shop.radio();
    const timers = new Set();
    const clock = { nowMs: () => 0, after: (_ms, action) => (timers.add(action), () => timers.delete(action)) };
    const link = await relay(shop.endpoint, (bytes) => bytes > 2e6);
    const first = t.rejects(radio.fetch({ ...link, clock }), /no answer from/);
    await eventually(() => link.cuts > 1);
    for (const timeOut of timers) timeOut();
    await first;
    t.match(radio.slots.news, { phase: 'failed' });
    const folder = join(radio.root, 'download');
    if (isDamaged) for (const name of readdirSync(folder)) appendFileSync(join(folder, name), Buffer.alloc(100));
    t.equal((await radio.fetch()).receivedBytes < 1.4e6, !isDamaged);
    t.equal((await radio.boot()).active, '1.0.0');
  }
});

t.test('a full disk is refused before anything changes', async (t) => {
  const { shop, radio } = await open(t, '1.0.0');
  await radio.fetch();
  await shop.serve(shop.pack('2.0.0'));
  await t.rejects(radio.fetch({ reserveMiB: 2 ** 40 }), /the disk is too full: the update needs \d+ MiB/);
  t.notOk(existsSync(join(radio.root, 'download')));
  t.equal((await radio.boot()).active, '1.0.0', 'what was staged is still whole');
});

for (const [behaviour, cause, volume, patienceMs] of [
  ['crash', /crashed with exit status 3/, 70, 120e3],
  ['hang', /hung/, 70, 3000],
  ['deaf', /received no samples/, 70, 3000],
  ['ruin', /crashed/, 70, 120e3],
  ['adjust', /crashed/, 11, 120e3],
]) {
  t.test(`a version that does "${behaviour}" is rolled back with the presets, and not tried again`, async (t) => {
    const { radio } = await open(t, '2.0.0', { behaviour });
    await radio.fetch();
    t.match(await radio.boot({ patienceMs }), { active: '0.1.0', rolledBack: [{ version: '2.0.0', cause }] });
    t.equal(radio.runs.at(-1), '0.1.0 Favourite');
    t.equal(JSON.parse(readFileSync(join(radio.state, 'state.json'), 'utf8')).volume, volume);
    await t.rejects(radio.fetch(), /2.0.0 is refused: it was rolled back/);
  });
}

t.test('three starts that come to nothing roll a version back', async (t) => {
  const { radio } = await open(t, '2.0.0', { behaviour: 'quit' });
  await radio.fetch();
  for (let start = 0; start < 3; start++) await radio.launcher().launch();
  t.match(await radio.fetch(), { outcome: 'on trial' });
  t.match(await radio.boot(), { active: '0.1.0', rolledBack: [{ cause: '3 starts came to nothing' }] });
  t.same(radio.runs, [...Array(3).fill('2.0.0 Favourite'), '0.1.0 Favourite']);
});

t.test('a radio plays on until standby, and a version is not confirmed before it has worked', async (t) => {
  const { radio } = await open(t, '2.0.0');
  const launcher = radio.launcher();
  const ended = launcher.launch();
  await eventually(() => radio.runs.length === 1);
  await radio.fetch();
  t.same([radio.runs.length, radio.slots.status.staged], [1, '2.0.0']);
  put(radio.state, { standby: '' });
  await eventually(() => radio.runs.length === 2 && radio.slots.trial?.starts === 0);
  t.match(radio.slots.status, { active: '0.1.0', trial: '2.0.0' });
  rmSync(join(radio.state, 'standby'));
  await eventually(() => radio.slots.active.version === '2.0.0');
  launcher.stop();
  t.same([await ended, radio.runs], [0, ['0.1.0 Favourite', '2.0.0 Favourite']]);
});

t.test('a confirmed slot that the card has damaged gives way to the installation outside', async (t) => {
  const { radio } = await open(t, '2.0.0');
  await radio.fetch();
  await radio.boot();
  writeFileSync(join(radio.slots.active.folder, 'dist/firmware/cli/main.js'), 'process.exit(1)');
  const launcher = radio.launcher();
  const ended = launcher.launch();
  await eventually(() => radio.runs.length === 2);
  launcher.stop();
  t.same([await ended, radio.runs[1]], [0, '0.1.0 Favourite']);
});

t.test('a percentage reaches that share of the radios, and a larger one keeps them', async (t) => {
  const radios = Array.from({ length: 2000 }, (_, i) => ({ id: `${i}`, channel: 'stable' }));
  const reached = (percent) => radios.filter((radio) => reaches({ percent }, '1.0.0', radio));
  const [few, more] = [reached({ stable: 10 }), reached({ '*': 50 })];
  t.ok(Math.abs(few.length - 200) < 50 && Math.abs(more.length - 1000) < 80);
  t.ok(few.every((radio) => more.includes(radio)));
  t.same([reached({ beta: 100 }).length, reached({ '*': 100, stable: 0 }).length], [0, 0]);
});

t.test('a rollout goes by channel, stops when radios roll back, and shows in the fleet list', async (t) => {
  const { shop, radio: stable } = await open(t, '1.0.0');
  const betas = [];
  while (betas.length < 4) betas.push(await shop.radio({ channel: 'beta' }));
  const bundles = [shop.pack('1.0.0'), shop.pack('2.0.0', { behaviour: 'crash' })];
  await shop.serve(bundles, { rollout: { channel: 'beta' } });
  const staged = async (radio) => (await radio.fetch(), radio.slots.status.staged);
  t.same([await staged(stable), await staged(betas[2])], ['1.0.0', '2.0.0']);
  for (const radio of betas.slice(0, 2)) {
    t.equal(await staged(radio), '2.0.0');
    await radio.boot();
    await radio.fetch().catch(() => undefined);
  }
  await shop.serve(bundles);
  t.same([await staged(betas[2]), await staged(betas[3])], ['1.0.0', '1.0.0'], 'it is withdrawn where it was staged');
  const fleet = new Fleet(shop.keys.folder).list();
  t.equal(fleet.length, 5);
  t.match(
    fleet.filter(({ rolledBack }) => rolledBack.length > 0),
    Array(2).fill({ channel: 'beta', active: '0.1.0' }),
  );
  new Rollouts(shop.keys.folder).change('2.0.0', { haltAfter: 3 });
  t.equal(await staged(betas[3]), '2.0.0', 'its maker can let it go on');
});
