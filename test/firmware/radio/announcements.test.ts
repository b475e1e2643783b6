import t from 'tap';
import { link, loudRadio, scriptedRadio } from './scripted.js';

const TWO = { tuners: [undefined, undefined] };
const during = (from: number, to: number) => (seconds: number) => seconds >= from && seconds < to;
const announcing =
  (kind: string, when, target, services = ['A00001']) =>
  (seconds: number) => [{ services, supported: [kind], active: when(seconds) ? [kind] : [], target }];
const drm = (more = {}) => ({
  bearer: 'drm',
  hz: 6175e3,
  id: 'A00001',
  others: [{ id: 'A00002', programme: 2 }],
  ...more,
});
const HERE = { here: 'A00002' };
const ON_FM = { elsewhere: [link('', 'fm', 'D393', [90e6, 98.8e6])] };

t.test('traffic on another service of the multiplex is heard, and then the programme again', async (t) => {
  const world = await loudRadio([drm({ announcements: announcing('traffic', during(10, 20), HERE) })]);
  t.match(await world.to(15), { announcement: { kind: 'traffic', label: 'Radio A00002' }, station: { id: 'A00001' } });
  t.notOk((await world.to(30)).announcement);
  t.same(
    [world.heard(), world.route()],
    [
      [1, 2, 1],
      ['announcement 6175', 'return 6175'],
    ],
  );
  t.ok(world.silentSeconds(3) < 0.1);
});

t.test('news and weather are heard only by choice, and only by the listeners they are meant for', async (t) => {
  for (const kind of ['news', 'weather']) {
    for (const [settings, services, heard] of [
      [[], ['A00001'], [1]],
      [[kind], ['A00003'], [1]],
      [[kind], ['A00001'], [1, 2, 1]],
    ]) {
      const world = await loudRadio([drm({ announcements: announcing(kind, during(5, 8), HERE, services) })], {
        settings,
      });
      await world.to(12);
      t.same(world.heard(), heard);
    }
  }
});

t.test('on another system', async (t) => {
  const air = (ends: number) => [
    drm({ announcements: announcing('traffic', during(10, 20), ON_FM) }),
    { bearer: 'fm', hz: 90e6, id: 'BAD1', programme: 3 },
    {
      bearer: 'fm',
      hz: 98.8e6,
      id: 'D393',
      programme: 2,
      announcements: announcing('traffic', during(10, ends), { here: 'D393' }, ['D393']),
    },
  ];
  const two = await loudRadio(air(40), TWO);
  await two.to(25);
  t.same([two.heard(), two.silentSeconds(3)], [[1, 2, 1], 0], 'two tuners go and come back without a gap');
  const one = await loudRadio(air(22));
  t.match(await one.to(21), { reception: { hz: 98.8e6 } });
  await one.to(30);
  t.same(
    [one.heard(), one.route()],
    [
      [1, 2, 1],
      ['announcement 98800', 'return 6175'],
    ],
    'one tuner learns of the end there',
  );
});

t.test('one that cannot be reached is given up', async (t) => {
  const world = await loudRadio([drm({ announcements: announcing('traffic', during(10, 60), ON_FM) })]);
  await world.to(60);
  t.same([world.route(), world.silentSeconds(16)], [[], 0]);
});

t.test('the listener can cancel one, and still gets the next', async (t) => {
  const when = (seconds: number) => during(5, 20)(seconds) || during(30, 35)(seconds);
  const world = await loudRadio([drm({ announcements: announcing('traffic', when, HERE) })]);
  await world.to(8);
  world.radio.send({ type: 'cancel' });
  await world.to(40);
  t.same([world.heard(9, 30), world.heard(9)], [[1], [1, 2, 1]]);
});

t.test('an alarm', async (t) => {
  const alarmed = (from: number, to: number, more = {}) =>
    drm({
      alarm: during(from, to),
      announcements: announcing('alarm', during(from + 1, to), HERE),
      others: [{ id: 'A00002', programme: 2, text: 'Flood warning' }],
      ...more,
    });

  t.test('overrides mute, volume and ducking, shows its text, and puts them back', async (t) => {
    const world = await scriptedRadio([alarmed(10, 20)]);
    for (const command of [
      { type: 'volume', level: 10 },
      { type: 'mute', on: true },
      { type: 'duck', db: 40 },
    ])
      world.radio.send(command);
    t.match(await world.to(15), {
      announcement: { kind: 'alarm' },
      volume: 85,
      muted: false,
      text: { text: 'Flood warning' },
    });
    t.ok(Math.abs(world.level() - 2 * 0.85 ** 2) < 0.01);
    const after = await world.to(25);
    t.match(after, { volume: 10, muted: true });
    t.same([after.text, world.route()], [undefined, ['alarm 6175', 'return 6175']]);
  });

  t.test('interrupts a traffic announcement', async (t) => {
    const announcements = (seconds: number) => [
      ...announcing('traffic', during(5, 30), { here: 'A00003' })(seconds),
      ...announcing('alarm', during(10, 15), HERE)(seconds),
    ];
    const world = await loudRadio([
      drm({
        announcements,
        others: [
          { id: 'A00002', programme: 2 },
          { id: 'A00003', programme: 3 },
        ],
      }),
    ]);
    await world.to(14);
    t.same(world.heard(6), [3, 2]);
  });

  t.test('wakes the radio from standby, which goes back to sleep afterwards', async (t) => {
    const world = await scriptedRadio([alarmed(100, 140)]);
    await world.to(5);
    world.radio.send({ type: 'power', on: false });
    let awake = 0;
    for (let seconds = 6; seconds < 100; seconds += 0.5)
      awake += (await world.to(seconds), world.receivers[0].isIdle) ? 0 : 0.5;
    t.ok(awake > 0 && awake < 20, `the tuner ran for ${awake} s of 94`);
    t.equal(world.silentSeconds(6), 93.5);
    t.match(await world.to(125), { power: 'on', announcement: { kind: 'alarm' }, text: { text: 'Flood warning' } });
    t.match(await world.to(145), { power: 'standby' });
  });

  t.test('that was switched off does not wake the radio again, but the next one does', async (t) => {
    const when = (seconds: number) => during(5, 60)(seconds) || during(100, 200)(seconds);
    const world = await scriptedRadio([drm({ alarm: when })]);
    await world.to(8);
    world.radio.send({ type: 'power', on: false });
    await world.to(100);
    t.equal(world.silentSeconds(9), 91);
    t.match(await world.to(125), { power: 'on' });
  });

  t.test('ends a scan', async (t) => {
    const world = await scriptedRadio([{ bearer: 'fm', hz: 90e6, id: 'C001' }, alarmed(0, 100, { hz: 828e3 })]);
    await world.to(2);
    world.radio.send({ type: 'scan' });
    t.match(await world.to(15), { announcement: { kind: 'alarm' }, reception: { hz: 828e3 } });
  });

  t.test('stays up while one tuner goes to another frequency for it', async (t) => {
    const target = { elsewhere: [link('', 'drm', 'F20FFF', [1368e3])] };
    const air = [
      drm({ alarm: during(10, 40), announcements: announcing('alarm', during(10, 40), target) }),
      { bearer: 'drm', hz: 1368e3, id: 'F20FFF', programme: 2, alarm: during(10, 40) },
    ];
    const world = await loudRadio(air);
    for (const seconds of [11, 12, 20, 39]) t.match(await world.to(seconds), { announcement: { kind: 'alarm' } });
    await world.to(50);
    t.same(
      [world.heard(), world.route()],
      [
        [1, 2, 1],
        ['alarm 1368', 'return 6175'],
      ],
    );
  });
});

t.test('a test alarm must be allowed, and is allowed only once (§6.4.3.7)', async (t) => {
  const world = await loudRadio([
    drm({ announcements: announcing('alarm-test', (seconds) => seconds % 20 > 15, HERE) }),
  ]);
  await world.to(25);
  world.radio.send({ type: 'set', setting: 'testAlarms', on: true });
  t.match(await world.to(38), { announcement: { kind: 'alarm-test' } });
  t.match(await world.to(65), { settings: { testAlarms: false } });
  t.same(world.route(), ['alarm 6175', 'return 6175']);
});
