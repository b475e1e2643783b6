import { deflateRawSync, gzipSync } from 'node:zlib';
import t from 'tap';
import { createApplication, UserApplication } from '../../../firmware/data/applications.js';
import { readDataGroup } from '../../../firmware/data/data-group.js';
import * as limits from '../../../firmware/data/limits.js';
import { CRC16 } from '../../../firmware/fec/crc.js';
import { Random } from '../../../firmware/sim/random.js';
import { bytesOf, fields, slices } from '../../support/fields.js';
import { fc, holds } from '../../support/property.js';

const { slideShow, webSite, journaline } = UserApplication;
const random = new Random(1);

function open(type, parameters = []) {
  const objects = [];
  const application = createApplication(type, bytesOf(parameters), (object) => objects.push(object))!;
  const send = (...groups) => {
    for (const group of groups.flat().map(readDataGroup)) if (group) application.push(group);
    return objects;
  };
  return { application, send };
}

function motGroups(type, transportId, entity, size = 100) {
  return slices(entity, size).map((segment, i, all) => {
    const header = `0b0111:4 ${type}:4 0:8 ${+(i === all.length - 1)}:1 ${i}:15 0x12:8 ${transportId}:16`;
    return CRC16.append(bytesOf(fields(`${header} 0:3 ${segment.length}:13`), segment));
  });
}

function motHeader(name, bodyBytes, { type = '2:6 3:9', parameters = [] } = {}) {
  const extension = bytesOf(0xcc, 1 + Buffer.byteLength(name), 0xf0, name, parameters);
  return bytesOf(fields(`${bodyBytes}:28 ${7 + extension.length}:13 ${type}`), extension);
}

const motObject = (transportId, name, body, options?, size?) => [
  ...motGroups(3, transportId, motHeader(name, body.length, options)),
  ...motGroups(4, transportId, body, size),
];

function motDirectory(entries) {
  const list = bytesOf(...entries.flatMap(([transportId, header]) => [fields(`${transportId}:16`), header]));
  return bytesOf(fields(`${14 + list.length}:32 ${entries.length}:16 0:24 100:16 1:16 0:8`), list);
}

const names = (objects) => objects.map(({ name }) => name);
const GZIPPED = { parameters: [0x51, 1] };

t.test('a data group with every optional field', async (t) => {
  const group = CRC16.append(bytesOf(fields('0b1111:4 4:4 0:8 0xeeee:16 1:1 5:15 0x14:8 0x1234:16 0xaaaa:16'), 'hi'));
  const expected = { type: 4, segment: { last: true, number: 5 }, transportId: 0x1234, data: bytesOf('hi') };
  t.strictSame(readDataGroup(group), expected);
  t.equal(readDataGroup(group.with(11, 0)), undefined, 'is refused if its CRC fails');
});

t.test('SlideShow', async (t) => {
  const [one, two] = [random.bytes(350), random.bytes(350)];
  const [a, b] = [motObject(1, 'a.png', one), motObject(2, 'b.png', two)];
  t.strictSame(
    open(slideShow).send(a.toReversed()),
    [{ type: 'slide', name: 'a.png', mime: 'image/png', body: one }],
    'takes segments in any order',
  );
  t.strictSame(names(open(slideShow).send(a, a, b, a)), ['a.png', 'b.png', 'a.png'], 'skips only a direct repetition');
  t.strictSame(
    open(slideShow).send(a.slice(0, -1), motObject(1, 'b.png', two).toSpliced(1, 3)),
    [],
    'does not mix two objects under one transport id',
  );
  t.strictSame(open(slideShow).send(motGroups(3, 1, motHeader('a', 351)), a.slice(1)), [], 'checks the size');
  t.strictSame(open(slideShow).send(motObject(1, 'a', one, { type: '1:6 2:9' })), [], 'shows only pictures');
});

t.test('a slide waits for its trigger time, or for an update of it', async (t) => {
  const noon = Date.UTC(2019, 11, 25, 12);
  const at1205 = motObject(1, 'a', random.bytes(9), { parameters: fields('0x85:8 1:1 58842:17 0:3 12:5 5:6') });
  const timed = open(slideShow);
  timed.application.setTime!(noon);
  t.equal(timed.send(at1205).length, 0);
  timed.application.setTime!(noon + 5 * 60_000);
  t.equal(timed.send().length, 1);

  const updated = open(slideShow);
  updated.application.setTime!(noon);
  const now = motHeader('a', 0, { type: '5:6 0:9', parameters: [0x85, 0, 0, 0, 0] });
  t.equal(updated.send(at1205, motGroups(3, 2, now)).length, 1);
  t.equal(open(slideShow).send(at1205).length, 1, 'but not while the time is unknown');
});

t.test('directory mode', async (t) => {
  const page = bytesOf('<p>Hello</p>'.repeat(20));
  const [packed, logo] = [gzipSync(page), random.bytes(250)];
  const pageEntry = [11, motHeader('index.html', packed.length, { type: '1:6 2:9', ...GZIPPED })];
  const logoEntry = [12, motHeader('../l', 250, { parameters: bytesOf(0xd0, 13, 'image/svg+xml') })];
  const directory = motDirectory([pageEntry, logoEntry]);
  const bodies = [...motGroups(4, 11, packed), ...motGroups(4, 12, logo)];
  const files = [
    { type: 'file', name: 'index.html', mime: 'text/html', body: page },
    { type: 'file', name: '../l', mime: 'image/svg+xml', body: logo },
  ];
  t.strictSame(open(webSite).send(bodies, motGroups(6, 10, directory), bodies), files, 'keeps early bodies');

  const compressed = bytesOf(fields(`1:1 0:31 1:8 ${directory.length}:32`), gzipSync(directory));
  t.strictSame(open(webSite).send(motGroups(7, 10, compressed), bodies), files, 'reads a compressed directory');

  const replaced = [motGroups(6, 10, directory), bodies.at(-1), motGroups(6, 20, motDirectory([logoEntry]))];
  t.strictSame(open(webSite).send(...replaced, bodies.slice(0, -1)), [files[1]], 'keeps what a new one still lists');
});

t.test('limits', async (t) => {
  const sized = (bytes, id = 1) => motObject(id, `f${id}`, new Uint8Array(bytes), {}, 8189);
  t.equal(open(webSite).send(sized(limits.MAX_OBJECT_BYTES)).length, 1);
  t.equal(open(webSite).send(sized(limits.MAX_OBJECT_BYTES + 1)).length, 0);

  const inflating = (bytes) => motObject(1, 'f', gzipSync(new Uint8Array(bytes)), GZIPPED);
  t.equal(open(webSite).send(inflating(limits.MAX_INFLATED_BYTES)).length, 1);
  t.equal(open(webSite).send(inflating(limits.MAX_INFLATED_BYTES + 1)).length, 0);

  const large = [1, 2, 3, 4, 5].map((id) => sized(limits.MAX_CACHE_BYTES / 4.5, id));
  const ends = large.map((groups) => groups.pop());
  t.strictSame(names(open(webSite).send(...large, ends)), ['f2', 'f3', 'f4', 'f5'], 'the oldest makes room');
});

const page = (header, ...content) => CRC16.append(bytesOf(0x40, 0, fields(header), ...content));

t.test('Journaline', async (t) => {
  const menu = page('0:16 1:3 0:5', 1, 'Menu', 2, [0, 1], 'One', 2, [1, 2], 'Two');
  const links = [
    { label: 'One', target: 1 },
    { label: 'Two', target: 258 },
  ];
  t.strictSame(open(journaline).send(menu, menu), [
    { type: 'journaline', id: 0, kind: 'menu', title: 'Menu', items: links },
  ]);

  const article = bytesOf(1, 0x12, 'Title', 0x13, 3, 'a', [0x1a, 1, 2, 3], 'b', 0x10, 'c', [0x1c, 4], 'ü', 0, 'unseen');
  t.strictSame(
    open(journaline).send(page('7:16 2:3 0:1 1:1 0:3', 8, deflateRawSync(article))),
    [{ type: 'journaline', id: 7, kind: 'text', title: 'Title', text: 'ab\ncü', items: [] }],
    'inflates, and steps over escapes',
  );

  const list = page('9:16 4:3 0:5', [2, 2], 1, 'Scores', 4, 'A', 5, '1', 4, 'B', 5, '0');
  t.strictSame(open(journaline, [0, 2]).send(list)[0].items, [{ label: 'A\t1' }, { label: 'B\t0' }], 'extended header');
  t.equal(open(journaline).send(page('1:16 3:3 0:5', 1, 'x'), page('1:16 3:3 1:5', 1, 'y')).length, 2, 'new revision');

  const bomb = deflateRawSync(bytesOf(1, 'x'.repeat(limits.MAX_PAGE_BYTES)));
  t.strictSame(open(journaline).send(page('1:16 3:3 0:1 1:1 0:3', 8, bomb)), [], 'refuses an oversized page');
});

const SOUND_GROUPS = [
  ...motObject(1, 'a', gzipSync('text'), GZIPPED),
  ...motGroups(6, 2, motDirectory([[1, motHeader('a', 24)]])),
  page('0:16 1:3 0:5', 1, 'Menu', 2, [0, 1], 'One', [0x1a, 1, 2, 3]),
];

holds(
  t,
  'no altered group with a good CRC crashes an application',
  fc.property(fc.array(fc.tuple(fc.constantFrom(...SOUND_GROUPS), fc.nat(), fc.nat(255), fc.nat(5))), (changes) => {
    const groups = changes.map(([group, at, value, cut]) =>
      CRC16.append(group.with(at % group.length, value).slice(0, cut < 4 ? -2 : -2 - (value % 16))),
    );
    for (const type of Object.values(UserApplication)) open(type).send(groups);
  }),
  500,
);
