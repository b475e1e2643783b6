/** Board, air and transmitter files, and `skywave ctl`, as people really type them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readAirFile } from '../../../firmware/cli/board/air-file.js';
import { BOARD_FILE } from '../../../firmware/cli/board/files.js';
import { commandFrom } from '../../../firmware/cli/ctl/words.js';
import { SIGNAL_TABLE } from '../../../firmware/cli/transmit/description.js';
import { parseTyped } from '../../../firmware/cli/typed-file.js';
import { mended } from '../../../firmware/cli/typed-file/repair.js';
import { fc, holds } from '../../support/property.js';
import { scratch } from '../../support/skywave.js';

const board = (toml) => parseTyped('board', Buffer.from(`[[tuner]]\ntype = "rtl_tcp"\n${toml}`), BOARD_FILE);
const air = (toml) => readAirFile({ toml }).description;
const station = (toml) => air(`[[station]]\ncarrier = {}\n${toml}`).station[0];
const drm = (toml) => parseTyped('signal', Buffer.from(`[drm]\n${toml}`), SIGNAL_TABLE).drm;
const listed = (list) => drm(`service = [{ id = "1" }]\nalternatives = [{ frequencies = ${list} }]`).alternatives[0];

t.test('a frequency means the same in every place, with quotes or without', async (t) => {
  for (const [form, hz] of Object.entries({
    '6175': 6175e3,
    '6175 kHz': 6175e3,
    '6.175MHz': 6175e3,
    '6 175 kHz': 6175e3,
    '98,8 MHz': 98.8e6,
    '98,8': 98.8e6,
    '11D': 222.064e6,
  })) {
    const read = [form, `"${form}"`].flatMap((typed) => [
      board(`[radio]\nfirstStation = ${typed} # home`).radio.firstStation.hz,
      board(`[radio]\nfirstStation = { frequency = ${typed}, bearer = "drm" }`).radio.firstStation.hz,
      station(`frequency = ${typed}`).frequency,
    ]);
    read.push(...listed(`["${form}"]`).frequencies, commandFrom(['tune', ...form.split(' ')]).hz);
    if (!form.includes(',')) read.push(...listed(`[\n  ${form}, ${form}\n]`).frequencies);
    t.same([...new Set(read)], [hz], form);
  }
  t.same(listed('[999,1008,6175]').frequencies, [999e3, 1008e3, 6175e3]);
});

t.test('other values are read as they were meant', async (t) => {
  const [tuner] = board('bands = "FM"\nsettleMs = 0,2 s\ngain = 28 dB\nbiasTee\u00a0= Yes').tuner;
  t.match(tuner, { bands: [{ fromHz: 76e6 }], settleMs: 200, gain: 28, biasTee: true });
  t.same(board('[display]\ntype = "sh1106"\naddress = 3d').display[0].address, 0x3d);
  t.match(drm('bandwidthKhz = 4,5 kHz\n[drm.service]\nid = 123456\nlabel = 1053'), {
    bandwidthKhz: 4.5,
    service: [{ id: '123456', label: '1053' }],
  });
  t.same(station('frequency = 999\nonAir = [[06:00, 18:00:30]]').onAir, [['06:00', '18:00:30']]);
  t.equal(air('start = "2026-03-15 12:20:00+02:00"').start.toISOString(), '2026-03-15T10:20:00.000Z');
  const texts = ['a = "x = 5 kHz" # y = on', "b = '''", 'c = yes', "'''", 'd = [true, 10e3, 0xab]'].join('\n');
  t.equal(mended(texts), texts, 'strings, comments and good values are left alone');
});

t.test('what could be misread is refused with its cause', async (t) => {
  const empty = join(scratch(t), 'empty.toml');
  writeFileSync(empty, '');
  for (const [read, message] of [
    [() => listed('[98,8]'), 'frequencies[1]: 98,8 may be one frequency or two'],
    [() => listed('[6175, 11,830]'), 'frequencies[2]: 11,830 may be one frequency or two'],
    [() => listed('[98,8 MHz]'), 'put each frequency of a list in quotes'],
    [() => station('frequency = 6175 MHz'), 'line 3: station[1].frequency: "6175 MHz" is not between'],
    [() => board('[display]\ntype = "hd44780"\naddress = 27'), 'line 5: display[1].address: use a 7-bit address'],
    [() => air('start = 2026-03-15T10:20:00'), 'write a time with its zone'],
    [() => board('settleMs = 5 kHz'), '"5 kHz" is not allowed: use a number'],
    [() => board('port = 99999'), '99999 is not allowed: use at most 65535'],
    [() => board('host = "C:\\Users"'), 'in single quotes'],
    [() => board('type = "si5351"'), 'give each key and [table] once'],
    [() => board('; a comment'), 'start a comment with #'],
    [() => board('port: 1234'), 'JSON or YAML'],
    [() => air('[[station]]\nfrequency = 999\n[station.am]'), 'programme: it is missing: write it like { music'],
    [() => readAirFile(empty), 'empty.toml is empty'],
  ]) {
    t.throws(read, { name: 'InputError', message });
  }
});

holds(
  t,
  'a valid value is never changed by mending',
  fc.property(fc.string(), fc.array(fc.double({ noNaN: true, noDefaultInfinity: true })), (text, numbers) => {
    const toml = `a = ${JSON.stringify(text)}\nb = [${numbers}]\nc = { d = 1,e = [2,3] } # ${text}`;
    return mended(toml) === toml;
  }),
);
