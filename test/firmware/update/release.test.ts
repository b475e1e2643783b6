import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { connect } from '../../../firmware/cli/library.js';
import { ENTRY_POINT, Slots, THIS_INSTALLATION } from '../../../firmware/update/slots.js';
import { eventually, finishSkywave, startSkywave } from '../../support/processes.js';
import { scratch } from '../../support/skywave.js';
import { put } from './workshop.js';

const LONG = { timeout: 1_200_000 };
t.setTimeout(LONG.timeout);

const folder = scratch(t);
const [keys, root] = [join(folder, 'keys'), join(folder, 'radio')];
const [updates, control] = ['updates', 'control'].map((name) => `ipc://${folder}/${name}`);
const update = (...words) => finishSkywave(['update', ...words]);
const AIR = `
firstStation = { frequency = "999 kHz", bearer = "am" }
[[station]]
frequency = "999 kHz"
snrDb = 40
[station.am]
programme = { toneHz = 440 }
`;

t.test('this installation is packed, served, fetched and confirmed; a broken one is rolled back', LONG, async (t) => {
  async function deliver(version: string, ...more) {
    const bundle = join(folder, version);
    t.match(await update('pack', '--keys', keys, '--version', version, '--out', bundle, ...more), { status: 0 });
    const server = startSkywave(['update', 'serve', '--keys', keys, '--bind', updates, bundle]);
    const fetched = await update('fetch', '--root', root, '--from', updates, '--timeout', '180');
    t.match([fetched, await server.stop()], [{ json: { staged: version } }, { status: 0 }]);
    await eventually(async () => (await radio.status()).update?.phase === 'ready');
  }
  const status = () => radio.status().catch(() => undefined);
  const install = () => radio.send({ type: 'install' });

  await update('keygen', '--keys', keys);
  await update('enrol', '--keys', keys, '--root', root, '--from', updates);
  const air = join(put(folder, { 'air.toml': AIR }), 'air.toml');
  const run = ['--air', air, '--json', '--no-panel', '--control', control];
  const launcher = startSkywave([
    'update',
    'launch',
    '--root',
    root,
    '--prove',
    '2',
    '--patience',
    '120',
    '--',
    ...run,
  ]);
  const radio = await connect(control, { timeoutMs: 180e3 });
  t.teardown(() => (radio.close(), launcher.stop()));
  await launcher.logs('the control link is open');
  const { station } = await eventually(async () => ((await radio.status()).station ? radio.status() : undefined));
  await radio.send({ type: 'store', slot: 3 });
  await radio.send({ type: 'volume', level: 55 });
  await t.rejects(install(), /no update is ready/);

  await deliver('7.0.0');
  t.match((await update('status', '--root', root)).json, { staged: '7.0.0', trial: null }, 'it plays on until told');
  await install();
  const slots = new Slots(root);
  await eventually(() => slots.active.version === '7.0.0');
  t.match(await eventually(status), { volume: 55, presets: [null, null, { key: station.key }] });
  let peak = 0;
  await radio.watch(['audio'], ({ body }) => (peak = Math.max(peak, Math.abs(Buffer.from(body).readInt16LE(0)))));
  t.ok(await eventually(() => peak > 300), 'it plays');
  await radio.watch([], () => {});
  const packages = ['zeromq', 'tuf-js', 'tap', 'typescript'].map((name) =>
    join(slots.active.folder, 'node_modules', name),
  );
  t.same(packages.map(existsSync), [true, true, false, false]);

  const broken = put(join(folder, 'broken'), { 'package.json': '{}', [ENTRY_POINT]: 'require("./forgotten.js")' });
  await deliver('7.1.0', '--from', broken);
  await install();
  await eventually(async () => (await status())?.update?.phase === 'failed');
  t.match(slots.status, { active: '7.0.0', staged: null, rolledBack: [{ version: '7.1.0', cause: /crashed/ }] });
  t.match(await radio.status(), { volume: 55, presets: [null, null, { key: station.key }] });
  t.match(await launcher.stop(), { status: 0 });
  t.match((await update('fleet', '--keys', keys)).json, [{ channel: 'stable', active: '7.0.0', staged: '7.1.0' }]);
});

t.test('mistakes in the commands are named', LONG, async (t) => {
  for (const [words, problem] of [
    [['pack', '--keys', keys, '--version', '1.2', '--out', 'x'], /like 1.2.0/],
    [['enrol', '--keys', folder, '--root', root], /has no keys/],
    [['serve', '--keys', keys, '--bind', updates, join(folder, 'air.toml')], /damaged or no bundle/],
    [['status', '--root', keys], /is not enrolled/],
  ])
    t.match(await update(...words), { status: 2, stderr: problem });
});

t.test('the installer adds the launcher and the updater to an installed radio', async (t) => {
  const DESTDIR = join(folder, 'image');
  const script = join(THIS_INSTALLATION, 'systemd/install-updates.sh');
  const install = (given) => spawnSync('sh', [script, given], { encoding: 'utf8', env: { ...process.env, DESTDIR } });
  t.match(install(root), { status: 2, stderr: /run systemd\/install.sh first/ });
  const units = put(join(DESTDIR, 'etc/systemd/system'), { 'skywave.service': '' });
  t.match(install(keys), { status: 2, stderr: /name an enrolled folder/ });
  t.equal(install(root).status, 0);
  t.match(readFileSync(join(units, 'skywave.service.d/launcher.conf'), 'utf8'), /skywave update launch/);
  t.ok(existsSync(join(units, 'skywave-update.timer')));
  t.equal(statSync(join(DESTDIR, 'var/lib/skywave-update/enrolment.json')).mode & 0o777, 0o600);
});
