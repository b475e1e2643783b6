import t from 'tap';
import { AudioDecoder } from '../../../../../firmware/audio/audio-decoder.js';
import { readAf } from '../../../../../firmware/bearers/drm/dcp/af.js';
import feed from '../../../../../firmware/bearers/drm/dcp/feed.js';
import { CRC16, CRC8 } from '../../../../../firmware/fec/crc.js';
import { ReedSolomon } from '../../../../../firmware/fec/reed-solomon.js';
import { Random } from '../../../../../firmware/sim/random.js';
import { bytesOf, fields, fromHex, slices } from '../../../../support/fields.js';
import { fc, holds } from '../../../../support/property.js';
import { needsSignals, readSignal } from '../../../../support/signals.js';
import {
  aacFrames,
  aacSuperFrame,
  audio,
  description,
  facBlock,
  flipped,
  sdcBlock,
  Station,
} from '../multiplex/station.js';

const tag = (name, value) => bytesOf(name, fields(`${8 * value.length}:32`), value);

function af(sequence, tags) {
  const payload = bytesOf(...Object.entries(tags).map(([name, value]) => tag(name, value)));
  return CRC16.append(bytesOf('AF', fields(`${payload.length}:32 ${sequence}:16 0x90:8`), 'T', payload));
}

const random = new Random(3);
const FRAMES = Array.from({ length: 9 }, () => aacFrames(random));
const ALL = FRAMES.flat();
const without = (...lost) => FRAMES.flatMap((frames, i) => (lost.includes(i) ? new Array(5).fill(undefined) : frames));

/** Both counters wrap within the nine packets. */
const mdi = (i, changes = {}) =>
  af(0xfffc + i, {
    '*ptr': bytesOf('DMDI', [0, 0, 0, 0]),
    dlfc: fields(`${2 ** 32 - 3 + i}:32`),
    robm: [1],
    fac_: facBlock(0, { identity: i % 3 }),
    sdc_: i % 3 ? [] : sdcBlock(description(111), audio(0, 0)),
    str0: aacSuperFrame(FRAMES[i]),
    info: bytesOf('AF and PF in free text. '.repeat(12)),
    ...changes,
  });
const PACKETS = FRAMES.map((_, i) => mdi(i));

function read(pieces, settings = {}) {
  const events = [];
  const reader = feed.create((event) => events.push(event));
  reader.configure(settings);
  for (const piece of pieces) reader.push(piece);
  reader.flush();
  const all = (type) => events.filter((event) => event.type === type);
  return { all, audio: all('audio').map(({ bytes }) => bytes), seconds: reader.seconds };
}

const pft = (sequence, payloads, options) =>
  payloads.map((payload, i) => {
    const header = fields(`${sequence}:16 ${i}:24 ${payloads.length}:24 ${options(payload.length)}`);
    return bytesOf(CRC16.append(bytesOf('PF', header)), payload);
  });

/** TS 102 821 §7.2.2, into twelve fragments, of which two may be lost. */
function protect(packet, sequence) {
  const chunks = Math.ceil(packet.length / 207);
  const k = Math.ceil(packet.length / chunks);
  const words = slices(packet, k).flatMap((chunk) => {
    const word = bytesOf(chunk, new Uint8Array(255 - chunk.length));
    new ReedSolomon({ parityBytes: 48, firstRoot: 1 }).encode(word);
    return [...word.subarray(0, k), ...word.subarray(207)];
  });
  const payloads = Array.from({ length: 12 }, (_, i) =>
    Uint8Array.from({ length: Math.ceil(words.length / 12) }, (_, j) => words[12 * j + i]),
  );
  return pft(sequence, payloads, (length) => `1:1 0:1 ${length}:14 ${k}:8 ${chunks * k - packet.length}:8`);
}

t.test('MDI plays from datagrams, and from a file in pieces of any size', async (t) => {
  const { audio, seconds, all } = read(PACKETS);
  t.strictSame([audio, seconds], [ALL, 3.6]);
  t.match([all('sync'), all('signal')], [[{ state: 'locked' }], [{ details: { mode: 'B' } }]]);
  const framed = PACKETS.map((packet) => tag('fio_', bytesOf(tag('time', new Uint8Array(8)), tag('afpf', packet))));
  for (const size of [1, 7, 5000]) t.strictSame(read(slices(bytesOf(...framed), size)).audio, ALL);
});

t.test('what a network does to packets', async (t) => {
  const inOrder = (...order) => read(order.map((i) => PACKETS[i])).audio;
  t.strictSame(inOrder(0, 2, 1, 1, 3, 6, 5, 4, 3, 7, 8), ALL, 'late and repeated ones');
  t.strictSame(inOrder(0, 1, 4, 5, 6, 8), without(2, 3, 7), 'lost ones');
  const damaged = PACKETS.with(1, PACKETS[1].slice(0, 100)).with(4, PACKETS[4].with(90, ~PACKETS[4][90]));
  t.strictSame(read([random.bytes(999), ...damaged]).audio, without(1, 4), 'damaged ones');
  const stuck = FRAMES.map((_, i) => mdi(i, { dlfc: [0, 0, 0, 0] }));
  t.strictSame(read(stuck.toSpliced(5, 1)).audio, without(5), 'with a frame counter that stands still');
  const restarted = FRAMES.map((_, i) => mdi(i, { dlfc: fields(`${i < 4 ? 9000 + i : i}:32`) }));
  t.strictSame(read(restarted).audio, ALL, 'from a sender that restarts');
});

t.test('PFT', async (t) => {
  const plain = PACKETS.map((packet, i) => pft(i, slices(packet, 200), (length) => `0:1 1:1 ${length}:14 1:16 2:16`));
  t.strictSame(read(plain.flatMap((fragments) => fragments.toReversed())).audio, ALL, 'joins fragments');
  const coded = PACKETS.map(protect);
  const thinned = coded.flatMap((fragments, i) => fragments.toSpliced(i, i === 4 ? 4 : 2));
  t.strictSame(read(thinned).audio, without(4), 'makes up for as many as its FEC allows');
  const scratched = coded.flatMap((fragments) => fragments.with(0, fragments[0].with(20, ~fragments[0][20])));
  t.strictSame(read(scratched).audio, ALL, 'corrects errors');
});

const udp = (payload) => bytesOf(fields(`9998:16 9998:16 ${8 + payload.length}:16 0:16`), payload);
const fragmented = (wrap) =>
  PACKETS.flatMap((packet, id) =>
    slices(udp(packet), 256).map((data, i, all) => wrap(data, id, 32 * i, +(i < all.length - 1))),
  );
const ipv4 = (data, id, offset, more) =>
  bytesOf(
    fields(`0x4500:16 ${20 + data.length}:16 ${id}:16 ${more}:3 ${offset}:13 64:8 17:8`),
    new Uint8Array(10),
    data,
  );
const ipv6 = (data, id, offset, more) =>
  bytesOf(
    fields(`6:4 0:28 ${8 + data.length}:16 44:8 64:8`),
    new Uint8Array(32),
    fields(`17:8 0:8 ${offset}:13 ${more}:3 ${id}:32`),
    data,
  );
const little = (...words) => new Uint8Array(Uint32Array.from(words).buffer);
const PCAP = bytesOf(
  little(0xa1b2c3d4, 0x40002, 0, 0, 0xffff, 1),
  ...fragmented(ipv4)
    .map((packet) => bytesOf(new Uint8Array(12), [8, 0], packet, new Uint8Array(20)))
    .flatMap((frame) => [little(0, 0, frame.length, frame.length), frame]),
);

function block(type, ...content) {
  const body = bytesOf(...content, new Uint8Array(-bytesOf(...content).length & 3));
  return bytesOf(fields(`${type}:32 ${12 + body.length}:32`), body, fields(`${12 + body.length}:32`));
}
const PCAPNG = bytesOf(
  block(0x0a0d0d0a, fromHex('1a2b3c4d 00010000 ffffffffffffffff')),
  block(1, fields('101:16 0:16 0:32')),
  ...fragmented(ipv6).map((packet) => block(6, new Uint8Array(12), fields(`${packet.length}:32 0:32`), packet)),
);

t.test('captures of fragmented datagrams', async (t) => {
  t.strictSame(read(slices(PCAP, 3)).audio, ALL, 'pcap, Ethernet, IPv4');
  t.strictSame(read(slices(PCAPNG, 100)).audio, ALL, 'pcapng, raw IPv6');
  t.strictSame(read([PCAP.subarray(0, -50)]).audio, ALL.slice(0, -5), 'cut short');
});

t.test('a reconfiguration makes no gap, whether or not the streams lag behind the FAC', async (t) => {
  const [before, after] = [
    [description(111), audio(0, 0)],
    [description(7, 111), audio(0, 1)],
  ];
  for (const lag of [0, 2]) {
    const packets = FRAMES.map((frames, i) =>
      mdi(i, {
        fac_: facBlock(0, { identity: i % 3, reconfiguration: +(i < 3) }),
        sdc_: i === 0 ? sdcBlock(...before, ...after.map(flipped)) : [],
        ...(i >= 3 + lag && { str0: new Uint8Array(7), str1: aacSuperFrame(frames) }),
      }),
    );
    t.strictSame(read(packets).audio, ALL);
  }
});

t.test('RSCI output', async (t) => {
  const station = new Station({ monitor: true });
  const quality = { snrDb: 20, merDb: 18.5, dopplerHz: 0.25, delayMs: 1.5 };
  for (const [i, index] of [0, 1, 2, 3].entries()) {
    const half = slices(bytesOf(aacSuperFrame(FRAMES[i >> 1]), 0), 56)[index % 2];
    station.multiplex.status({ mode: 'E', quality });
    station.fac(0, { modeE: 1, identity: [0, 1, 1, 2][index], toggle: index % 2 });
    if (index === 0) station.sdc(description(56), audio(0, 0, { rate: 3 }));
    station.frame(half, { index });
  }
  const packets = station.all('monitor').map(({ packet }) => packet);
  const { fac_, str0, ...rest } = Object.fromEntries(readAf(packets[1])!.tags);
  t.strictSame(rest, {
    '*ptr': bytesOf('RSCI', [0, 3, 0, 0]),
    dlfc: fromHex('00000001'),
    rdmo: bytesOf('drm_'),
    rsta: fromHex('00000000'),
    rser: fromHex('00'),
    rmer: fromHex('1280'),
    rwmm: fromHex('1400'),
    rdop: fromHex('0040'),
    rdel: fromHex('5f 0180'),
    robm: fromHex('04'),
    sdci: fromHex('01 000 038'),
  });
  t.strictSame([fac_.length, CRC8.holds(fac_), str0.length], [15, true, 56]);
  t.strictSame([read(packets).audio, read(packets).seconds], [station.audio, 0.4], 'plays as it was received');
  t.equal(station.audio.length, 10);
  t.match(read(packets).all('quality').at(-1).quality, quality, 'with its measurements');

  for (let i = 0; i < 3; i++) station.multiplex.status();
  t.strictSame(readAf(station.last('monitor').packet)!.tags.get('rsta')!.subarray(0, 2), fromHex('0101'), 'no signal');
});

holds(
  t,
  'no damaged file crashes the feed',
  fc.property(
    fc.constantFrom(PCAP, PCAPNG, bytesOf(...PACKETS.flatMap(protect))),
    fc.array(fc.tuple(fc.oneof(fc.nat(120), fc.nat()), fc.nat(255))),
    (file, changes) => {
      const damaged = changes.reduce((bytes, [at, value]) => bytes.with(at % bytes.length, value), file);
      return read(slices(damaged, 1000)).seconds <= 3.6;
    },
  ),
  100,
);

const NAMES = ['dlfc', 'robm', 'fac_', 'sdc_', 'sdci', 'str0', 'str3', 'rwmm', 'rdel'];

holds(
  t,
  'no items or fragments with good CRCs crash the feed',
  fc.property(fc.array(fc.tuple(fc.nat(8), fc.constantFrom(...NAMES), fc.uint8Array({ maxLength: 16 }))), (changes) => {
    const packets = changes.flatMap(([i, name, value]) => [
      mdi(i, { [name]: value }),
      ...pft(0, [value, value], (length) => `1:1 0:1 ${length}:14 ${value[0] ?? 0}:8 0:8`),
    ]);
    read(packets, { monitor: true });
  }),
);

t.test('All India Radio, Bangalore: both services, their text, and as much audio as Dream', needsSignals, async (t) => {
  const { all, seconds } = read([readSignal('drm/air-bangalore-mdi.ff')]);
  t.equal(seconds, 140.4);
  t.match(all('services').at(-1).services, [{ label: 'CHINEESE' }, { label: 'RAAGAM /TIBETIAN' }]);
  t.match(all('text'), [{ text: 'Chinese programme from SPT AIR Bangalore' }, { service: '000002', text: 'Ragam' }]);
  const decoder = new AudioDecoder((message) => t.fail(message));
  let good = 0;
  for (const { format, bytes } of all('audio')) good += +((await decoder.decode(format, bytes))?.state === 'good');
  t.ok(good >= 970, `${good} good frames`);
});
