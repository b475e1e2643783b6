import t from 'tap';
import { from, link, loudRadio, ramp, until } from './scripted.js';

const TWO = { tuners: [undefined, undefined] };
const MONDAY_NOON = Date.UTC(2026, 2, 16, 12);
const drm = (hz: number, more = {}) => ({ bearer: 'drm', hz, id: 'A00001', ...more });
const dab = (more = {}) => ({ bearer: 'dab', hz: 225_648e3, id: 'D001', ...more });
const fm = (hz: number, more = {}) => ({ bearer: 'fm', hz, id: 'D393', ...more });
const toDrm = (hz: number[], more = {}) => link('A00001', 'drm', 'A00001', hz, more);
const TO_DAB = link('A00001', 'dab', 'D001', [225_648e3]);
const TO_FM = link('A00001', 'fm', 'D393', [98.8e6]);

t.test('one tuner', async (t) => {
  t.test('tries the candidates in the order of annex G.1', async (t) => {
    const links = [
      link('A00001', 'drm', 'B00002', [9400e3], { relation: 'related' }),
      TO_FM,
      TO_DAB,
      toDrm([7320e3]),
      toDrm([6175e3, 5900e3], { relation: 'synchronous' }),
    ];
    const air = [drm(6175e3, { links, margin: until(10) }), drm(9400e3, { id: 'B00002', programme: 2 })];
    const world = await loudRadio(air, { settings: ['followRelated'] });
    await world.to(25);
    const tried = world.receivers[0].log.filter(({ seconds, hz }) => seconds > 10 && hz !== 6175e3).map(({ hz }) => hz);
    t.same([...new Set(tried)], [5900e3, 7320e3, 225_648e3, 98.8e6, 9400e3]);
    t.same(world.heard(), [1, 2]);
  });

  t.test('leaves related programmes alone unless the listener allows them', async (t) => {
    const links = [link('A00001', 'drm', 'B00002', [9400e3], { relation: 'related' })];
    const world = await loudRadio([
      drm(6175e3, { links, margin: until(10) }),
      drm(9400e3, { id: 'B00002', programme: 2 }),
    ]);
    t.match(await world.to(40), { following: { phase: 'searching' } });
    t.same(world.heard(), [1]);
  });

  t.test('reaches FM within a second, past a decoy that is never heard', async (t) => {
    const links = [link('A00001', 'fm', 'D393', [90e6, 98.8e6])];
    const world = await loudRadio([
      drm(6175e3, { links, margin: ramp([10, 9], [10.1, -3]) }),
      fm(90e6, { id: 'BAD1', programme: 2 }),
      fm(98.8e6),
    ]);
    t.match(await world.to(15), {
      station: { id: 'A00001' },
      reception: { bearer: 'fm' },
      following: { phase: 'away' },
    });
    t.same(world.route(), ['following 98800']);
    t.same(world.heard(), [1]);
    t.ok(world.silentSeconds(4) < 1);
  });

  t.test('tries faint digital frequencies last, but does try them', async (t) => {
    const faint = [7320e3, 9400e3].map((hz) => drm(hz, { margin: -2 }));
    const home = drm(6175e3, { links: [toDrm([7320e3, 9400e3]), TO_FM], margin: ramp([10, 9], [10.1, -3]) });
    const world = await loudRadio([home, ...faint, fm(98.8e6)]);
    await world.to(15);
    t.same(world.route(), ['following 98800']);
    t.ok(world.silentSeconds(4) < 1);
    const rising = await loudRadio([home, drm(7320e3, { margin: ramp([11, -2], [12, 3]) })]);
    await rising.to(14);
    t.same(rising.route(), ['afs 7320']);
  });

  t.test('returns to the chosen system when it has recovered', async (t) => {
    const margin = ramp([10, 20], [10.1, -50], [40, -50], [41, 20]);
    const world = await loudRadio([drm(6175e3, { links: [TO_FM], margin }), fm(98.8e6)]);
    await world.to(80);
    t.same(world.route(), ['following 98800', 'return 6175']);
  });

  t.test('checks RDS frequencies briefly, and takes one that is better', async (t) => {
    const links = [link('D393', 'fm', 'D393', [88e6, 90e6, 101e6])];
    const air = [
      fm(98.8e6, { links, margin: ramp([5, 15], [15, 2]) }),
      fm(90e6, { id: 'BAD1', programme: 2 }),
      fm(101e6),
    ];
    const world = await loudRadio(air);
    await world.to(40);
    t.same(world.route(), ['afs 101000']);
    t.same(world.heard(), [1]);
    t.ok(world.silentSeconds(2) < 1.5, 'three checks cost little sound');
  });

  t.test('backs off from dead frequencies while its own only fades', async (t) => {
    const margin = (seconds: number) => (seconds % 10 > 9 ? -2 : 10);
    const world = await loudRadio([drm(6175e3, { links: [toDrm([7320e3])], margin })]);
    await world.to(300);
    const looks = world.receivers[0].log.filter(({ hz }) => hz === 7320e3).length;
    t.ok(looks >= 3 && looks <= 9, `${looks} looks in 30 fades`);
  });

  t.test('scans for a service whose frequency is not given', async (t) => {
    const links = [link('A00001', 'fm', 'D393', [])];
    const world = await loudRadio([
      drm(6175e3, { links, margin: until(10) }),
      fm(90e6, { id: 'BAD1', programme: 2 }),
      fm(104e6),
    ]);
    await world.to(50);
    t.same(world.route(), ['following 104000']);
    t.same(world.heard(), [1]);
  });

  t.test('does not go scanning because of a bridge', async (t) => {
    const margin = (seconds: number) => (seconds > 10 && seconds < 11 ? -5 : 20);
    const world = await loudRadio([dab({ links: [link('D001', 'fm', 'D393', [])], margin })]);
    await world.to(20);
    t.ok(world.silentSeconds(4) < 1.5, `${world.silentSeconds(4)} s of silence`);
  });

  t.test('keeps playing a chosen FM station that changes its id, but leaves an alternative that does', async (t) => {
    const splitting = [fm(98.8e6, { margin: (s) => (s < 20 ? 20 : -50) }), fm(98.8e6, { id: 'D493', programme: 2 })];
    const chosen = await loudRadio(splitting);
    t.match(await chosen.to(25), { station: { id: 'D493' } });
    t.same([chosen.heard(), chosen.silentSeconds(2)], [[1, 2], 0]);
    const followed = await loudRadio([drm(6175e3, { links: [TO_FM], margin: until(5) }), ...splitting]);
    await followed.to(30);
    t.same([followed.route(), followed.heard()], [['following 98800'], [1]]);
  });

  t.test('stays put with following switched off', async (t) => {
    const world = await loudRadio([drm(6175e3, { links: [TO_FM], margin: until(10) }), fm(98.8e6)]);
    world.radio.send({ type: 'set', setting: 'following', on: false });
    await world.to(20);
    t.same(world.route(), []);
  });

  t.test('never plays a stranger that has taken over the frequency of a button', async (t) => {
    const world = await loudRadio([
      fm(98.8e6, { margin: until(5) }),
      fm(98.8e6, { id: 'BAD1', programme: 2, margin: from(7) }),
      drm(6175e3),
    ]);
    await world.to(3);
    world.radio.send({ type: 'store', slot: 1 });
    world.radio.send({ type: 'tune', hz: 6175e3 });
    await world.to(10);
    world.radio.send({ type: 'preset', slot: 1 });
    await world.to(20);
    t.same(world.heard(10.5), []);
  });
});

t.test('a button finds its service after the schedule has moved it (annex G.2)', async (t) => {
  const daily = (startHour: number) => ({
    schedules: [{ days: 0x7f, startMinute: 60 * startHour, durationMinutes: 720 }],
  });
  const links = [toDrm([15_110e3], daily(6)), toDrm([6175e3], daily(18))];
  const day = await loudRadio([drm(15_110e3, { links })]);
  await day.to(5);
  day.radio.send({ type: 'store', slot: 2 });
  day.radio.send({ type: 'power', on: false });
  await day.radio.close();

  for (const knowsTime of [true, false]) {
    const night = await loudRadio([drm(6175e3), drm(15_110e3, { id: 'B00002', programme: 2 })], {
      files: await copyOf(day.files),
    });
    if (knowsTime) night.radio.setTime(MONDAY_NOON + 11 * 3600e3);
    night.radio.send({ type: 'preset', slot: 2 });
    const state = await night.to(knowsTime ? 2.6 : 4);
    t.same(night.heard(), [1], knowsTime ? 'at once if the time is known' : 'after one try if it is not');
    t.equal(state.presets[1]?.hz, 6175e3);
  }
});

async function copyOf(files) {
  const copy = (await import('../../../firmware/cli/run/storage.js')).filesInMemory();
  await copy.write('state.json', await files.read('state.json'));
  return copy;
}

t.test('two tuners', async (t) => {
  t.test('weak frequencies of the chosen system neither crowd out a good standby nor keep it away', async (t) => {
    for (let fadeAt = 30; fadeAt < 50; fadeAt += 5) {
      const links = [toDrm([7320e3, 9400e3, 11_600e3]), TO_DAB];
      const tooWeak = [7320e3, 9400e3, 11_600e3].map((hz) => drm(hz, { margin: -2 }));
      const margin = ramp([fadeAt, 13], [fadeAt + 5, -2], [fadeAt + 6, -50]);
      const world = await loudRadio([drm(6175e3, { links, margin }), ...tooWeak, dab()], TWO);
      await world.to(fadeAt + 12);
      t.same([world.route(), world.silentSeconds(4)], [['following 225648'], 0], `a fade at ${fadeAt} s`);
    }
  });

  t.test('go from DRM to DRM to DAB to FM and back without a gap', async (t) => {
    const links = [toDrm([6175e3, 7320e3, 9400e3]), TO_DAB];
    const air = [
      drm(6175e3, { links, margin: ramp([15, 20], [35, -20], [130, -20], [145, 20]) }),
      drm(7320e3, { links, delay: 0.3, margin: ramp([45, 20], [70, -20]) }),
      drm(9400e3, { id: 'B00002', programme: 2 }),
      dab({ links: [link('D001', 'fm', 'D393', [98.8e6])], delay: -1, margin: ramp([85, 20], [110, -20]) }),
      fm(98.8e6, { delay: 1 }),
    ];
    const world = await loudRadio(air, TWO);
    await world.to(190);
    t.same(world.route(), ['afs 7320', 'following 225648', 'following 98800', 'return 6175']);
    t.equal(world.silentSeconds(3), 0);
    t.same(world.heard(), [1]);
  });

  t.test('hide a sudden loss', async (t) => {
    for (const [name, margin] of Object.entries({
      'of the signal': until(20),
      'of the frames': ramp([20, 20], [20.01, -3]),
    })) {
      const world = await loudRadio([drm(6175e3, { links: [TO_FM], margin }), fm(98.8e6)], TWO);
      await world.to(25);
      t.same([world.route(), world.silentSeconds(3)], [['following 98800'], 0], name);
    }
  });

  t.test('do not flap between two sources that take turns at being a little better', async (t) => {
    const swing = (sign: number) => (seconds: number) => 3 + sign * 2.5 * Math.sin(seconds);
    const world = await loudRadio(
      [drm(6175e3, { links: [toDrm([7320e3])], margin: swing(1) }), drm(7320e3, { margin: swing(-1) })],
      TWO,
    );
    await world.to(90);
    const times = world.switches.map(({ seconds }) => seconds);
    t.ok(times.length > 1 && times.every((time, at) => at === 0 || time - times[at - 1] >= 10), times.join());
  });

  t.test('know a source without an id by its sound', async (t) => {
    const links = [link('A00001', 'am', undefined, [999e3, 1368e3])];
    const air = [
      drm(6175e3, { links, margin: until(40) }),
      { bearer: 'am', hz: 999e3, programme: 2 },
      { bearer: 'am', hz: 1368e3 },
    ];
    const world = await loudRadio(air, TWO);
    await world.to(60);
    t.same([world.route(), world.heard(), world.silentSeconds(3)], [['following 1368'], [1], 0]);
  });

  t.test('change frequency before the schedule takes the first off the air', async (t) => {
    const span = (startMinute: number, durationMinutes: number) => ({
      schedules: [{ days: 0x7f, startMinute, durationMinutes }],
    });
    const links = [toDrm([15_110e3], span(360, 361)), toDrm([6175e3], span(721, 600))];
    const world = await loudRadio(
      [drm(15_110e3, { links, utcMs: MONDAY_NOON, margin: until(60) }), drm(6175e3, { margin: from(35) })],
      TWO,
    );
    await world.to(70);
    t.same(world.route(), ['afs 6175']);
    t.ok(world.switches[0].seconds < 55);
  });

  t.test('leave a source whose link has been switched off', async (t) => {
    const links = (seconds: number) => [{ ...TO_FM, active: seconds < 15 }];
    const world = await loudRadio([drm(6175e3, { links, margin: until(20) }), fm(98.8e6)], TWO);
    t.match(await world.to(14), { following: { standby: { bearer: 'fm' } } });
    await world.to(30);
    t.same(world.route(), []);
  });

  t.test('combine the soft values of a synchronous multiplex, and only of that', async (t) => {
    for (const relation of ['synchronous', 'same']) {
      const world = await loudRadio([drm(6175e3, { links: [toDrm([7320e3], { relation })] }), drm(7320e3)], TWO);
      await world.to(8);
      t.equal(world.receivers[0].combined > 0, relation === 'synchronous', relation);
    }
  });

  t.test('free the only tuner that can reach the next system', async (t) => {
    const air = [
      drm(6175e3, { links: [toDrm([7320e3]), TO_DAB], margin: until(15) }),
      drm(7320e3, { margin: until(70) }),
      dab(),
    ];
    const world = await loudRadio(air, { tuners: [['drm'], undefined] });
    await world.to(80);
    t.same([world.route(), world.silentSeconds(3)], [['afs 7320', 'following 225648'], 0]);
  });

  t.test('keep the station list fresh in the background', async (t) => {
    const air = [
      dab({ kind: 'data' }),
      fm(90e6, { id: 'C001', margin: until(100) }),
      fm(95e6, { id: 'C002', margin: from(100) }),
    ];
    const world = await loudRadio(air, { tuners: [['dab'], ['fm']] });
    const ids = async (seconds: number) => (await world.to(seconds)).stations.map(({ id }) => id);
    t.same(await ids(30), ['C001', 'D001']);
    t.same(await ids(1230), ['C002', 'D001']);
    t.equal(world.receivers[0].log.length, 1, 'the tuner that plays is left alone');
  });
});
