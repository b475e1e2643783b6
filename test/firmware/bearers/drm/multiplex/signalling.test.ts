import t from 'tap';
import { BAND_III } from '../../../../../hal/frequency.js';
import { readFac } from '../../../../../firmware/bearers/drm/multiplex/fac.js';
import { alignSdc, readSdc } from '../../../../../firmware/bearers/drm/multiplex/sdc.js';
import { bytesOf, fields } from '../../../../support/fields.js';
import { audio, description, entity, facBlock, flipped, label, sdcBlock, Station } from './station.js';

const TWO = { count: '2:2 0:2' };
const entriesOf = (station, list) => station.all('alternatives').findLast((event) => event.list === list).entries;

t.test('the FAC', async (t) => {
  const fac = readFac(facBlock(2, { identity: 3, count: '15:4', data: 1, reconfiguration: 7, mscMode: 2 }));
  t.match(fac, { frameIndex: 0, afsValid: false, reconfigurationIndex: 7 });
  t.match(fac!.channel, { occupancy: 3, longInterleaving: true, mscMode: 'HMsym', audioServices: 0, dataServices: 4 });
  t.match(fac!.services, [{ id: 0xa00002, shortId: 2, language: 5, kind: 'data', descriptor: 1 }]);
  t.equal(readFac(facBlock(0).with(4, 1)), undefined, 'a damaged block is refused');
  t.equal(readFac(facBlock(0, { count: '11:4' })), undefined, 'and so is a reserved value');

  const modeE = [0, 1, 1, 2].map((identity, i) => readFac(facBlock(0, { modeE: 1, identity, toggle: i % 2 }))!);
  t.strictSame(
    modeE.map(({ frameIndex, channel, services }) => [frameIndex, channel.mscMode, services.length]),
    [0, 1, 2, 3].map((index) => [index, '16-QAM', 2]),
  );
});

t.test('the SDC', async (t) => {
  const read = (...entities) => readSdc(sdcBlock(...entities))!.entities;
  t.strictSame(alignSdc(fields('5:4 0xabcdef:24 0:7'), 35), bytesOf([5, 0xab, 0xcd, 0xef]));
  t.equal(readSdc(sdcBlock(label(0, 'x')).with(3, 0)), undefined);
  t.match(
    read(entity(10, '0:4'), entity(2, '1:2 1:1 0:1', [7]), entity(10, '0:1 2:2 0:1 5:3 1:1 3:2 1:1 5:4 0:5')),
    [
      { kind: 'next-channel', channel: undefined },
      { kind: 'conditional-access', shortId: 1, audio: true, data: false, parameters: [7] },
      { channel: { mode: 'C', occupancy: 5, longInterleaving: false, mscMode: '16-QAM', sdcMode: 1, dataServices: 1 } },
    ],
    'goes on after the empty entity that announces a shutdown',
  );
  t.strictSame(
    read(entity(4, '1:4'), entity(15, '3:4', [1, 2]), label(1, '\x04ראשי')),
    [{ kind: 'label', shortId: 1, textControl: 4, text: 'ראשי', version: 0 }],
    'skips what is short or unknown',
  );
});

t.test('services are listed as they become known', async (t) => {
  const station = new Station().fac(1, { ...TWO, scrambled: 1, descriptor: 31 });
  t.strictSame(station.last('services'), {
    type: 'services',
    services: [{ id: 'A00001', label: '', kind: 'audio', language: 'English', unplayable: 'scrambled', test: true }],
    complete: false,
  });
  station.fac(0, TWO).sdc(description(500, 100), audio(0, 0), audio(1, 1), label(1, 'B'), label(0, '\x06أ'));
  station.sdc(entity(12, '0:4', 'urdpk'));
  t.strictSame(station.last('services').services[0], {
    id: 'A00000',
    label: 'أ',
    labelDirection: 'rtl',
    kind: 'audio',
    codec: 'AAC',
    audioMode: 'mono, 12 kHz',
    kbps: 10,
    language: 'Urdu',
    country: 'PK',
    programmeType: 'News',
  });
  t.equal(station.last('services').complete, true);
});

t.test('a scan need not wait for ever for a label', async (t) => {
  const station = new Station();
  for (let i = 0; i < 25; i++) station.fac(0);
  t.strictSame(
    station.all('services').map(({ complete }) => complete),
    [false, true],
  );
});

t.test('speech coders and Opus are unsupported rather than corrupt', async (t) => {
  const why = (options) =>
    new Station()
      .fac(0)
      .sdc(audio(0, 0, options))
      .last('services').services[0].unplayable;
  t.strictSame([{ coding: 1 }, { coding: 2 }, { rate: 7 }, { rate: 5 }].map(why), [
    'unsupported codec CELP',
    'unsupported codec HVXC',
    'unsupported sampling rate',
    'unsupported sampling rate',
  ]);
});

t.test('the time, with an offset behind UTC', async (t) => {
  const station = new Station().sdc(entity(8, '58842:17 7:5 5:6 0:2 1:1 7:5'), entity(8, '58842:17 24:5 0:6'));
  t.strictSame(station.all('time'), [{ type: 'time', utcMs: Date.UTC(2019, 11, 25, 7, 5), localOffsetMinutes: -210 }]);
});

t.test('an alarm in the FAC needs no SDC, and keeps the programme type', async (t) => {
  const station = new Station({ service: null });
  for (const descriptor of [1, 1, 30, 1, 30, 30, 30]) station.fac(0, { descriptor });
  t.equal(station.last('services').services[0].programmeType, 'News');
  station.fac(0).fac(0);
  t.strictSame(
    station.all('alarm').map(({ on }) => on),
    [false, true, false],
  );
});

t.test('one stray FAC block changes nothing, but another station inherits nothing', async (t) => {
  const station = new Station().fac(0).sdc(label(0, 'Old'), entity(3, '0:4 6000:16'));
  const before = station.all('services').length;
  station.fac(0, { id: 5 }).fac(2).fac(0);
  t.equal(station.all('services').length, before);

  station.fac(0, { id: 7 }).sdc(entity(3, '0:4 7000:16')).fac(0, { id: 7 }).sdc(entity(3, '0:4 7000:16'));
  t.match(station.last('services').services, [{ id: '000007', label: /^$/ }]);
  t.strictSame(
    station
      .all('alternatives')
      .flatMap(({ entries }) => entries.map((entry) => [entry.service, ...entry.frequenciesHz])),
    [
      ['A00000', 6e6],
      ['000007', 7e6],
    ],
  );
});

t.test('the example of annex F.6', async (t) => {
  const schedule = (id, days, start, hours) => entity(4, `${id}:4 ${days}:7 ${60 * start}:11 ${60 * hours}:14`);
  const region = (id, { south, west, height, width }, zones = []) =>
    entity(7, `${id}:4 ${south}:8 ${west}:9 ${height}:7 ${width}:8`, zones);
  const other = (same, system, regionId, scheduleId, rest, owner = '0:1 1:2') =>
    entity(11, `${owner} 1:1 ${same}:1 0:2 ${system}:5 ${regionId}:4 ${scheduleId}:4 ${rest}`);
  const north = { box: { south: 49, west: -141, height: 30, width: 90 }, cirafZones: [3, 4, 5, 9, 27] };
  const south = { box: { south: 7, west: -118, height: 25, width: 59 }, cirafZones: [10, 11] };
  const uk = { box: { south: 50, west: -8, height: 9, width: 10 }, cirafZones: [] };
  const london = { box: { south: 51.25, west: -0.5, height: 0.4375, width: 0.8125 }, cirafZones: [] };
  const city = { box: { south: 43, west: -80, height: 1, width: 1 }, cirafZones: [] };

  const station = new Station()
    .fac(1)
    .sdc(
      entity(3, '0b1001:4 1:4 2:4 6175:16'),
      entity(3, '0b1001:4 2:4 3:4 9500:16'),
      other(1, 2, 1, 2, '11600:16'),
      other(1, 2, 3, 1, '648:16'),
      other(1, 3, 3, 0, '0xe1c201:24'),
      other(1, 4, 4, 1, '0xc202:16 13:8 204:8'),
      other(1, 5, 5, 4, '0:8'),
      other(1, 9, 3, 1, '0xe1c221:24 93:8'),
      other(0, 0, 1, 0, '0xb00000:24 5875:16 1:1 6500:15'),
      entity(6, '0b0010:4 1:1 1:2 0:1 1:10 0:10'),
      other(0, 9, 3, 1, '0xe1c222:24 93:8', '1:1 1:2'),
    );
  station.sdc(
    ...[schedule(1, 127, 0, 24), schedule(2, 127, 16, 10), schedule(3, 127, 12, 6)],
    ...[schedule(4, 0b1111100, 18, 4), schedule(4, 0b11, 12, 4)],
    ...[region(1, north.box, north.cirafZones), region(1, south.box, south.cirafZones)],
    ...[region(2, north.box, north.cirafZones), region(3, uk.box), region(5, city.box)],
    entity(13, '4:4 0:1 820:12 -8:13 7:11 13:11'),
  );

  const weekly = (days, start, hours) => ({ days, startMinute: 60 * start, durationMinutes: 60 * hours });
  const [always, evenings] = [[weekly(127, 0, 24)], [weekly(127, 16, 10)]];
  const place = (bearer, id, kHz, schedules, regions) => ({
    ...(id && { id }),
    bearer,
    frequenciesHz: kHz.map((value) => 1000 * value),
    schedules,
    regions,
  });
  const link = (relation, ...where) => ({ service: 'A00001', relation, active: true, ...place(...where) });
  t.strictSame(entriesOf(station, 'multiplex'), [
    link('synchronous', 'drm', 'A00001', [6175], evenings, [north, south]),
    link('synchronous', 'drm', 'A00001', [9500], [weekly(127, 12, 6)], [north]),
  ]);
  t.strictSame(entriesOf(station, 'other-services'), [
    link('same', 'am', undefined, [11_600], evenings, [north, south]),
    link('same', 'am', undefined, [648], always, [uk]),
    link('same', 'fm', 'C201', [], [], [uk]),
    link('same', 'fm', 'C202', [88_800, 107_900], always, [london]),
    link('same', 'fm', undefined, [87_500], [weekly(0b1111100, 18, 4), weekly(0b11, 12, 4)], [city]),
    link('same', 'dab', 'C221', [225_648], always, [uk]),
    link('related', 'drm', 'B00000', [5875, 65_000], [], [north, south]),
  ]);
  const target = { elsewhere: [place('dab', 'C222', [225_648], always, [uk])] };
  t.strictSame(station.last('announcements').sources, [
    { services: ['A00001'], supported: ['traffic'], active: [], target },
  ]);
});

t.test('the DAB frequency codes are the blocks of Band III', async (t) => {
  const codes = Array.from({ length: 40 }, (_, i) => 63 + i);
  const station = new Station().fac(0).sdc(entity(11, '0:4 1:1 0:2 10:5 0xd3a1:16', codes));
  const blocks = BAND_III.filter(({ name }) => !name.endsWith('N')).map(({ hz }) => hz);
  t.strictSame(entriesOf(station, 'other-services')[0].frequenciesHz, blocks);
});

t.test('lists', async (t) => {
  const station = new Station().fac(0, TWO).fac(1, TWO);
  const summary = (list) => entriesOf(station, list).map((entry) => `${entry.service} ${entry.frequenciesHz}`);
  const forSecond = entity(3, '0b0010:4 0b0010:4 0:4 1000:16');
  station.sdc(forSecond, entity(3, '0b1100:4 2000:16')).sdc(forSecond);
  t.strictSame(summary('multiplex'), ['A00001 1000000'], 'honour a service restriction, and skip enhancement layers');
  t.equal(station.all('alternatives').length, 1, 'are not repeated');

  station.sdc(flipped(entity(3, '0:4 3000:16')));
  t.strictSame(summary('multiplex'), ['A00000 3000000', 'A00001 3000000'], 'are voided by a new version');
  t.equal(station.last('alternatives').version, 1);

  station.sdc(entity(11, '0:1 3:2 0:4 2:5 198:16'));
  t.strictSame(summary('other-services'), ['A00000 198000', 'A00001 198000'], 'suggest an unused short id to all');

  for (let kHz = 1; kHz <= 100; kHz++) station.sdc(entity(3, `0:4 ${kHz}:16`));
  t.equal(entriesOf(station, 'multiplex').length, 2 * 64, 'keep to table 24');
});

t.test('a linkage set follows its actuator', async (t) => {
  const station = new Station().fac(0);
  const summary = () => entriesOf(station, 'linkage').map((e) => `${e.bearer} ${e.id} ${e.relation} ${e.active}`);
  station.sdc(
    entity(11, '0:4 1:1 0:2 1:5 0xc00000:24'),
    entity(15, '0:4 0b1011:4 9:12 0:1 3:2 0:1 3:4 0xa00000:24 0xb00000:24 0xc00000:24'),
    entity(15, '0:4 0b1011:4 9:12 0:1 1:2 0:1 1:4 0xe0d393:24'),
    entity(15, '0:4 0b1101:4 9:12 0:1 0:2 1:1 1:4 0xe0d01234:32'),
  );
  t.strictSame(summary(), ['drm B00000 same false', 'am C00000 same false', 'fm D393 same false']);
  station.sdc(entity(15, '0:4 0b0111:4 9:12'), entity(15, '0:4 0b1101:4 9:12 0:1 3:2 0:1 1:4 0xa00000:24'));
  t.strictSame(summary(), [
    'drm B00000 same true',
    'am C00000 same true',
    'fm D393 same true',
    'dab E0D01234 related true',
  ]);
});

t.test('announcements switch without a new version', async (t) => {
  const station = new Station().fac(0, TWO).fac(1, TWO);
  for (const flags of [0, 0, 0x008, 0x010, 0]) station.sdc(entity(6, `0b0001:4 0:1 1:2 0:1 0x01e:10 ${flags}:10`));
  const source = {
    services: ['A00000'],
    supported: ['news', 'weather', 'alarm', 'alarm-test'],
    target: { here: 'A00001' },
  };
  t.strictSame(
    station.all('announcements').map(({ sources }) => sources),
    [[], ['alarm'], ['alarm-test'], []].map((active) => [{ ...source, active }]),
  );
});
