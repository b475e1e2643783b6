import t from 'tap';
import { filesInMemory } from '../../../firmware/cli/run/storage.js';
import { MAX_CRASHES } from '../../../firmware/radio/memory/crash-guard.js';
import { factoryState, parseStored } from '../../../firmware/radio/memory/format.js';
import { StateFile } from '../../../firmware/radio/memory/state-file.js';
import { fc, holds } from '../../support/property.js';
import { loudRadio, scriptedRadio, silentLog } from './scripted.js';

const AIR = [
  { bearer: 'fm', hz: 98.8e6, id: 'D393' },
  { bearer: 'fm', hz: 90e6, id: 'C001', programme: 2 },
];
const bytesOf = (value) => new TextEncoder().encode(typeof value === 'string' ? value : JSON.stringify(value));
const jsonIn = async (files) => JSON.parse(new TextDecoder().decode(await files.read('state.json')));
const load = (files) => new StateFile(files, silentLog).load();

async function filesWith(stored) {
  const files = filesInMemory();
  await new StateFile(files, silentLog).save(stored);
  return files;
}

t.test('the station, the volume, the buttons and standby survive a power cut', async (t) => {
  const first = await loudRadio(AIR);
  await first.to(1);
  first.radio.send({ type: 'store', slot: 6 });
  first.radio.send({ type: 'tune', hz: 90e6 });
  await first.to(6);
  const second = await scriptedRadio(AIR, { files: first.files, boot: 'b' });
  t.match(await second.to(2), { volume: 100, station: { id: 'C001' }, presets: { 5: { id: 'D393' } } });
  t.equal(second.level(), 2);
  second.radio.send({ type: 'power', on: false });
  await second.to(6);
  const third = await scriptedRadio(AIR, { files: first.files, boot: 'c' });
  t.match(await third.to(2), { power: 'standby' });
  third.radio.send({ type: 'power', on: true });
  await third.to(4);
  t.equal(third.level(), 2);
});

t.test('ten minutes of twiddling the knob are a dozen saves, and listening is none', async (t) => {
  const files = filesInMemory();
  let saves = 0;
  const rename = (from, to) => ((saves += Number(to === 'state.json')), files.rename(from, to));
  const world = await scriptedRadio([{ ...AIR[0], kind: 'data' }], { files: { ...files, rename } });
  for (let second = 1; second <= 600; second++) {
    world.radio.send({ type: 'volume', level: second % 97 });
    await world.to(second);
  }
  await world.to(700);
  t.ok(saves <= 13, `${saves} saves`);
  saves = 0;
  await world.to(800);
  t.equal(saves, 0);
});

t.test('a power cut at any step of a save leaves the old state or the new', async (t) => {
  const volumes = [];
  for (let cutAt = 0; cutAt <= 4; cutAt++) {
    const files = await filesWith({ ...factoryState(), volume: 1 });
    let steps = 0;
    const write = async (name, bytes) => {
      await files.write(name, steps === cutAt ? bytes.subarray(0, 40) : bytes);
      if (steps++ === cutAt) throw new Error('cut');
    };
    const rename = (from, to) => (steps++ === cutAt ? Promise.reject(new Error('cut')) : files.rename(from, to));
    await new StateFile({ ...files, write, rename }, silentLog).save({ ...factoryState(), volume: 2 }).catch(() => {});
    volumes.push((await load(files)).volume);
  }
  t.same(volumes, [1, 1, 2, 2, 2]);
});

t.test('a damaged file is set aside, and the last good copy used', async (t) => {
  for (const damage of [
    '',
    '{"version":1,"vol',
    '\0\0\0\0',
    'null',
    { ...factoryState(), version: 1, volume: 'loud' },
  ]) {
    const files = await filesWith({ ...factoryState(), volume: 33 });
    await files.write('state.json', bytesOf(damage));
    t.equal((await scriptedRadio(AIR, { files })).radio.state.volume, 33);
    t.same(await files.read('state.json.damaged'), bytesOf(damage));
    t.equal((await jsonIn(files)).volume, 33);
  }
});

t.test('what a later version has stored is used where it can be, and kept where it cannot', async (t) => {
  const station = { key: 'fm:C001', id: 'C001', label: 'Two', kind: 'audio', bearer: 'fm', hz: 90e6, logo: 'two.png' };
  const presets = [station, { ...station, bearer: 'cdr' }, ...Array(10).fill(null)];
  const { settings } = factoryState();
  const later = {
    ...factoryState(),
    version: 7,
    presets,
    muted: 'partly',
    sleepTimer: 30,
    settings: { ...settings, bass: true },
  };
  const files = filesInMemory();
  await files.write('state.json', bytesOf(later));
  const { radio } = await scriptedRadio([], { files });
  t.same(radio.state.presets.slice(0, 2), [station, null]);
  radio.send({ type: 'set', setting: 'news', on: true });
  await radio.close();
  t.same(await jsonIn(files), { ...later, settings: { ...later.settings, news: true } });
});

t.test('a radio that cannot write says so, and plays', async (t) => {
  const files = { ...filesInMemory(), write: () => Promise.reject(new Error('the disk is full')) };
  const world = await loudRadio(AIR, { files, mayLog: true });
  t.match(await world.to(2), { notices: [/the disk is full/] });
  t.equal(world.level(), 1);
});

t.test('a station that keeps killing the process is not resumed, but a power cut is no crash', async (t) => {
  const first = await loudRadio(AIR);
  await first.to(5);
  await first.radio.close();
  const { files } = first;
  const plays = async (boot: string) => (await (await scriptedRadio(AIR, { files, boot })).to(1)).station !== undefined;
  for (const boot of 'bcdef') t.ok(await plays(boot));
  for (let crash = 0; crash < MAX_CRASHES; crash++) t.ok(await plays('g'));
  await files.write('state.json', bytesOf({ ...(await jsonIn(files)), power: 'standby' }));
  const guarded = await scriptedRadio(AIR, { files, boot: 'g' });
  t.match(await guarded.to(2), { notices: [/Choose a station/] });
  t.ok(guarded.receivers[0].progress > 0 && guarded.level() === 0, 'samples flow, and nothing is decoded');
  guarded.radio.send({ type: 'tune', hz: 90e6 });
  t.same([(await guarded.to(4)).notices, guarded.level()], [[], 2]);
  t.ok(await plays('g'), 'the count starts again with the choice');
});

t.test('a position that comes at every start does not keep the radio crashing', async (t) => {
  const files = filesInMemory();
  for (let crash = 0; crash < MAX_CRASHES; crash++) {
    const world = await scriptedRadio(AIR, { files, boot: 'a' });
    world.radio.send({ type: 'position', latitude: 50, longitude: 8 });
    await world.to(2);
  }
  t.match(await (await scriptedRadio(AIR, { files, boot: 'a' })).to(1), { notices: [/Choose a station/] });
});

holds(
  t,
  'a file of any later version gives a whole state',
  fc.property(fc.dictionary(fc.constantFrom(...Object.keys(factoryState())), fc.jsonValue()), (fields) => {
    const { stored } = parseStored(JSON.stringify({ ...fields, version: 2 }));
    return parseStored(JSON.stringify({ ...stored, version: 1 })).stored.presets.length === 8;
  }),
);
