import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { listen } from '../../../firmware/remote/zeromq/router.js';
import { readRecord, sha256, walk, writeRecord } from '../../../firmware/update/disk.js';
import { Bundle } from '../../../firmware/update/release/bundle.js';
import { filesOfInstallation } from '../../../firmware/update/release/installation.js';
import { Keys } from '../../../firmware/update/release/keys.js';
import { decodeManifest, encodeManifest } from '../../../firmware/update/release/manifest.js';
import { Repository } from '../../../firmware/update/server/repository.js';
import { ENTRY_POINT } from '../../../firmware/update/slots.js';
import { InputError } from '../../../hal/errors.js';
import { fc, holds } from '../../support/property.js';
import { scratch } from '../../support/skywave.js';
import { log, noise, put, Workshop } from './workshop.js';

const DAY_MS = 86_400_000;

async function open(t) {
  const shop = await Workshop.open(scratch(t));
  t.teardown(() => shop.close());
  return { shop, radio: await shop.radio() };
}

/** A server that has the right CURVE key, and passes what it reads through `alter`. */
async function faultyServer(t, shop, repository, alter = (_name, bytes) => bytes) {
  const server = await listen({
    ...{ endpoint: 'tcp://127.0.0.1:*', curve: { keys: shop.keys.server, admits: () => true }, log },
    handle: ({ type, name, offset, length }) =>
      type === 'check'
        ? { header: { offer: repository.releases[0].target, halted: [] } }
        : { header: {}, body: alter(name, repository.read(name, offset, length), length) },
  });
  t.teardown(server.close);
  return { endpoint: server.endpoint };
}

const flipped = (bytes: Buffer, at = bytes.length >> 1) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

function withClock(t, nowMs: number) {
  const RealDate = Date;
  globalThis.Date = class extends RealDate {
    constructor(...given) {
      super(...(given.length > 0 ? given : [nowMs]));
    }
  };
  const restore = () => (globalThis.Date = RealDate);
  t.teardown(restore);
  return restore;
}

t.test('a changed byte is refused, whichever file it is in, and nothing is unpacked', async (t) => {
  const { shop } = await open(t);
  const repository = new Repository(shop.keys, [shop.pack('1.0.0')]);
  const { target } = repository.releases[0];
  for (const [victim, cause] of [
    ['timestamp.json', /metadata is refused/],
    ['snapshot.json', /metadata is refused.*hash/],
    ['targets.json', /metadata is refused.*hash/],
    [target, /list of files does not match its signed hash/],
    [`${target}.files`, /from the server does not match its signed hash/],
  ]) {
    const radio = await shop.radio();
    const server = await faultyServer(t, shop, repository, (name, bytes) => (name === victim ? flipped(bytes) : bytes));
    await t.rejects(radio.fetch(server), cause, victim);
    t.notOk(existsSync(join(radio.root, 'slots')));
    t.match(await radio.fetch(await faultyServer(t, shop, repository)), { outcome: 'staged' }, 'it has done no harm');
  }
});

t.test('a server takes no bundle with a byte changed, missing or added', async (t) => {
  const { shop, radio } = await open(t);
  const path = shop.pack('1.0.0');
  const [good, bad] = [readFileSync(path), `${path}.bad`];
  const place = fc.nat(good.length - 1);
  const damage = fc.oneof(
    place.map((at) => flipped(good, at)),
    fc.nat(60).map((at) => flipped(good, at)),
    place.map((at) => good.subarray(0, at)),
    fc.constant(Buffer.concat([good, Buffer.of(0)])),
  );
  const isRefused = (bytes) => {
    writeFileSync(bad, bytes);
    try {
      new Repository(shop.keys, [bad]).close();
      return false;
    } catch (error) {
      return error instanceof InputError;
    }
  };
  holds(t, 'each is refused', fc.property(damage, isRefused));
  await shop.serve(path);
  writeFileSync(path, flipped(good));
  await t.rejects(radio.fetch(), /bundle has changed/, 'nor one that changes while it is served');
});

t.test('a wrong key is refused, by the server and by the radio', async (t) => {
  const { shop, radio } = await open(t);
  const other = await Keys.create(join(shop.folder, 'other'));
  const foreign = shop.pack('1.0.0', { keys: other });
  await t.rejects(shop.serve(foreign), /no signature by the keys in/);
  const impostor = await faultyServer(t, shop, new Repository(other, [foreign]));
  await t.rejects(radio.fetch(impostor), /signature is not by a key that this radio trusts/);
  await shop.serve(foreign, { keys: other });
  await t.rejects(radio.fetch(), /its key is not the one that this client trusts/);
  t.equal(radio.slots.status.staged, null);
});

t.test('an unknown client is refused, and so is one that has been struck off', async (t) => {
  const { shop, radio } = await open(t);
  await shop.serve(shop.pack('1.0.0'));
  rmSync(join(shop.keys.folder, 'radios'), { recursive: true });
  await t.rejects(radio.fetch(), /does not know this client: enrol/);
  t.match(await (await shop.radio()).fetch(), { outcome: 'staged' }, 'one enrolled meanwhile is known at once');
});

t.test('an older version is refused, and so is older metadata', async (t) => {
  const { shop, radio } = await open(t);
  const older = shop.pack('1.9.0');
  const replay = await faultyServer(t, shop, new Repository(shop.keys, [older]));
  await shop.serve(shop.pack('1.10.0'));
  await radio.fetch();
  await t.rejects(radio.fetch(replay), /older than what this radio has already seen/);
  await shop.serve(older);
  await t.rejects(radio.fetch(), /1.9.0 is refused: it is older than 1.10.0/);
  t.equal(radio.slots.status.staged, '1.10.0');
});

t.test('a release for another architecture or Node ABI is refused, unless there is also one that fits', async (t) => {
  const { shop, radio } = await open(t);
  const [mips, oldNode] = [shop.pack('3.0.0', { arch: 'linux-mips' }), shop.pack('3.0.0', { abi: 93 })];
  await shop.serve(mips);
  await t.rejects(radio.fetch(), /it is for architecture linux-mips/);
  await shop.serve(oldNode);
  await t.rejects(radio.fetch(), /with Node ABI 93, and this radio has/);
  await shop.serve([mips, shop.pack('2.0.0')]);
  await radio.fetch();
  t.equal(radio.slots.status.staged, '2.0.0');
});

t.test('expired metadata is refused, also by a radio whose clock is unset', async (t) => {
  const { shop, radio } = await open(t);
  const bundle = shop.pack('1.0.0', { days: -1 });
  await shop.serve(bundle);
  await t.rejects(radio.fetch(), /it has expired/);
  const restore = withClock(t, 0);
  await t.rejects(radio.fetch(), /it has expired/, 'it goes by the timestamp');
  shop.keys.rotate([]);
  await shop.serve(bundle);
  t.match(await radio.fetch(), { outcome: 'staged' }, 'renewed, it is taken');

  const late = await shop.radio();
  const trust = join(late.root, 'trust.json');
  writeRecord(trust, { ...readRecord(trust), enrolledAtMs: Date.now() + 3 * DAY_MS });
  await t.rejects(late.fetch(), /timestamp.json is expired/, 'and by its enrolment');
  restore();
  withClock(t, Date.now() + 3 * DAY_MS);
  await t.rejects(radio.fetch(), /timestamp.json is expired/, 'a server that is frozen is found out');
});

t.test('an endless stream is cut off', async (t) => {
  const { shop } = await open(t);
  const repository = new Repository(shop.keys, [shop.pack('1.0.0')]);
  const { target } = repository.releases[0];
  for (const victim of ['2.root.json', 'timestamp.json', 'snapshot.json', 'targets.json', target]) {
    const endless = (name, bytes, length) => (name === victim ? Buffer.alloc(length) : bytes);
    const radio = await shop.radio();
    await t.rejects(radio.fetch(await faultyServer(t, shop, repository, endless)), /goes on beyond the \d+ bytes/);
  }
  const surplus = (name, bytes) => (name.endsWith('.files') ? Buffer.alloc(100_000) : bytes);
  await t.rejects((await shop.radio()).fetch(await faultyServer(t, shop, repository, surplus)), /than was asked for/);
});

t.test('radios follow a rotation of every key, after which the old ones are worthless', async (t) => {
  const { shop, radio } = await open(t);
  const bundle = shop.pack('1.0.0');
  cpSync(shop.keys.folder, join(shop.folder, 'stolen'), { recursive: true });
  shop.keys.rotate(['root']);
  shop.keys.rotate(['targets', 'online']);
  await shop.serve(bundle);
  t.match(await radio.fetch(), { outcome: 'staged' });
  const stolen = Keys.open(join(shop.folder, 'stolen'));
  await shop.serve(shop.pack('6.6.6', { keys: stolen }), { keys: stolen });
  cpSync(join(shop.keys.folder, 'radios'), join(stolen.folder, 'radios'), { recursive: true });
  await t.rejects(radio.fetch(), /not by a key that this radio trusts/);
});

t.test('the serving machine needs neither the root key nor the targets key', async (t) => {
  const { shop, radio } = await open(t);
  const folder = join(shop.folder, 'server');
  cpSync(shop.keys.folder, folder, { recursive: true, filter: (path) => !/(root|targets)-\w+\.key$/.test(path) });
  const keys = Keys.open(folder);
  await shop.serve(shop.pack('1.0.0'), { keys });
  t.match(await radio.fetch(), { outcome: 'staged' });
  t.throws(() => shop.pack('2.0.0', { keys }), /this needs the targets key/);
  t.throws(() => keys.rotate(['online']), /this needs the root key/);
  await t.rejects(Keys.create(folder), /has keys already/);
});

t.test('no entry lands outside its slot', async (t) => {
  const content = { bytes: 0, sha256: sha256('') };
  const listing = (...paths) =>
    encodeManifest([ENTRY_POINT, ...paths].map((path) => ({ path, executable: false, ...content, packed: content })));
  for (const path of ['../b/x', '/etc/x', 'a/../../x', 'a//b', 'a/', '', '.', 'a\0b', 'a\\..\\b'])
    t.throws(() => decodeManifest(listing(path)), /outside the slot/, JSON.stringify(path));
  t.throws(() => decodeManifest(listing('a', 'a')), /twice/);
  t.throws(() => decodeManifest(listing('a', 'a/b')), /twice/);
  t.throws(() => decodeManifest(gzipSync(Buffer.alloc(2 ** 24))), /not usable/, 'nor does a list inflate for ever');
  const paths = fc.array(fc.constantFrom('..', '.', '/', 'a', '\\', ' ', '\ud800'), { maxLength: 8 });
  const accepted = (bytes) => {
    try {
      return decodeManifest(bytes);
    } catch (error) {
      if (!/not usable/.test(error.message)) throw error;
      return [];
    }
  };
  const staysIn = (parts) => accepted(listing(parts.join(''))).every(({ path }) => join('/s', path) === `/s/${path}`);
  holds(t, 'an accepted path is plain', fc.property(paths, staysIn), 500);
  const anyList = fc.jsonValue().map((files) => gzipSync(JSON.stringify({ format: 1, files })));
  holds(
    t,
    'any other list is refused',
    fc.property(anyList, (bytes) => accepted(bytes).length === 0),
  );

  const { shop, radio } = await open(t);
  const outside = put(join(shop.folder, 'outside'), { 'own.txt': 'untouched' });
  put(radio.slots.spareFolder, { stale: '' });
  symlinkSync(outside, join(radio.slots.spareFolder, 'dist'));
  const bundle = shop.pack('1.0.0');
  await shop.serve(bundle);
  await radio.fetch();
  t.same([readdirSync(outside), readFileSync(join(outside, 'own.txt'), 'utf8')], [['own.txt'], 'untouched']);
  const inSlot = [...walk(radio.slots.spareFolder)].flatMap(([path, entry]) => (entry.isDirectory() ? [] : path));
  t.same(
    inSlot.sort(),
    decodeManifest(new Bundle(bundle).manifest).map(({ path }) => path),
    'it holds just the release',
  );
});

t.test('a release has the production packages, wherever they are installed', async (t) => {
  const json = (dependencies = {}, more = {}) => JSON.stringify({ dependencies, ...more });
  const top = put(scratch(t), {
    'app/package.json': json(
      { a: '1', b: '1' },
      { optionalDependencies: { unbuilt: '1' }, devDependencies: { tap: '1' } },
    ),
    [`app/${ENTRY_POINT}`]: '',
    'app/dist/test/x.js': '',
    'app/notes.txt': noise('private', 4),
    'store/node_modules/a/package.json': json({ b: '2', c: '1' }),
    'store/node_modules/a/node_modules/b/package.json': json({ a: '1' }),
    'store/node_modules/a/node_modules/tool/package.json': json(),
    'store/node_modules/b/package.json': json(),
    'store/node_modules/b/prebuilds/win32-x64/b.node': '',
    'store/node_modules/c/package.json': json(),
    'store/node_modules/tap/package.json': json(),
  });
  t.throws(() => filesOfInstallation(join(top, 'app')), /needs the package a/);
  const expected = ['a/node_modules/b', 'a', 'b', 'c'].map((name) => `node_modules/${name}/package.json`);
  const paths = (folder) => filesOfInstallation(join(top, folder)).map(([path]) => path);
  cpSync(join(top, 'app'), join(top, 'store/node_modules/app'), { recursive: true });
  t.same(paths('store/node_modules/app'), [ENTRY_POINT, ...expected, 'package.json'], 'beside it');
  symlinkSync(join(top, 'store/node_modules'), join(top, 'app/node_modules'));
  t.same(paths('app'), [ENTRY_POINT, ...expected, 'package.json'], 'behind a link');
});
