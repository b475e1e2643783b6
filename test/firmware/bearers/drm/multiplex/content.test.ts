import t from 'tap';
import { readFac } from '../../../../../firmware/bearers/drm/multiplex/fac.js';
import { CRC16, CRC8 } from '../../../../../firmware/fec/crc.js';
import { ReedSolomon } from '../../../../../firmware/fec/reed-solomon.js';
import { Random } from '../../../../../firmware/sim/random.js';
import { bytesOf, fields, fromHex, slices } from '../../../../support/fields.js';
import { fc, holds } from '../../../../support/property.js';
import { aacFrames, aacSuperFrame, audio, description, entity, flipped, label, Station } from './station.js';

const random = new Random(2);
const TWO = { count: '2:2 0:2' };
const LOST = new Array(5).fill(undefined);
const [A, B, C] = [aacFrames(random), aacFrames(random), aacFrames(random)];
const [a, b, c] = [A, B, C].map((frames) => aacSuperFrame(frames));
const playing = (...entities) => new Station().fac(0).sdc(...entities);
const selections = (station) => station.all('selected').map(({ service }) => service);

t.test('AAC keeps its timeline from the first sound super frame on', async (t) => {
  const station = playing(description(111), audio(0, 0));
  station.frame().frame(a.with(2, 0xff)).frame(a).frame().frame(b.with(3, 0xff)).frame(c);
  t.strictSame(station.audio, [...A, ...LOST, B[0], B[1], undefined, undefined, B[4], ...C]);
  t.strictSame(station.last('audio').format, {
    codec: 'AAC',
    transport: 'drm',
    config: fromHex('0100'),
    frameSeconds: 0.08,
  });
  t.equal(station.all('frame').length, 4, 'every logical frame that came is given, good or bad');
});

t.test('a stream may be split over both parts, or lie wholly in part A', async (t) => {
  const split = aacSuperFrame(A, 7);
  const main = bytesOf(split.subarray(0, 48), b, split.subarray(48));
  const entities = [description([48, 63], [111, 0]), audio(0, 0), audio(1, 1)];
  const audioOf = (service) =>
    new Station({ service })
      .fac(0, TWO)
      .fac(1, TWO)
      .sdc(...entities)
      .frame(main).audio;
  t.strictSame(audioOf('A00000'), A);
  t.strictSame(audioOf('A00001'), B);
});

t.test('with hierarchical modulation, stream 0 is the very strongly protected part', async (t) => {
  const options = { ...TWO, mscMode: 1 };
  const station = new Station().fac(0, options).fac(1, options);
  station.sdc(description([2 << 10, 111], 111), audio(0, 0), audio(1, 1)).frame(b, { hierarchical: a });
  station.multiplex.configure({ service: 'A00001' });
  t.strictSame(station.frame(b, { hierarchical: a }).audio, [...A, ...B]);
  t.match(station.multiplex.current.layout(true), { partABytes: 0, partBBytes: 111, hierarchical: { protection: 2 } });
});

t.test('mode E joins pairs of logical frames, less their text, and its borders may wrap', async (t) => {
  const frames = Array.from({ length: 10 }, () => random.bytes(461));
  const text = slices(fromHex('FFFFFFFF 61F04869 CEE10000'), 4);
  const halves = slices(aacSuperFrame(frames), 2312);
  const station = new Station().fac(0, { modeE: 1 }).sdc(description(2316), audio(0, 0, { rate: 5, text: 1 }));
  text.forEach((piece, i) => station.frame(bytesOf(halves[(i + 1) % 2], piece), { index: i + 1 }));
  station.frame(undefined, { index: 0 }).frame(bytesOf(halves[1], text[0]), { index: 1 });
  t.strictSame(station.audio, [...frames, ...LOST, ...LOST]);
  t.strictSame(station.all('text'), [{ type: 'text', service: 'A00000', text: 'Hi' }]);
});

t.test('xHE-AAC', async (t) => {
  const units = [0x80, 0x01, 0x82, 0x03, 0x84].map((first) => bytesOf(first, random.bytes(17)));
  const run = bytesOf(...units.map((unit) => CRC16.append(unit)));
  const superFrame = (payload, ...borders) =>
    bytesOf(
      CRC8.append([borders.length << 4]),
      payload,
      ...borders.reverse().map((at) => fields(`${at}:12 ${borders.length}:4`)),
    );
  // The third frame starts in the last byte of the first payload, so the second directory lists it.
  const first = superFrame(run.subarray(0, 41), 0, 20);
  const second = superFrame(run.subarray(41, 80), 0xfff, 19, 39);
  const start = () => playing(description(47), audio(0, 0, { coding: 3, rate: 2, config: [0x80] }));

  t.strictSame(start().frame(first).frame(second).audio, units.slice(0, 4), 'frames run across super frames');
  t.equal(start().frame(first).last('audio').format.frameSeconds, 2048 / 16_000);
  t.strictSame(start().frame(first.with(1, 0)).audio, [units[0]], 'the directory stands in for a damaged header');
  t.strictSame(
    start().frame(first).frame(second.with(5, ~second[5])).audio,
    [units[0], units[1], undefined, undefined],
    'a frame that depends on a damaged one is lost too',
  );
});

t.test('audio starts with the frames that came before its description, and on the first service', async (t) => {
  const station = new Station().fac(1, TWO).sdc(description(111, 111), audio(1, 1));
  station.frame(bytesOf(a, c)).fac(0, TWO).frame(bytesOf(b, c));
  t.strictSame(station.audio, []);
  station.sdc(audio(0, 0)).frame(bytesOf(c, c));
  t.strictSame(station.audio, [...A, ...B, ...C]);
  t.strictSame(selections(station), ['A00000']);
});

t.test('the settings choose the service', async (t) => {
  const station = new Station().fac(0, { ...TWO, scrambled: 1 }).fac(1, TWO);
  station.sdc(description(111, 111), audio(0, 0), audio(1, 1), label(0, 'Pay')).frame(bytesOf(a, b));
  for (const service of ['pay', null, 'a00001']) {
    station.multiplex.configure({ service });
    station.frame(bytesOf(a, c));
  }
  t.strictSame(selections(station), ['A00001', 'A00000', 'A00001']);
  t.strictSame(station.audio, [...B, ...C], 'a scrambled one stays silent');
});

t.test('a reordered multiplex plays without a gap while the de-interleaver drains (annex Q)', async (t) => {
  const station = playing(description(111), audio(0, 0)).frame(a);
  const { multiplex } = station;
  const old = multiplex.current;
  station.fac(0, { reconfiguration: 1 }).sdc(...[description(50, 111), audio(1, 0), audio(0, 1)].map(flipped));
  t.strictSame([multiplex.current.layout(false)!.partBBytes, multiplex.next.layout(false)!.partBBytes], [111, 161]);
  multiplex.reconfigure();
  station.fac(0, TWO).fac(1, TWO).fac(1, TWO).frame(b, { configuration: old });
  station.frame(bytesOf(new Uint8Array(50), c));
  t.strictSame(station.audio, [...A, ...B, ...C]);
  t.equal(new Set(station.all('audio').map(({ format }) => format)).size, 1);
  t.equal(station.last('services').services.length, 2);
});

t.test('a reconfiguration that was missed is made up for', async (t) => {
  const station = playing(description(111), audio(0, 0)).frame(a);
  station.sdc(audio(0, 1), description(9, 111)).frame(bytesOf(new Uint8Array(9), b));
  t.strictSame(station.audio, [...A, ...B]);
});

t.test('a service that ends is played out and then dropped', async (t) => {
  const station = new Station().fac(0, TWO).fac(1, TWO).sdc(description(111, 111), audio(0, 0), audio(1, 1));
  const old = station.multiplex.current;
  station.sdc(flipped(description(111)), flipped(audio(1, 0))).multiplex.reconfigure();
  station.fac(1).fac(1).frame(bytesOf(a, c), { configuration: old }).frame(b).fac(1).frame(c);
  t.strictSame(station.audio, [...A, ...LOST, ...C]);
  t.strictSame(selections(station), ['A00000', 'A00001']);
});

t.test('in a full multiplex, the service that takes over a short id takes its listeners (§6.4.6.1)', async (t) => {
  const station = new Station({ service: 'A00002' });
  for (const shortId of [0, 1, 2, 3]) station.fac(shortId, { count: '0:4', reconfiguration: 1 });
  station.sdc(description(111), audio(2, 0)).frame(a).multiplex.reconfigure();
  station.sdc(description(111), audio(2, 0)).frame(b);
  station.fac(2, { count: '0:4', id: 9 }).fac(2, { count: '0:4', id: 9 }).frame(c);
  t.strictSame(selections(station), ['A00002', '000009']);
  t.strictSame(station.audio, [...A, ...B, ...C]);
});

t.test('packet mode', async (t) => {
  const titles = ['A first page of four packets', 'The second page', 'And the third and last page.'];
  let continuity = 0;
  const packets = titles.flatMap((title, id) =>
    slices(CRC16.append(bytesOf(0x40, 0, fields(`${id}:16 3:3 0:5`), 1, title)), 10).map((data, i, all) => {
      const padded = data.length < 10;
      const header = fields(`${+(i === 0)}:1 ${+(i === all.length - 1)}:1 1:2 ${+padded}:1 ${continuity++}:3`);
      return CRC16.append(bytesOf(header, padded ? [data.length] : [], data, new Uint8Array(10)).subarray(0, 11));
    }),
  );
  // Eleven packets of 13 bytes fill a table of 5 rows and 30 columns, whose parity takes 8 packets.
  const table = bytesOf(...packets, new Uint8Array(7 + 80));
  for (let row = 0; row < 5; row++) {
    const word = table.filter((_, i) => i % 5 === row);
    new ReedSolomon({ parityBytes: 16, firstRoot: 0 }).encode(word);
    word.forEach((byte, column) => (table[row + 5 * column] = byte));
  }
  const parity = slices(table.subarray(150), 10).map((data, i) =>
    CRC16.append(bytesOf(fields(`${+(i === 0)}:1 ${+(i === 7)}:1 3:2 0:1 ${i}:3`), data)),
  );
  const set = [...packets, ...parity];
  const application = entity(5, '0:2 0:2 1:1 1:1 1:2 0:1 1:3 10:8 0x44a:16');
  const fec = entity(14, '0:4 5:8 30:8 10:8');
  const tuned = (...entities) => new Station().fac(0, { count: '0:2 1:2', data: 1 }).sdc(description(13), ...entities);
  const pages = (station, frames) => {
    for (const frame of frames) station.frame(frame);
    return station.all('object').map(({ object }) => object.id);
  };
  const losing = (...places) => set.map((packet, i) => (places.includes(i) ? undefined : packet));

  t.strictSame(pages(tuned(application, fec), packets), [0, 1, 2], 'sound units do not wait for the FEC');
  t.strictSame(pages(tuned(application), losing(1)), [1, 2], 'a loss costs one unit');
  t.strictSame(pages(tuned(application, fec), losing(1, 2, 5, 8, 11, 12)), [0, 1, 2], 'the FEC fills erasures');
  t.strictSame(pages(tuned(application, fec), set.slice(2)), [1, 2, 0], 'also those from before tuning');
  const scratched = set.map((packet, i) => (i < 11 ? packet.with(i, ~packet[i]) : packet));
  t.strictSame(pages(tuned(application, fec), scratched), [0, 1, 2], 'and corrects where erasures are too many');
  t.strictSame(pages(tuned(application, fec), [...set.slice(11), ...losing(0, 11, 18)]).sort(), [0, 1, 2], 'by count');

  const late = tuned();
  pages(late, packets);
  t.strictSame(pages(late.sdc(application), [undefined]), [0, 1, 2], 'frames wait for the application entity');
});

const someEntity = fc.oneof(
  fc
    .tuple(fc.nat(15), fc.nat(15), fc.uint8Array({ maxLength: 14 }), fc.nat(1))
    .map(([type, first, rest, version]) => entity(type, `${first}:4`, rest, version)),
  fc.array(fc.tuple(fc.nat(60), fc.nat(60)), { minLength: 1, maxLength: 4 }).map((streams) => description(...streams)),
  fc
    .tuple(fc.nat(1), fc.nat(3), fc.constantFrom(0, 3), fc.nat(7), fc.nat(1), fc.nat(255))
    .map(([shortId, streamId, coding, rate, text, config]) =>
      audio(shortId, streamId, { coding, rate, text, config: [config] }),
    ),
  fc.nat(20).map((length) => entity(5, `0:4 0b11000001:8 ${length}:8 2:16`)),
  fc.tuple(fc.nat(4), fc.nat(20), fc.nat(20)).map((table) => entity(14, '0:4', table)),
);

holds(
  t,
  'no blocks and frames with good CRCs crash the multiplex, or flood it with events',
  fc.property(fc.array(fc.tuple(fc.array(someEntity, { maxLength: 6 }), fc.nat())), fc.nat(1), (steps, modeE) => {
    const station = new Station({ monitor: true }).fac(0, { modeE }).sdc(description(60), audio(0, 0, { coding: 3 }));
    for (const [entities, seed] of steps) {
      const noise = new Random(seed);
      const fac = readFac(CRC8.append(noise.bytes(8)));
      if (fac) station.multiplex.fac(fac);
      if (noise.integer(8) === 0) station.multiplex.reconfigure();
      station.sdc(...entities);
      for (let index = 0; index < 4; index++) {
        const borders = noise.integer(16);
        const main = noise.bytes(noise.integer(400)).map((byte, i) => (i % 2 ? (byte & 0xf0) | borders : byte & 3));
        station.frame(noise.integer(5) ? bytesOf(CRC8.append([borders << 4]), main) : undefined, { index });
      }
    }
    return station.events.length < 10 + 200 * steps.length;
  }),
  400,
);
