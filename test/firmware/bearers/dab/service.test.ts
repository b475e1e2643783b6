import t from 'tap';
import { AacStream } from '../../../../firmware/bearers/dab/service/aac-stream.js';
import { Mp2Stream } from '../../../../firmware/bearers/dab/service/mp2-stream.js';
import { MAX_DATA_GROUP_BYTES, PacketReader } from '../../../../firmware/bearers/dab/service/packets.js';
import { PadReader } from '../../../../firmware/bearers/dab/service/pad.js';
import { fireCode, OUTER_CODE, readAudioParameters } from '../../../../firmware/bearers/dab/service/super-frame.js';
import { BitWriter } from '../../../../firmware/fec/bits.js';
import { Crc, CRC16 } from '../../../../firmware/fec/crc.js';
import { packetCarousel } from '../../../../firmware/sim/dab/packets.js';
import { writeSuperFrame } from '../../../../firmware/sim/dab/super-frames.js';
import { cut } from '../../../../firmware/sim/data/text.js';
import { Random } from '../../../../firmware/sim/random.js';
import { fc, holds } from '../../../support/property.js';

const hex = (bytes: Iterable<number>) => Buffer.from([...bytes]).toString('hex');

/** What a stream delivers, as one character for each audio frame: its last byte in hex, or a dash if it is lost. */
function play(Stream, frames: (Uint8Array | undefined)[], at = -1): string {
  let heard = '';
  const stream = new Stream(({ bytes }) => (heard += bytes?.at(at).toString(16) ?? '-'));
  for (const frame of frames) stream.push(frame);
  return heard;
}

t.test('the codes and the AudioSpecificConfig of DAB+ match those of other receivers', async (t) => {
  t.equal(fireCode(Buffer.from('..123456789')), 0xf8fa);
  const word = new Uint8Array(120).fill(1, 109, 110);
  OUTER_CODE.encode(word);
  t.equal(hex(word.subarray(110)), 'd8c29f6fc75e5f719dc1');
  const described = [0x50, 0x70, 0x68, 0x30]
    .map(readAudioParameters)
    .map(({ format, units }) => [hex(format.config), format.codec, units]);
  t.same(described, [
    ['1194', 'AAC', 6],
    ['131456e598', 'HE-AAC', 3],
    ['130c56e59d4880', 'HE-AAC v2', 3],
    ['141456e5a8', 'HE-AAC', 2],
  ]);
});

/** Super frames of three units, each filled with the super frame's number. */
const aac = (...numbers: number[]) =>
  numbers.flatMap((number) =>
    cut(
      writeSuperFrame(32, 0x70, (_, bytes) => new Uint8Array(bytes).fill(number)),
      96,
    ),
  );

t.test('a DAB+ stream finds its super frames, mends them, and keeps time through losses', async (t) => {
  t.equal(play(AacStream, aac(1, 2, 3).slice(2)), '222333');
  const damaged = aac(1, 2, 3);
  damaged[5].fill(0x55, 0, 20);
  t.equal(play(AacStream, damaged), '111222333', 'five bytes of every word');
  damaged[5].fill(0x55, 0, 24);
  t.equal(play(AacStream, damaged), '111---333', 'six bytes of every word');
  const late = aac(1, 2, 3);
  late[8].fill(0x55, 48);
  t.equal(play(AacStream, late), '11122-333', 'beyond repair, the sound units are still used');
  t.equal(play(AacStream, [...aac(1), ...Array(10), ...aac(4)]), '111------444');
  t.equal(
    play(AacStream, [...aac(1), ...aac(2).slice(3), ...aac(3, 4)]),
    '111---333444',
    'a slip costs one super frame',
  );
  t.equal(play(AacStream, Array(20).fill(new Uint8Array(96))), '', 'zeros pass the Fire code, but are no audio');
});

/** A mono frame in which only the first sub-band has samples. It promises the next frame's scale factor. */
function mp2(isHalfRate: boolean, factor: number, nextFactor = factor): Uint8Array[] {
  const header = [isHalfRate ? 0x44 : 0x14, 0xc0];
  // 32 kbit/s: 26 bits of allocation at 48 kHz (table 15), and 75 at 24 kHz (table 16). One scale factor follows.
  const covered = (bits: BitWriter) =>
    (isHalfRate ? bits.write(1, 4).write(0, 32).write(0, 32).write(0, 7) : bits.write(1, 4).write(0, 22)).write(2, 2);
  const checked = covered(new BitWriter().bytes(header));
  const crc = new Crc({ width: 16, polynomial: 0x8005, preset: 0xffff, complement: false }).of(
    checked.toBytes(),
    checked.length,
  );
  const frame = new Uint8Array(isHalfRate ? 192 : 96);
  frame.set(
    covered(new BitWriter().bytes([0xff, isHalfRate ? 0xf4 : 0xfc, ...header]).write(crc, 16))
      .write(8 * factor, 6)
      .toBytes(),
  );
  frame[frame.length - 3] = new Crc({ width: 8, polynomial: 0x1d, preset: 0, complement: false }).of(
    Uint8Array.of(nextFactor << 5),
    3,
  );
  frame[frame.length - 1] = factor;
  return cut(frame, 96);
}

t.test('an MP2 stream checks headers and scale factors, and keeps time through losses', async (t) => {
  const full = (factor: number, next?: number) => mp2(false, factor, next)[0];
  t.equal(play(Mp2Stream, [full(1, 2), full(2, 3), undefined, full(4)]), '12-4');
  t.equal(play(Mp2Stream, [full(1), full(1).fill(0x30, 6, 7), full(1)]), '1-1', 'a wrong allocation');
  t.equal(play(Mp2Stream, [full(1, 2), full(2, 3), full(7, 4), full(4)]), '12-4', 'a wrong scale factor');
  t.equal(
    play(Mp2Stream, [full(0, 0), full(0, 0), full(1, 0), full(2, 0)]),
    '0012',
    'an encoder without scale factor CRCs',
  );
  const halves = [1, 2, 3, 4].flatMap((factor) => mp2(true, factor, factor + 1));
  t.equal(play(Mp2Stream, halves.slice(1)), '234');
  for (const lost of [2, 3])
    t.equal(play(Mp2Stream, halves.with(lost, undefined)), '1-34', `at 24 kHz, without logical frame ${lost}`);
});

/** Each X-PAD is given in logical order, after the two bytes of its F-PAD. */
function readPads(...pads: (number[] | 'lost')[]): string[] {
  const found: string[] = [];
  const reader = new PadReader({
    labelSegment: (bytes) => found.push(hex(bytes)),
    dataGroup: (type, bytes) => found.push(`${type}:${hex(bytes)}`),
  });
  for (const pad of pads) {
    if (pad === 'lost') reader.interrupt();
    else reader.push({ fixed: Uint8Array.from(pad.slice(0, 2)), extended: Uint8Array.from(pad.slice(2)).reverse() });
  }
  return found;
}

t.test('X-PAD is followed through short fields, continuations without indicators and interruptions', async (t) => {
  const length = [...CRC16.append([0, 7])];
  t.same(readPads([0x10, 2, 2, 0x62, 0, 65], [0x10, 0, 66, 67, 8, 9]), ['62004142430809']);
  t.same(
    readPads(
      [0x10, 2, 1, ...length.slice(0, 3)],
      [0x10, 0, length[3], 0, 0, 0],
      [0x10, 2, 12, 1, 2, 3],
      [0x10, 0, 4, 5, 6, 7],
    ),
    ['12:01020304050607'],
  );
  const start = [0x20, 2, 1, 12, 0, ...length, 1, 2, 3, 4];
  const rest = [0x20, 2, 0x22, 13, 0, 0x60, 0, 65, 8, 9, 0, 5, 6, 7, 0];
  t.same(readPads(start, rest), ['600041080900', '12:01020304050607'], 'a label in the middle of a data group');
  t.same(
    readPads(start, [0x20, 0, 5, 6, 7, 0, 0, 0, 0, 0, 0, 0, 0]),
    ['12:01020304050607'],
    'as long as the X-PAD before',
  );
  t.same(readPads(start, 'lost', rest), ['600041080900']);
});

t.test('packets become data groups, unless one is missing or the group too long', async (t) => {
  const read = (groups: Uint8Array[], count: number, change = (packets: Uint8Array[]) => packets, address = 1) => {
    const lengths: number[] = [];
    const carousel = packetCarousel(groups, 48);
    const packets = change(Array.from({ length: count }, (_, i) => carousel(i)));
    new PacketReader(address, (group) => lengths.push(group.length)).push(Buffer.concat(packets));
    return lengths;
  };
  const groups = [new Uint8Array(100), new Uint8Array(5)];
  t.same(read(groups, 4), [100, 5]);
  t.same(read(groups, 4, undefined, 2), [], 'another address');
  t.same(
    read(groups, 4, (packets) => packets.with(1, packets[1].fill(0xff, 0, 1))),
    [5],
    'a damaged length',
  );
  t.same(
    read(groups, 4, (packets) => packets.toSpliced(1, 0, new Uint8Array(24).fill(3))),
    [100, 5],
    'a packet without a CRC, as FEC sends',
  );
  t.same(read([new Uint8Array(MAX_DATA_GROUP_BYTES + 1), groups[1]], 193), [5]);
});

holds(
  t,
  'any sound super frames give units, and any PAD in them is survived',
  fc.property(fc.nat(), fc.nat(255), fc.integer({ min: 1, max: 24 }), (seed, parameters, words) => {
    const random = new Random(seed);
    const pads = new PadReader({ labelSegment() {}, dataGroup() {} });
    let good = 0;
    const stream = new AacStream(({ bytes, pad }) => {
      good += Number(Boolean(bytes));
      if (pad) pads.push(pad);
    });
    const unit = (_, bytes: number) => random.bytes(bytes).map((byte, i) => (i === 0 ? 0x80 : byte & 0x2f));
    for (const frame of cut(writeSuperFrame(8 * words, parameters, unit), 24 * words)) stream.push(frame);
    return good === readAudioParameters(parameters).units;
  }),
);

holds(
  t,
  'whatever an MP2 or packet sub-channel holds, time is kept and groups stay bounded',
  fc.property(fc.nat(), fc.boolean(), (seed, isHalfRate) => {
    const random = new Random(seed);
    const frames = Array.from({ length: 10 }, (_, i) =>
      mp2(isHalfRate, 1).map((half) =>
        half.map((byte) => (i > 0 && random.integer(40) === 0 ? random.uint32() : byte)),
      ),
    ).flat();
    let longest = 0;
    const packets = new PacketReader(1, (group) => (longest = Math.max(longest, group.length)));
    for (let i = 0; i < 20; i++)
      packets.push(CRC16.append([random.uint32() & 0x3c, 1, random.integer(30), ...random.bytes(19)]));
    let count = 0;
    const stream = new Mp2Stream(() => count++);
    for (const frame of frames) stream.push(frame);
    return count >= 9 && count <= 10 && longest <= 20 * 19;
  }),
);
