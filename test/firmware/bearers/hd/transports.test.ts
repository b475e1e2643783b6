import t from 'tap';
import { AudioDecoder } from '../../../../firmware/audio/audio-decoder.js';
import { doubtOfStart, readControl, writeControl } from '../../../../firmware/bearers/hd/control.js';
import { modeOf } from '../../../../firmware/bearers/hd/modes.js';
import { GUIDE_PORT, Mime } from '../../../../firmware/bearers/hd/services/guide.js';
import { LotFiles, MAX_FILE_BYTES } from '../../../../firmware/bearers/hd/services/lot.js';
import { Presenter } from '../../../../firmware/bearers/hd/services/presenter.js';
import { pidsCrc } from '../../../../firmware/bearers/hd/transport/checks.js';
import { DataBearers } from '../../../../firmware/bearers/hd/transport/data-bearers.js';
import { HEADERS } from '../../../../firmware/bearers/hd/transport/layer2.js';
import { PacketStream } from '../../../../firmware/bearers/hd/transport/packet-stream.js';
import { FM } from '../../../../firmware/bearers/hd/waveforms.js';
import { BitWriter } from '../../../../firmware/fec/bits.js';
import { ReedSolomon } from '../../../../firmware/fec/reed-solomon.js';
import { AacEncoder } from '../../../../firmware/sim/aac/encoder.js';
import { writeAudioPdu } from '../../../../firmware/sim/hd/audio-pdu.js';
import { fileFragments, framed, little, packet } from '../../../../firmware/sim/hd/data.js';
import { joinFrame } from '../../../../firmware/sim/hd/multiplexer.js';
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { fc, holds, holdsInTime } from '../../../support/property.js';

t.setTimeout(600_000);

const MARKER = [0x7d, 0x3a, 0xe2, 0x42];
const range = (length: number) => [...Array(length).keys()];
const bytesOf = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((bytes) => [...bytes]);

/** Code words of 255 bytes, filled up with flags. */
function codeWords(stream: number[], parityBytes: number, count: number): number[] {
  return range(count).flatMap((index) => {
    const word = Uint8Array.from(range(255), (at) => stream[(255 - parityBytes) * index + at] ?? 0x7e);
    if (parityBytes) new ReedSolomon({ parityBytes, firstRoot: 1 }).encode(word);
    return [...word];
  });
}

/** A subchannel, its control channel, and the width of that. */
function fixedData(bytes: number[], mode = [0, 0]): number[] {
  const control = framed([0, ...mode, ...little(bytes.length, 2)]);
  return [...bytes, ...range(16).map((at) => control[at] ?? 0x7e), 0x88];
}

t.test('the start of a block is found from any 32 control bits of the standard modes', async (t) => {
  const misses = [];
  for (const mode of [1, 2, 3, 5, 6, 11]) {
    const words = range(17).flatMap((block) =>
      writeControl({ mode, block: block % 16, indicator: 0, options: 0, reduced: 0, advanced: 2 }),
    );
    const soft = (from: number) => Float64Array.from(words.slice(from, from + 32), (bit) => 2 * bit - 1);
    t.has(readControl(soft(96)), { mode, block: 3 });
    for (let from = 0; from < 512; from++) {
      const doubts = range(32).map((start) => doubtOfStart(soft(from), start));
      if ((from + doubts.indexOf(Math.min(...doubts))) % 32 !== 0) misses.push([mode, from]);
    }
  }
  t.same(misses, []);
});

t.test('packets are joined across PDUs, and each lost one is told once', async (t) => {
  const played = [];
  const stream = new PacketStream((found) => played.push(found ? [...found.bytes].join('') : '-'));
  const push = (sequence: number, continues: number, breaksOff: number, ...packets: number[][]) =>
    stream.push({
      sequence,
      continues,
      breaksOff,
      packets: packets.map((bytes) => ({ bytes: Uint8Array.from(bytes), good: true })),
    } as never);
  push(62, 1, 1, [0], [1], [2]);
  push(0, 1, 1, [3]);
  push(0, 1, 1, [4], [5], [6]);
  t.same(played, ['1', '234', '5']);
  stream.miss(32);
  push(31, 1, 0, [7], [8]);
  t.same(played.slice(3), [...new Array(30).fill('-'), '8']);
});

t.test('fixed data survives a burst of errors through its interleaver, and opportunistic data is found', async (t) => {
  const [depth, payload] = [8, range(900).map((at) => at & 0xff)];
  const words = codeWords([...new Array(3000).fill(0x7e), ...packet(0x1234, 0, payload)], 32, 32);
  // The equations of the AAS transport, §6.4.2.
  const matrix = new Uint8Array(255 * depth);
  const sent = words.flatMap((byte, i) => {
    matrix[i % matrix.length] = byte;
    const read = matrix[255 * ((i - 254 * Math.floor(i / 255)) % depth) + ((53 * i) % 255)];
    return [...(i % 1020 === 0 ? MARKER : []), i > 4600 && i < 4700 ? 0 : read];
  });
  const found = [];
  const bearers = new DataBearers((port, bytes) => found.push([port, [...bytes]]));
  for (let at = 0; at + 500 <= sent.length; at += 500)
    bearers.push(Uint8Array.from(fixedData(sent.slice(at, at + 500), [32, depth])), HEADERS[2]);
  const extra = [0x9d, 0x2f, 0x39, 0x05, 0xd8, ...MARKER, ...codeWords(packet(0x401, 0, [1, 2, 3]), 32, 1)];
  bearers.push(Uint8Array.from([0, 0, ...extra]), HEADERS[1]);
  t.same(found, [
    [0x1234, payload],
    [0x401, [1, 2, 3]],
  ]);
});

t.test('files are collected in any order, replaced by a new header, and limited in size and number', async (t) => {
  const files = new LotFiles();
  const send = (id: number, name: string, body: Buffer) =>
    fileFragments(id, name, body)
      .reverse()
      .forEach((bytes) => files.push(0x1000, Buffer.from(bytes)));
  send(1, 'a.png', Buffer.alloc(512, 1));
  t.same(
    files.finished.map(({ object }) => Buffer.from(object.body)),
    [Buffer.alloc(512, 1)],
  );
  for (let round = 0; round < 2; round++) send(1, 'b.png', Buffer.alloc(700, 2));
  send(2, 'huge.png', Buffer.alloc(MAX_FILE_BYTES + 1));
  t.same(
    files.finished.map(({ object }) => [object.name, object.body.length]),
    [['b.png', 700]],
  );
  for (let id = 0; id < 100; id++) send(id, 'c.png', Buffer.alloc(10));
  t.equal(files.finished.length, 24);
});

const pids = bytesOf(9, 9).map((bytes) => {
  const frame = Uint8Array.of(bytes[0] & 0x7f, ...bytes.slice(1, 8), bytes[8] & 0xf0, 0);
  return Uint8Array.of(...frame.subarray(0, 8), frame[8] | (pidsCrc(frame) >> 8), pidsCrc(frame));
});
const id3 = fc
  .array(
    fc.tuple(fc.constantFrom('TIT2', 'TPE1', 'COMM', 'XHDR', 'ZZZZ'), bytesOf(0, 12), fc.constantFrom(0, 0, 0, 1, 255)),
    { maxLength: 4 },
  )
  .map((frames) => frames.flatMap(([id, body, wrong]) => [...Buffer.from(id), wrong, 0, 0, body.length, 0, 0, ...body]))
  .map((frames) => [...Buffer.from('ID3'), 3, 0, 0, 0, 0, 0, frames.length, ...frames]);
const component = [0x67, 13, 1, 0, 0x10, 0, 0, 3, 0, 0, ...little(Mime.logo, 4)];
const guideField = fc
  .tuple(fc.constantFrom(0x40, 0x41, 0x66, 0x67, 0x69), bytesOf(0, 14))
  .map(([tag, body]) => [tag, body.length + 1, ...body]);
const guide = fc
  .array(fc.oneof(guideField, fc.constantFrom([0x40, 1, 0, 2], [0x41, 9, 0, 2], component)))
  .map((fields) => fields.flat());
const fragment = fc
  .tuple(fc.constantFrom(8, 12, 24, 30, 255), fc.nat(2), fc.constantFrom(0, 1, 40, 300, 2 ** 32 - 1), bytesOf(0, 60))
  .map(([headerBytes, index, size, rest]) => [
    headerBytes,
    0,
    1,
    0,
    ...little(index, 4),
    ...little(1, 8),
    ...little(size, 4),
    ...rest,
  ]);
const dataPacket = fc.oneof(
  guide.map((bytes) => packet(GUIDE_PORT, 0, bytes)),
  fragment.map((bytes) => packet(0x1000, 0, bytes)),
  id3.map((bytes) => packet(0x5100, 0, bytes)),
);
const pdu = fc
  .record({
    ...Object.fromEntries(
      [
        'codecMode',
        'pduNumber',
        'blend',
        'gain',
        'commonDelay',
        'latency',
        'continues',
        'breaksOff',
        'sequence',
        'programmeType',
      ].map((name) => [name, fc.nat(255)]),
    ),
    stream: fc.constantFrom(0, 0, 1),
    programme: fc.constantFrom(0, 0, 7),
    serviceData: id3.map((bytes) => [...packet(0x5100, 0, bytes), ...new Array(80).fill(0x7e)]),
    packets: fc.array(fc.uint8Array({ maxLength: 40 }), { maxLength: 6 }),
  })
  .map((content) => [...writeAudioPdu(content as never)]);
const transferFrame = fc
  .tuple(
    fc.array(pdu, { maxLength: 2 }),
    fc.array(dataPacket, { maxLength: 5 }),
    fc.constantFrom(...HEADERS),
    fc.oneof(fc.constant([0, 0]), bytesOf(2, 2)),
  )
  .map(([pdus, packets, { word }, mode]) => {
    const payload = new Uint8Array(2997);
    const data = fixedData([...MARKER, ...codeWords(packets.flat(), 0, 3)], mode);
    payload.set(pdus.flat());
    payload.set(data, payload.length - data.length);
    return joinFrame(payload, word, 24_000);
  });

const kinds = new Set();
holds(
  t,
  'any frames whose checks hold give only clean text and a bounded number of events',
  fc.property(fc.array(fc.oneof(pids, pids, transferFrame), { maxLength: 40, size: 'max' }), (frames) => {
    const events = [];
    const presenter = new Presenter((event) => events.push(event), undefined);
    const carrier = { mode: modeOf(FM, { mode: 1, options: 0 }), channels: [], blocksPerFrame: 16, details: {} };
    frames.forEach((bytes, block) => {
      if (bytes.length === 10) presenter.pids(bytes, block % 2);
      else presenter.frame({ channel: 'P1', bytes, bits: 24_000, perFrame: 1, partial: false });
      presenter.describe(carrier);
    });
    for (const { type } of events) kinds.add(type);
    const texts = events.flatMap(({ text, details = {}, services = [] }) => [
      text ?? '',
      ...Object.values(details),
      ...services.map(({ label }) => label),
    ]);
    return events.length < 100 * (frames.length + 1) && !texts.some((text) => /[^\P{Cc}\n]/u.test(text));
  }),
  80,
);
t.ok(
  ['signal', 'services', 'audio', 'text'].every((kind) => kinds.has(kind)),
  'and they got deep',
);

const format = { codec: 'HDC', transport: 'hdc', config: new Uint8Array(), frameSeconds: 2048 / 44_100 } as const;
const decoder = new AudioDecoder((message) => t.fail(message));
const encoder = new AacEncoder(openProgramme({ music: 1 }), { rateHz: 22_050, channels: 2 });
/** A silent core, with SBR data of any content. */
const withSbr = fc.tuple(fc.boolean(), bytesOf(0, 90)).map(([stereo, sbr]) =>
  new BitWriter()
    .write(stereo ? 2 : 1, 3)
    .write(0, stereo ? 30 : 19)
    .write(0b1101, 4)
    .bytes(sbr)
    .toBytes(),
);
const damaged = fc
  .tuple(fc.nat(1599), fc.nat(50))
  .map(([bit, index]) =>
    encoder.hdcPacket(index, 200).map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)),
  );
await holdsInTime(
  t,
  'the codec plays on after any packets',
  fc.asyncProperty(
    fc.array(fc.oneof(withSbr, damaged, fc.uint8Array({ maxLength: 300 })), { maxLength: 6 }),
    async (packets) => {
      for (const bytes of packets) await decoder.decode(format, bytes);
      for (let index = 0; index < 3; index++) await decoder.decode(format, encoder.hdcPacket(index, 200));
      const sound = await decoder.decode(format, encoder.hdcPacket(3, 200));
      return sound.state === 'good' && Math.abs(sound.samples.length / 96_000 / format.frameSeconds - 1) < 0.05;
    },
  ),
  100,
);
