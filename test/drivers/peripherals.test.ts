import t from 'tap';
import { Speaker } from '../../drivers/audio/speaker.js';
import { NmeaReceiver } from '../../drivers/gnss/nmea-receiver.js';
import { nmeaChecksum, readFix, readSentence } from '../../drivers/gnss/nmea.js';
import { PlaybackCard } from '../../firmware/sim/board/sound-card.js';
import { VirtualClock } from '../../firmware/sim/board/virtual-clock.js';
import { fc, holds } from '../support/property.js';
import { keptLog, virtualBoard } from '../support/virtual-board.js';

async function withControls(keys: string, prepare?) {
  const board = await virtualBoard(`[board]\ntuner = [{ type = "rtl_tcp" }]\n${keys}`);
  const events: object[] = [];
  prepare?.(board.hardware.gpio);
  for (const input of board.inputs) await input.open((event) => events.push(event));
  return { ...board, events, hand: board.simulation.hand, pins: board.hardware.gpio };
}

for (const activeHigh of [false, true]) {
  t.test(`a bouncing button gives one press on release, or one hold (activeHigh = ${activeHigh})`, async (t) => {
    const { hand, run, events } = await withControls(`buttons = { preset-1 = 5, activeHigh = ${activeHigh} }`);
    hand.set('preset-1', true);
    await run(0.7);
    t.same(events, []);
    hand.set('preset-1', false);
    await run(0.01);
    t.same(events.splice(0), [{ type: 'press', key: 'preset-1' }]);
    hand.set('preset-1', true);
    await run(0.85);
    t.same(events, [{ type: 'hold', key: 'preset-1' }]);
    await run(2);
    hand.set('preset-1', false);
    await run(0.1);
    t.equal(events.length, 1);
  });
}

t.test('a spike is no press, and a dropout does not end one', async (t) => {
  const { pins, clock, run, events } = await withControls('buttons = { power = 5 }');
  for (const [index, ms] of [10, 13, 100, 400, 403, 1200].entries())
    clock.after(ms, () => pins.drive(5, index % 2 === 1));
  await run(1.5);
  t.same(events, [{ type: 'hold', key: 'power' }]);
});

t.test('a button that is down from the start does nothing, and is reported', async (t) => {
  const { pins, run, events, log } = await withControls('buttons = { power = 5 }', (gpio) => gpio.drive(5, false));
  await run(1);
  pins.drive(5, true);
  await run(0.1);
  t.same(events, []);
  t.match(log.lines, [/the button power on GPIO 5 reads as pressed: .*gpio=5=ip,pu/]);
});

for (const steps of [4, 2]) {
  t.test(`a bouncing knob with ${steps} steps to a detent counts each detent once`, async (t) => {
    const { hand, run, events } = await withControls(`knob = { pinA = 5, pinB = 6, stepsPerDetent = ${steps} }`);
    hand.turn(3);
    hand.turn(-2);
    await run(0.2);
    t.same(events.map(({ detents }) => detents), [1, 1, 1, -1, -1]); // prettier-ignore
  });
}

t.test('the knob turns up along AB = 00, 10, 11, 01, and ignores half a turn that is taken back', async (t) => {
  const { pins, events } = await withControls('knob = { pinA = 5, pinB = 6 }');
  const pass = (levels: string) =>
    levels.split(' ').forEach(([a, b]) => (pins.drive(5, a === '1'), pins.drive(6, b === '1')));
  pass('01 00 01 11');
  t.same(events, []);
  pass('01 00 10 11');
  t.same(events, [{ type: 'turn', detents: 1 }]);
});

const fixOf = (line: string) => readFix(readSentence(line) ?? []);
const sealed = (body: string) => `$${body}*${nmeaChecksum(body).toString(16).padStart(2, '0')}`;

t.test('NMEA sentences give position, time and speed', async (t) => {
  const rmc = '$GNRMC,102030.00,A,5130.0000,N,00007.5000,W,12.0,90.0,150326,,,A*5E';
  t.same(fixOf(rmc), { latitude: 51.5, longitude: -0.125, utcMs: Date.UTC(2026, 2, 15, 10, 20, 30), speedKmh: 22.224 });
  t.same(fixOf(sealed('GPGGA,123519,3345.000,S,15115.000,E,1,08,0.9,545.4,M,46.9,M,,')), {
    latitude: -33.75,
    longitude: 151.25,
  });
  t.equal(fixOf(rmc.replace('5130', '5131')), undefined, 'but not with a wrong checksum');
  t.equal(fixOf(sealed('GPRMC,102030,V,5130.0000,N,00007.5000,W,,,150326,,')), undefined, 'or without a fix');
  t.equal(fixOf(sealed('GPGGA,123519,,,,,1,08')), undefined, 'or with empty fields');
});

const field = fc.oneof(
  fc.constantFrom('', 'A', 'N', 'W', '1', '5130.00', '99959.9', '150326', '999999'),
  fc.stringMatching(/^[\d.eA-Z-]{0,12}$/),
);
holds(
  t,
  'any sentence with a good checksum gives a possible fix or none',
  fc.property(
    fc.constantFrom('RMC', 'GGA'),
    fc.array(fc.tuple(fc.nat(9), field), { maxLength: 4 }),
    (type, changes) => {
      const fields = (
        type === 'RMC' ? '102030,A,5130.0,N,00007.5,W,12,90,150326' : '102030,5130.0,N,00007.5,W,1'
      ).split(',');
      for (const [index, value] of changes) fields[index] = value;
      const fix = fixOf(sealed(`GP${type},${fields}`));
      return (
        !fix ||
        (Math.abs(fix.latitude) <= 90 &&
          Math.abs(fix.longitude) <= 180 &&
          Number.isFinite((fix.utcMs ?? 0) + (fix.speedKmh ?? 0)))
      );
    },
  ),
  2000,
);

t.test(
  'the GNSS driver finds a sentence after a megabyte of garbage, and reports a port that only babbles',
  async (t) => {
    const clock = new VirtualClock();
    const log = keptLog();
    const fixes: object[] = [];
    let port;
    const serial = async (_, listener) => ((port = listener), { close: async () => undefined });
    await new NmeaReceiver({ clock, serial }, log, { path: '/dev/gps', baud: 4800 }).open((fix) => fixes.push(fix));
    port.data(Buffer.alloc(2 ** 20, '$GPRMC,\xff', 'latin1'));
    await clock.advance(3500);
    t.match(log.lines, [/no NMEA sentence on \/dev\/gps at 4800 baud/]);
    for (const byte of Buffer.from(`${sealed('GPGGA,1,0130.0,N,00230.0,E,1')}\r\n`)) port.data(Uint8Array.of(byte));
    t.same(fixes, [{ latitude: 1.5, longitude: 2.5 }]);
  },
);

t.test('the GNSS receiver follows the route of the air, and outlives being unplugged', async (t) => {
  const { gnss, run, simulation, log } = await virtualBoard(`
    start = 2026-12-31T23:59:55Z
    route = [{ seconds = 0, latitude = -1, longitude = -60 }, { seconds = 4003.2, latitude = 0, longitude = -60 }]`);
  const fixes = [];
  await gnss!.open((fix) => fixes.push(fix));
  await run(2);
  simulation.inject('serial', 2);
  await run(8);
  const { latitude, longitude, utcMs, speedKmh } = fixes.at(-1)!;
  t.same(
    [latitude.toFixed(4), longitude, utcMs, Math.round(speedKmh)],
    ['-0.9975', -60, Date.UTC(2027, 0, 1, 0, 0, 5), 100],
  );
  t.match(log.lines, [/^warn/, /^info: GNSS works again/]);
});

t.test('the speaker keeps its pace before, while and after there is a sound card', async (t) => {
  const clock = new VirtualClock();
  const card = new PlaybackCard(clock, 0);
  let [plugged, frames, unplug] = [false, 0, undefined];
  const absent = { start: () => Promise.reject(new Error('no sound card')) };
  const playback = (_, onLost) => ((unplug = onLost), plugged ? card : absent);
  const speaker = new Speaker({ clock, playback }, keptLog(), 'default');
  const play = async (seconds: number) => {
    frames = 0;
    for (let step = 0; step < 100 * seconds; step++) await clock.advance(10).then(() => card.step());
    return Math.round(frames / 4800) / 10;
  };
  await speaker.start((period) => (frames += period.length / 2));
  t.same([await play(2), speaker.problem], [2, 'no sound card']);
  plugged = true;
  t.same([await play(5), speaker.problem], [5, undefined]);
  plugged = false;
  unplug(new Error('unplugged'));
  t.same([await play(2), speaker.problem], [2, 'no sound card']);
  await speaker.close();
  t.equal(await play(1), 0);
});
