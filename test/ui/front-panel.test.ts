import t from 'tap';
import { KEYS } from '../../drivers/inputs/input.js';
import { BAND_III } from '../../hal/frequency.js';
import { parseCommand } from '../../firmware/radio/commands.js';
import { showsText } from '../support/display-text.js';
import { fc } from '../support/property.js';
import { bench, display, png, station, STATIONS } from './fixtures.js';

const SIZES = [
  ['monochrome', 128, 64],
  ['monochrome', 128, 32],
  ['character', 16, 2],
  ['character', 20, 4],
  ['colour', 160, 128],
  ['colour', 240, 320],
  ['colour', 480, 320],
] as const;

/** Works a 20 x 4 display with the knob alone: turns until the cursor is on each label in turn, and pushes. */
async function knobOnly() {
  const lcd = display('character', 20, 4);
  const rig = await bench([lcd]);
  const choose = async (...labels: string[]) => {
    for (const label of labels) {
      for (let turns = 0; !lcd.image.lines.some((line) => line.startsWith(`>${label}`)); turns++) {
        if (turns > 50) throw new Error(`no "${label}" in this list`);
        await rig.turn(1);
      }
      await rig.press('select');
    }
  };
  const menu = async (...labels: string[]) => {
    await rig.press('select');
    await choose(...labels);
  };
  return { ...rig, choose, menu };
}

for (const size of SIZES) {
  t.test(`a ${size[0]} display of ${size[1]} x ${size[2]} shows each screen at once`, async (t) => {
    const { shows, set, press, turn, hold, log } = await bench([display(...size)]);
    t.ok(shows('Harbour FM') && shows('Shipping news'), 'label and text');
    t.notOk(shows('Harbour AM'), 'and not what it was never given');
    for (const other of STATIONS.slice(1)) {
      await set({ station: other });
      t.ok(shows(other.label), other.label);
    }
    await turn(3);
    t.ok(shows('Volume') && shows('46'));
    await hold('preset-3');
    t.ok(shows('Stored on 3'));
    await press('info');
    await turn(1);
    t.ok(shows('23.4 dB'), 'reception details');
    await set({ scan: { kind: 'scan', hz: 9_800_000, progress: 0.4, found: 3 } });
    t.ok(shows('3 found') && shows('9800 kHz'));
    await set({ scan: undefined, announcement: { kind: 'alarm', label: 'Coastguard' }, text: { text: 'Flood' } });
    t.ok(shows('EMERGENCY') && shows('Flood'), 'an alarm takes the place of any screen');
    await set({ announcement: undefined, power: 'standby' });
    t.ok(shows('05:15'), 'the standby clock is in local time');
    t.same(log.lines, []);
  });
}

t.test('the knob alone reaches every command', async (t) => {
  const { radio, menu, turn, press, set } = await knobOnly();
  const sends = async (path: string[], command) => {
    await menu(...path);
    t.same(radio.commands.splice(0), [command], path.join(' > '));
  };
  await sends(['Stations', 'Radio Mayak'], { type: 'select', id: STATIONS[3].key });
  await sends(['Scan'], { type: 'scan' });
  await sends(['Seek down'], { type: 'seek', direction: 'down' });
  await sends(['Tune', 'DAB', '12C'], { type: 'tune', hz: 227_360_000 });
  await sends(['Buttons', 'Radio Mayak', 'Play'], { type: 'preset', slot: 2 });
  await sends(['Buttons', 'Empty', 'Store here'], { type: 'store', slot: 3 });
  await sends(['Mute'], { type: 'mute', on: true });
  await set({ announcement: { kind: 'traffic', label: 'Roads' } });
  await sends(['End announcement'], { type: 'cancel' });

  await menu('Tune', 'Short wave');
  for (const detents of [9, 0, -6, -5]) await turn(detents).then(() => press('select'));
  t.same(radio.commands.splice(0), [{ type: 'tune', hz: 15_110_000 }], 'from 6175 kHz, digit by digit');

  await sends(['Standby'], { type: 'power', on: false });
  await press('select');
  t.same(radio.commands.splice(0), [{ type: 'power', on: true }]);
  await sends(['Settings', 'News'], { type: 'set', setting: 'news', on: true });
});

t.test('the DAB list has the blocks that the receiver scans', async (t) => {
  const { radio, menu, turn, press } = await knobOnly();
  for (let index = 0; index < 38; index++) {
    await menu('Tune', 'DAB');
    await turn(index).then(() => press('select'));
  }
  t.same(
    radio.commands.map(({ hz }) => hz),
    BAND_III.filter(({ name }) => !name.endsWith('N')).map(({ hz }) => hz),
  );
});

t.test('a station button recalls when pressed and stores when held', async (t) => {
  const { radio, press, hold, shows, clock, set } = await bench();
  await press('preset-2');
  await hold('preset-6');
  t.same(radio.commands.splice(0), [
    { type: 'preset', slot: 2 },
    { type: 'store', slot: 6 },
  ]);
  await press('preset-5');
  t.ok(shows('Hold it to store'), 'an empty one says how to fill it');
  radio.refusal = 'nothing is playing';
  await hold('preset-1');
  t.ok(shows('nothing is playing') && !shows('Stored on 1'), 'a refusal is shown');
  await clock.advance(5000);
  t.ok(shows('Harbour FM'), 'for a while');
  radio.refusal = undefined;
  await set({ power: 'standby' });
  await press('mute');
  await press('preset-1');
  t.same(
    radio.commands,
    [
      { type: 'power', on: true },
      { type: 'preset', slot: 1 },
    ],
    'it ends standby; mute does not',
  );
});

t.test('a push stops a scan, and the list opens on what was found', async (t) => {
  const { radio, press, set, shows, turn, clock } = await bench();
  const scan = { kind: 'scan', hz: 6e6, progress: 0, found: 0 };
  await set({ scan }).then(() => set({ scan: undefined }));
  t.ok(shows('Shipping news'), 'but not after a scan that the radio began by itself');
  await press('scan');
  await set({ scan });
  await press('select');
  await set({ scan: undefined });
  await turn(1);
  await set({ stations: [station('Newcomer', 3965), ...STATIONS] });
  t.ok(shows('Stations'));
  await press('select');
  t.same(
    radio.commands,
    [{ type: 'scan' }, { type: 'cancel' }, { type: 'select', id: STATIONS[1].key }],
    'the cursor keeps its station',
  );
  await press('menu');
  await clock.advance(30_000);
  t.ok(shows('Shipping news'), 'a menu that is left alone closes');
});

t.test('Journaline is browsed, scrolled and updated', async (t) => {
  const { radio, menu, choose, set, shows, turn, press, hold } = await knobOnly();
  await set({ journalineSerial: 1 });
  await menu('Journaline', 'Headlines');
  t.ok(shows('Bridge opens') && !shows('Ferries'));
  await turn(99);
  t.ok(shows('Ferries end in May.'));
  await turn(-1);
  t.notOk(shows('Ferries'), 'turning back needs no unwinding');
  await press('select');
  await choose('Sport');
  t.ok(shows('Waiting'));
  radio.pages = [...radio.pages, { id: 3, kind: 'title', title: 'Rain stops play', items: [] }];
  await set({ journalineSerial: 2 });
  t.ok(shows('Rain stops play'));
  await hold('select');
  t.ok(shows('Newsroom'), 'holding the knob goes back');
});

t.test('following, notices and updates are shown', async (t) => {
  const { radio, set, shows, press, turn } = await bench();
  const fm = { bearer: 'fm', hz: 98_800_000 };
  await set({ following: { phase: 'home', standby: fm, alternatives: [fm] } });
  t.ok(shows('Ready: FM 98.8 MHz'));
  await set({ following: { phase: 'away', alternatives: [] }, reception: { ...radio.state.reception, ...fm } });
  t.ok(shows('Following on FM') && shows('Harbour FM') && !shows('xHE-AAC'));
  await set({ following: undefined, notices: ['No sound card: plug one in'] });
  t.ok(shows('No sound card') && !shows('plug'));
  await press('select');
  t.ok(shows('Harbour FM'), 'a push clears a notice, and does no more');
  await set({ update: { phase: 'downloading', version: '1.2.0', progress: 0.4 } });
  t.ok(shows('Update 1.2.0 40%'));
  await set({ update: { phase: 'ready', version: '1.2.0', progress: 1 } });
  await press('select');
  t.same(radio.commands, [], 'one stray push does not restart the radio');
  await press('select');
  await turn(-4).then(() => press('select'));
  await turn(1).then(() => press('select'));
  t.same(radio.commands, [{ type: 'install' }]);
});

t.test('a display is written only when its picture changes', async (t) => {
  const oled = display('monochrome', 128, 64);
  const { radio, set, clock, shows, front } = await bench([oled]);
  for (let snrDb = 0; snrDb < 20; snrDb++) await set({ reception: { ...radio.state.reception, quality: { snrDb } } });
  await clock.advance(50_000);
  t.equal(oled.writes, 1);
  for (const [text, end] of [
    ['A text far too long for one line of glass', 'glass'],
    ['חדשות עשרים וארבע שעות ביממה ברדיו', 'ברדיו'],
  ]) {
    await set({ text: { text } });
    t.notOk(shows(end));
    for (let steps = 0; steps < 20 && !shows(end); steps++) await clock.advance(500);
    t.ok(shows(end), 'long text scrolls to its end');
  }
  front.close();
  const { writes } = oled;
  await clock.advance(100_000);
  t.same([oled.writes, radio.listeners.size], [writes, 0], 'nothing goes on after closing');
});

t.test('a display that fails or hangs holds nothing up, and is redrawn when it returns', async (t) => {
  const [broken, hung, good] = [
    display('monochrome', 128, 64),
    display('colour', 160, 128),
    display('character', 16, 2),
  ];
  hung.show = () => new Promise(() => undefined);
  const { set, clock, log, front } = await bench([broken, hung, good]);
  broken.broken = true;
  await set({ station: STATIONS[3] });
  await clock.advance(10_000);
  t.ok(showsText(good.image, 'Radio Mayak') && showsText(front.image(), 'Радио Маяк'));
  Object.assign(broken, { broken: false, image: undefined });
  await clock.advance(1000);
  t.ok(showsText(broken.image, 'Радио Маяк'));
  t.same(log.lines, ['the display has failed', 'the display is back']);
});

t.test('standby without a clock turns the display off', async (t) => {
  const oled = display('monochrome', 128, 64);
  const { set, clock, press } = await bench([oled]);
  await set({ power: 'standby', time: undefined });
  await clock.advance(10_000);
  t.notOk(oled.powered);
  await press('power');
  t.ok(oled.powered);
});

t.test('a colour display shows the slide beside the text', async (t) => {
  const screen = display('colour', 320, 240);
  const { radio, clock, shows } = await bench([screen]);
  radio.setSlide(png(32, 24, () => [10, 200, 30]));
  await clock.advance(0);
  t.same([...screen.image.rgba.subarray(4 * (130 * 320 + 50)).subarray(0, 3)], [10, 200, 30]);
  t.ok(shows('Shipping news'));
});

t.test('any keys in any state give valid commands and a valid picture', async (t) => {
  const text = fc.string({ unit: 'binary', maxLength: 60 });
  const step = fc.oneof(
    fc.record({ type: fc.constantFrom('press', 'hold'), key: fc.constantFrom(...KEYS) }),
    { weight: 3, arbitrary: fc.constant({ type: 'press', key: 'select' }) },
    { weight: 3, arbitrary: fc.record({ type: fc.constant('turn'), detents: fc.integer({ min: -40, max: 40 }) }) },
    text.map((label) => ({
      station: station(label, 999),
      text: { text: label },
      notices: [label],
      journalineSerial: 1,
    })),
    fc.constantFrom({ station: undefined, reception: undefined, stations: [] }, { stations: STATIONS, power: 'on' }),
  );
  const lcd = display('character', 16, 2);
  const { radio, front, set, clock, log } = await bench([
    lcd,
    display('monochrome', 128, 32),
    display('colour', 240, 135),
  ]);
  const invalid = [];
  for (const next of fc.sample(step, { seed: Number(process.env.SKYWAVE_SEED ?? 1), numRuns: 1500 })) {
    if ('type' in next) front.input(next);
    else await set(next);
    await clock.advance(50);
    const drawable = (line: string) => line.length === 16 && [...line].every((c) => c < '\b' || (c >= ' ' && c <= '~'));
    invalid.push(...lcd.image.lines.filter((line) => !drawable(line)));
  }
  t.doesNotThrow(() => radio.commands.forEach(parseCommand));
  t.same([invalid, log.lines], [[], []]);
});
