import t from 'tap';
import { FmChannel } from '../../../../firmware/bearers/fm/channel.js';
import { BlockSync } from '../../../../firmware/bearers/fm/rds/block-sync.js';
import { encodeBlock, GROUP_SECONDS, OFFSET_WORDS, versionOf } from '../../../../firmware/bearers/fm/rds/blocks.js';
import { CHARACTERS } from '../../../../firmware/bearers/fm/rds/codes.js';
import spy from '../../../../firmware/bearers/fm/spy-feed.js';
import { fmSchema } from '../../../../firmware/sim/fm/description.js';
import { RdsEncoder } from '../../../../firmware/sim/fm/rds-encoder.js';
import { Random } from '../../../../firmware/sim/random.js';
import { fc, holds } from '../../../support/property.js';

/** Decodes lines of a log. */
function read(lines: string[], settings = {}) {
  const events = [];
  const reader = spy.create((event) => events.push({ ...structuredClone(event), t: reader.seconds }));
  reader.configure(settings);
  reader.push(Buffer.from(lines.join('\r\n')));
  reader.flush();
  const all = (type: string) => events.filter((event) => event.type === type);
  const list = (name: string) => all('alternatives').findLast((event) => event.list === name);
  return { all, list, service: all('services').at(-1)?.services[0], texts: all('text').map(({ text }) => text) };
}

const times = (count: number, lines: string[]) => Array(count).fill(lines).flat();
const hexOf = (text: string) => Buffer.from(text, 'latin1').toString('hex').match(/.{4}/g)!;
const word = (value: number) => value.toString(16).padStart(4, '0');
const name = (text: string) => hexOf(text).map((pair, segment) => `6201 000${segment} E0CD ${pair}`);
const radioText = (text: string, flag = 0) =>
  text
    .match(/[^]{4}/g)!
    .map((piece, segment) => `6201 ${word(0x2000 + 16 * flag + segment)} ${hexOf(piece).join(' ')}`);
const frequencies = (...words: string[]) => words.map((pair) => `6201 0000 ${pair} 2020`);
const megahertz = (entries) =>
  entries.map(({ relation, frequenciesHz }) => [relation, ...frequenciesHz.map((hz) => hz / 1e6)]);

function transmit(rds, seconds: number): string[] {
  const encoder = new RdsEncoder(fmSchema.parse({ programme: { music: 1 }, rds }).rds!);
  return Array.from({ length: seconds / GROUP_SECONDS }, (_, index) => encoder.group(index).map(word).join(' '));
}

/** The soft symbols of groups, at Eb/N0 in dB. */
function symbolsOf(groups: number[][], db: number, random: Random): number[] {
  let symbol = Math.sqrt(2 * 10 ** (db / 10));
  const blocks = groups.flatMap((words) =>
    words.map((each, place) => encodeBlock(each, OFFSET_WORDS[versionOf(words[1])][place])),
  );
  const bits = blocks.flatMap((block) => [...block.toString(2).padStart(26, '0')]);
  return bits.map((bit) => Math.round(100 * ((symbol *= bit === '1' ? -1 : 1) + random.gaussian())));
}

/** By their place in the transmission. */
function groupsIn(symbols: number[]) {
  const groups = [];
  let count = 0;
  const sync = new BlockSync((group) => (groups[Math.round(count / 104) - 1] = group));
  for (; count < symbols.length; count++) sync.push(symbols[count]);
  return groups;
}

t.test('check words are those of the examples in the standard', async (t) => {
  t.equal(encodeBlock(0x0001, OFFSET_WORDS[0][1]) & 1023, 0b0000100001);
  t.equal(encodeBlock(0xffff, OFFSET_WORDS[0][1]) & 1023, 0b0101010101);
  t.equal(CHARACTERS.length, 256);
});

t.test('blocks are corrected', async (t) => {
  const random = new Random(1);
  const sent = Array.from({ length: 500 }, () => [0, 1, 2, 3].map(() => random.integer(65536)));
  const noisy = groupsIn(symbolsOf(sent, 3, random));
  const blocks = noisy.flatMap((group, i) => group.map((block, place) => block && { ...block, sent: sent[i][place] }));
  const share = (test) => blocks.filter((block) => block && test(block)).length / 2000;
  t.ok(
    share((block) => block.sure) < 0.6 && share((block) => block.word === block.sent) > 0.93,
    'from 55 % to 95 % at 3 dB',
  );
  t.ok(share((block) => block.word !== block.sent) < 0.006, 'and seldom wrongly');

  const clean = symbolsOf(sent.slice(0, 20), 30, random);
  clean[1000] *= -1;
  const words = (groups) => groups.map((group) => group.map((block) => block?.word));
  t.same(words(groupsIn(clean)).slice(1), sent.slice(1, 20), 'a click too');
  t.same(
    words(groupsIn(clean.toSpliced(1100, 1))).slice(-8),
    sent.slice(12, 20),
    'and a slipped bit costs a group or two',
  );
});

t.test('ten minutes of noise name no station', async (t) => {
  const events = [];
  const channel = new FmChannel((event) => events.push(event));
  const sync = new BlockSync((group) => channel.addGroup(group));
  const random = new Random(2);
  for (let bit = 0; bit < 712_500; bit++) sync.push(Math.round(100 * random.gaussian()));
  t.same(events, []);
});

t.test('the PI', async (t) => {
  t.equal(read(['6201 0000 ---- ----']).service, undefined, 'is not taken from one damaged group');
  t.equal(read(times(2, ['---- 0800 6201 2020'])).service.id, '6201', 'is found in block C of version B');
  const ids = read([...name('ONE     '), '6299 0000 E0CD 5858', ...name('ONE     ')]).all('services');
  t.ok(
    ids.every(({ services }) => services[0].id === '6201'),
    'survives a wrong one',
  );
});

t.test('the label', async (t) => {
  t.equal(
    read(name('\x91\x24\x8d\x00\x1b[2J')).service.label,
    'ä¤ß  [2J',
    'has the characters of RDS and no control codes',
  );
  const rolling = read(
    times(4, [...times(4, name('RADIO 1 ')), ...times(2, name('SONG    ')), ...times(2, name('TITLE   '))]),
  );
  t.same(
    [...new Set(rolling.all('services').map(({ services }) => services[0].label))],
    ['', 'RADIO 1'],
    'stays while words roll',
  );
  t.equal(rolling.all('signal').at(-1).details.showing, 'TITLE');
  t.equal(
    read([...times(200, name('OLD NAME')), ...times(60, name('NEW NAME'))]).service.label,
    'NEW NAME',
    'follows a renaming',
  );
});

t.test('programme types are named by country, or else by region', async (t) => {
  const five = (ecc: string) => times(2, [`6201 10A0 ${ecc} 0000`]);
  t.match(read(five('00E1'), { deemphasisUs: 75 }).service, { programmeType: 'Education', country: 'fi' });
  t.match(read(five('00A0')).service, { programmeType: 'Rock', country: 'us' });
  t.equal(read(five('3000'), { deemphasisUs: 75 }).service.programmeType, 'Rock');
});

t.test('RadioText', async (t) => {
  t.same(read(radioText('Hello world\r')).texts, ['Hello world'], 'ends at its mark');
  t.same(read(radioText('x'.repeat(64))).texts, ['x'.repeat(64)], 'or when it is full');
  t.same(read(times(3, radioText('No end mark '))).texts, ['No end mark'], 'or where it starts again');
  t.same(read(hexOf('Ver B\r').map((pair, i) => `6201 280${i} 6201 ${pair}`)).texts, ['Ver B']);
  t.same(read([...radioText('One\r'), ...radioText('Two\r', 1), ...radioText('\r   ')]).texts, ['One', 'Two', '']);
  const [old, fresh] = [radioText('The first message\r  '), radioText('A different thing\r  ')];
  t.same(
    read([...old, ...fresh.toSpliced(2, 1), ...fresh]).texts,
    ['The first message', 'A different thing'],
    'is never mixed',
  );
  t.same(
    read([...old, ...radioText('The fXrst message\r  '), ...old]).texts,
    ['The first message'],
    'outlasts a missed error',
  );
});

t.test('RT+ names parts of the text, and never of the text before', async (t) => {
  const announce = '6201 3016 0000 4BD7';
  // Title (1) at 0 for 4 characters, and artist (4) at 8 for 4, with the item running.
  const tags = (toggle: number) => `6201 ${toggle ? 'B018' : 'B008'} 2006 2103`;
  const lines = [
    announce,
    ...radioText('Song by Band\r   '),
    tags(0),
    tags(1),
    ...radioText('Tune of Trio\r   ', 1),
    tags(1),
  ];
  t.same(
    read(lines)
      .all('text')
      .map((event) => event.tags),
    [undefined, { title: 'Song', artist: 'Band' }, undefined, { title: 'Tune', artist: 'Trio' }],
  );
});

t.test('the clock is UTC, also where the local date differs', async (t) => {
  // Modified Julian Date 61 040 is the last day of 2025.
  const time = (c: string, d: string) => read([`6201 4001 ${c} ${d}`]).all('time')[0];
  t.match(time('DCE1', '7784'), { utcMs: Date.parse('2026-01-01T01:30:00+02:00'), localOffsetMinutes: 120 });
  t.match(time('DCE0', '1027'), { utcMs: Date.parse('2025-12-30T21:30:00-03:30'), localOffsetMinutes: -210 });
  t.same([time('DCE1', '8000'), time('DCE0', '0F00')], [undefined, undefined], 'hour 24 and minute 60 are refused');
});

t.test('alternative frequencies', async (t) => {
  const listOf = (count: number, ...words: string[]) =>
    megahertz(read(times(count, frequencies(...words))).list('af').entries);
  t.same(
    listOf(2, 'E401', 'CC71', 'FA10'),
    [
      ['same', 87.6, 98.8, 107.9],
      ['same', 0.531],
    ],
    'method A',
  );
  t.same(listOf(2, 'E501', '0203', '0104'), [['same', 87.6, 87.7, 87.8, 87.9]], 'that names its first frequency again');
  t.same(
    listOf(1, 'E712', '1278', '0D12', '9712'),
    [
      ['same', 88.8, 89.3, 99.5],
      ['related', 102.6],
    ],
    'method B',
  );
  const changed = read([...times(5, frequencies('E101')), ...times(2100, frequencies('E102'))]).list('af');
  t.same(
    [changed.version, megahertz(changed.entries)],
    [1, [['same', 87.7]]],
    'one that is no longer sent is withdrawn',
  );
});

t.test('the encoder and the decoder agree on everything, also when a third of the blocks are lost', async (t) => {
  const lines = transmit(
    {
      id: 'D393',
      label: 'LAB ONE',
      ecc: 'E0',
      programmeType: 10,
      texts: [{ text: 'Now: Über by Œuvre', title: 'Über', artist: 'Œuvre' }],
      alternativeLists: [{ frequency: '98.8', same: ['88.0', '101.1'], regional: ['90.0'] }],
      otherNetworks: [
        { id: 'D3A2', label: 'TRAFFIC', frequencies: ['104.0'], traffic: [{ fromSeconds: 60, toSeconds: 70 }] },
        { id: 'D493', frequencies: ['95.0'], linked: true },
      ],
      announcements: [{ kind: 'alarm', fromSeconds: 80, toSeconds: 85 }],
    },
    120,
  );
  const random = new Random(3);
  for (const loss of [0, 0.3]) {
    const heard = read(
      lines.map((line) => line.replace(/\w{4}/g, (block) => (random.uniform() < loss ? '----' : block))),
    );
    t.match(heard.service, { id: 'D393', label: 'LAB ONE', country: 'de', programmeType: 'Pop Music' });
    t.match(heard.all('text').at(-1), { text: 'Now: Über by Œuvre', tags: { title: 'Über', artist: 'Œuvre' } });
    t.same(megahertz(heard.list('af').entries), [
      ['same', 88, 98.8, 101.1],
      ['related', 90],
    ]);
    t.same(megahertz(heard.list('eon').entries), [
      ['related', 104],
      ['same', 95],
    ]);
    t.match(heard.list('ecc').entries, [{ bearer: 'dab', id: 'D393' }]);
    t.same(
      heard.all('alarm').map(({ on, t }) => [on, Math.floor(t)]),
      [
        [true, 80],
        [false, 85],
      ],
    );
    const changes = heard.all('announcements');
    t.notOk(
      changes.some(({ sources }) => sources[0].active.includes('traffic')),
      'TA without TP is no announcement',
    );
    const start = changes.findIndex(({ sources }) => sources[1]?.active.length);
    t.match(changes[start].sources[1], {
      active: ['traffic'],
      target: { elsewhere: [{ id: 'D3A2', frequenciesHz: [104e6] }] },
    });
    t.same(
      [changes[start].t, changes[start + 1].t].map((seconds) => Math.floor(seconds / 2)),
      [30, 35],
    );
  }
});

t.test('a description that RDS cannot carry is refused with the cause', async (t) => {
  const problem = (rds) =>
    fmSchema.safeParse({ programme: { music: 1 }, rds: { id: 'D393', ...rds } }).error?.issues[0].message;
  t.match(problem({ id: 'D39' }), /4 hexadecimal digits/);
  t.match(problem({ label: 'NINE LONG' }), /8 characters/);
  t.match(problem({ label: 'Радио' }), /only Latin/);
  t.match(problem({ alternatives: ['98.85'] }), /steps of 0.1 MHz/);
});

t.test('any input is survived', async (t) => {
  const block = fc.oneof(
    fc.integer({ min: 0, max: 65535 }).map(word),
    fc.constantFrom('----', '4BD7', 'E305', '0D0A', 'FA01'),
  );
  const type = fc
    .tuple(fc.constantFrom(0, 1, 2, 4, 5, 6, 8, 22, 28, 29, 31), fc.nat(2047))
    .map(([code, rest]) => word(2048 * code + rest));
  const group = fc.tuple(type, block, block, fc.integer({ min: 1, max: 3 }));
  const clean = (text: string) => text.length <= 64 && !/[^\P{Cc}\n]/u.test(text);
  const groups = fc.property(fc.array(group, { minLength: 30, maxLength: 120 }), (list) => {
    const heard = read(list.flatMap(([b, c, d, count]) => times(count, [`6201 ${b} ${c} ${d}`])));
    return [...heard.texts, heard.service.label].every(clean);
  });
  holds(t, 'groups', groups, 60);

  const log = Buffer.from(`\ufeff${name('PIECES  ').join(' @2020/01/01 00:00:00.00\n')}`);
  const pieces = fc.property(fc.uint8Array(), fc.integer({ min: 1, max: 60 }), (junk, size) => {
    let label;
    const reader = spy.create((event) => event.type === 'services' && (label = event.services[0].label));
    const bytes = Buffer.concat([junk, Buffer.from('\n'), log]);
    for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
    reader.flush();
    return label === 'PIECES';
  });
  holds(t, 'a log in pieces of any size, after any junk', pieces, 60);
});
