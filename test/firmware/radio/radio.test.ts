import t from 'tap';
import { Refusal } from '../../../firmware/radio/commands.js';
import { from, link, loudRadio, scriptedRadio, until } from './scripted.js';

const AIR = [
  { bearer: 'drm', hz: 6175e3, id: 'A00001', label: 'Bravo', others: [{ id: 'A00002', label: 'Delta', programme: 4 }] },
  { bearer: 'drm', hz: 9400e3, id: 'B00001', label: 'Tests', test: true },
  { bearer: 'am', hz: 1368e3, programme: 5 },
  { bearer: 'fm', hz: 98.8e6, id: 'D393', label: 'Alpha', programme: 2 },
  { bearer: 'dab', hz: 225_648e3, id: 'D001', label: 'Charlie', programme: 3 },
];
const names = ({ stations }) => stations.map(({ label, hz }) => label || hz);

t.test('a radio that knows no station scans, shows its progress, and plays the first that it found', async (t) => {
  const world = await loudRadio(AIR, { firstStation: undefined });
  const [early, late] = [(await world.to(1)).scan!, (await world.to(10)).scan!];
  t.ok(early.progress > 0 && late.progress > early.progress && late.progress < 1 && late.found > early.found);
  const state = await world.to(70);
  t.same(names(state), ['Alpha', 'Bravo', 'Charlie', 'Delta', 1368e3], 'without the test transmission');
  t.same([state.scan, state.station?.label, world.heard()], [undefined, 'Alpha', [2]]);
  const demodulated = world.receivers[0].log.filter(({ action }) => action === 'tune');
  t.ok(demodulated.length <= 7, 'only the strongest of neighbouring channels is demodulated');
});

t.test('a first station that no tuner can receive leads to a scan', async (t) => {
  const world = await scriptedRadio(AIR, { tuners: [['dab']] });
  t.match(await world.to(5), { station: { label: 'Charlie' } });
});

t.test('a scan drops the stations that have gone, but not if it is cancelled', async (t) => {
  const air = [
    AIR[0],
    { ...AIR[3], margin: until(20) },
    { bearer: 'fm', hz: 90e6, id: 'C001', label: 'Echo', margin: from(20) },
  ];
  const world = await loudRadio(air);
  const scanFm = async (seconds: number) => (
    world.radio.send({ type: 'scan', bearer: 'fm' }),
    names(await world.to(seconds))
  );
  await world.to(3);
  t.same(await scanFm(20), ['Alpha', 'Bravo', 'Delta']);
  await scanFm(28);
  world.radio.send({ type: 'cancel' });
  t.same([names(await world.to(32)), world.level()], [['Alpha', 'Bravo', 'Delta', 'Echo'], 1]);
  t.same(await scanFm(50), ['Bravo', 'Delta', 'Echo']);
});

t.test('a station on two frequencies is listed once, on the better; namesakes with other labels are not', async (t) => {
  const air = [
    { ...AIR[0], others: [], margin: 3 },
    { ...AIR[0], others: [], hz: 7320e3, margin: 12 },
    { ...AIR[0], others: [], hz: 9400e3, margin: 6 },
    { ...AIR[0], others: [], hz: 11_600e3, label: 'Other' },
  ];
  const { stations } = await (await scriptedRadio(air, { firstStation: undefined, tuners: [['drm']] })).to(70);
  t.same(
    stations.map(({ label, hz }) => [label, hz]),
    [
      ['Bravo', 7320e3],
      ['Other', 11_600e3],
    ],
  );
});

t.test('tuning, seeking, stepping and selecting', async (t) => {
  const world = await loudRadio(AIR);
  const after = async (command, seconds: number) => {
    world.radio.send(command);
    await world.to(world.clock.nowMs() / 1000 + seconds);
    return world.level();
  };
  t.equal(await after({ type: 'tune', hz: 1368e3 }, 3), 5, 'each system of the band is tried');
  t.equal(await after({ type: 'seek', direction: 'up' }, 15), 1);
  t.equal(await after({ type: 'seek', direction: 'up' }, 45), 2, 'a seek passes a test transmission');
  t.equal(await after({ type: 'step', direction: 'up' }, 3), 1);
  t.equal(await after({ type: 'select', id: 'delta' }, 1), 4, 'a service of the same multiplex needs no retune');
  t.equal(await after({ type: 'select', id: '0xd393' }, 1), 2);
  t.equal(await after({ type: 'step', direction: 'down' }, 2), 5, 'the list is a ring');
  t.equal(await after({ type: 'seek', direction: 'down' }, 10), 3, 'and so is the dial');
  t.equal(await after({ type: 'tune', hz: 9400e3 }, 3), 1, 'a test transmission can be tuned to');
});

t.test('a command that cannot be carried out is refused with the cure, and changes nothing', async (t) => {
  const world = await loudRadio(AIR, { tuners: [['drm']] });
  const refusals = [
    [{ type: 'tune', hz: 98.8e6, bearer: 'fm' }, /no tuner of this radio receives FM on 98.8 MHz/],
    [{ type: 'tune', hz: 2e9 }, /no tuner/],
    [{ type: 'scan', bearer: 'dab' }, /no tuner/],
    [{ type: 'select', id: 'Zulu' }, /scan/],
    [{ type: 'preset', slot: 3 }, /button 3 is empty/],
    [{ type: 'install' }, /no update/],
  ];
  t.throws(() => world.radio.send({ type: 'store', slot: 1 }), /no station to store/);
  await world.to(3);
  for (const [command, message] of refusals) t.throws(() => world.radio.send(command), { name: Refusal.name, message });
  await world.to(5);
  t.equal(world.silentSeconds(3), 0);
});

t.test('volume, mute, ducking and speed', async (t) => {
  const world = await loudRadio([AIR[0]]);
  await world.to(3);
  const gainDb = async (...commands) => {
    for (const command of commands) world.radio.send(command);
    await world.to(world.clock.nowMs() / 1000 + 0.1);
    return Math.round(20 * Math.log10(world.level()));
  };
  t.equal(await gainDb({ type: 'volume', level: 50 }), -12);
  t.equal(await gainDb({ type: 'duck', db: 20 }), -32);
  t.equal(await gainDb({ type: 'duck', db: 0 }, { type: 'speed', kmh: 130 }), -3);
  t.equal(await gainDb({ type: 'set', setting: 'speedVolume', on: false }), -12);
  t.equal(await gainDb({ type: 'mute', on: true }), -Infinity);
  t.equal(await gainDb({ type: 'volume', level: 100 }), 0, 'turning the knob ends the mute');
});

t.test('a command shows in the state at once, and the parts that it leaves alone keep their identity', async (t) => {
  const world = await loudRadio([{ ...AIR[0], links: [link('A00001', 'fm', 'D393', [98.8e6])] }]);
  const before = await world.to(5);
  world.radio.subscribe(() => t.fail('a cancelled listener was told'))();
  world.radio.send({ type: 'volume', level: 5 });
  const { state } = world.radio;
  t.same(
    Object.keys(state).filter((part) => state[part] !== before[part]),
    ['volume'],
  );
});

t.test('a listener that throws stops neither the radio nor the others', async (t) => {
  const world = await loudRadio(AIR, { mayLog: true });
  let told = 0;
  world.radio.subscribe(() => JSON.parse('{'));
  world.radio.subscribe(() => told++);
  await world.to(3);
  t.ok(told > 100 && world.level() === 1);
});

t.test('1,000 rapid station changes leave it playing the last', async (t) => {
  const world = await loudRadio(AIR, { tuners: [undefined, undefined] });
  for (let change = 1; change <= 1000; change++) {
    world.radio.send(change % 7 ? { type: 'tune', ...AIR[change % 5] } : { type: 'seek', direction: 'up' });
    await world.to(0.03 * change);
  }
  await world.to(34);
  t.equal(world.level(), 1);
});

t.test('the updater shows its status, and hears of the install command', async (t) => {
  const { radio } = await scriptedRadio(AIR);
  let installs = 0;
  radio.onInstall(() => installs++);
  radio.showUpdate({ phase: 'ready', version: '1.2.3', progress: 1 });
  radio.send({ type: 'install' });
  t.same([radio.state.update?.version, installs], ['1.2.3', 1]);
});

t.test('a hybrid station plays its host at once, and blends to digital and back without a gap', async (t) => {
  const margin = (seconds: number) => (seconds > 40 && seconds < 45 ? -3 : 10);
  const world = await loudRadio([{ bearer: 'hd', hz: 98.8e6, id: '1234', margin, delay: -1.2, hostMarker: 1.1 }], {
    hybrid: true,
  });
  const levels = [];
  for (const seconds of [1.5, 39, 45, 60]) levels.push((await world.to(seconds), Math.round(10 * world.level())));
  t.same(levels, [11, 10, 11, 10]);
  t.equal(world.silentSeconds(1.5), 0);
});
