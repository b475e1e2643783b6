import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Recording } from '../../../drivers/recordings/recording.js';
import { WavWriter } from '../../../drivers/recordings/wav-writer.js';
import { InputError } from '../../../hal/errors.js';
import { fidelityDb } from '../../support/fixed-point.js';
import { fc, holds } from '../../support/property.js';
import { readRecording } from '../../support/recordings.js';
import { needsSignals, readSignal, signalPath } from '../../support/signals.js';
import { scratch } from '../../support/skywave.js';

/** The signal in the two FLAC files, which the reference encoder made with blocks of 192 and every stereo layout. */
const SAMPLES = Int16Array.from({ length: 3000 }, (_, i) => {
  const [n, channel] = [i >> 1, i & 1];
  const phase = n * 0.05 + channel * (n < 600 ? 0.01 : n < 900 ? 2 : 0);
  const rough = channel && n >= 900 ? 0 : (n * n * (channel + 3)) % 61;
  return n > 1200 && n < 1400 ? 0 : Math.round(9000 * Math.sin(phase) + rough);
});
const flac = (name: string) => readFileSync(new URL(`./${name}.flac`, import.meta.url));
const folder = scratch(t);

function read(name: string, content?: Uint8Array, options = {}) {
  if (content) writeFileSync(join(folder, name), content);
  return readRecording(join(folder, name), options);
}

function encode(bytes: number, write: (buffer: Buffer, value: number, at: number) => void): Buffer {
  const buffer = Buffer.alloc(bytes * SAMPLES.length);
  SAMPLES.forEach((sample, i) => write(buffer, sample, i * bytes));
  return buffer;
}
const pcm = (bytes: number) => encode(bytes, (b, x, at) => b.writeIntLE(x * 256 ** (bytes - 2), at, bytes));
const floats = (scale: number) => encode(4, (b, x, at) => b.writeFloatLE(x * scale, at));
const bytes = (offset: number) => encode(1, (b, x, at) => (b[at] = (x >> 8) + offset));
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const chunk = (id: string, body: Buffer, length = body.length) =>
  Buffer.concat([Buffer.from(id), words(length), body, Buffer.alloc(body.length % 2)]);
const format = (tag: number, bits: number, channels = 2, extra = Buffer.alloc(0)) =>
  chunk(
    'fmt ',
    Buffer.concat([words(tag | (channels << 16), 12001, 0, ((channels * bits) / 8) | (bits << 16)), extra]),
  );
const wav = (...chunks: Buffer[]) => Buffer.concat([Buffer.from('RIFF\0\0\0\0WAVE'), ...chunks]);
const kiwi = (from: number, to?: number) => [chunk('kiwi', Buffer.alloc(10)), chunk('data', pcm(2).subarray(from, to))];

const EXACT = {
  '16-bit WAV': wav(format(1, 16), chunk('data', pcm(2))),
  '24-bit WAV': wav(format(1, 24), chunk('data', pcm(3))),
  '32-bit WAV': wav(format(1, 32), chunk('data', pcm(4))),
  'extensible float WAV': wav(format(0xfffe, 32, 2, words(22, 3, 3, 0, 0, 0)), chunk('data', floats(2 ** -15))),
  'WAV with other chunks': wav(
    chunk('odd ', Buffer.alloc(3)),
    format(1, 16),
    chunk('data', pcm(2)),
    chunk('LIST', pcm(3)),
  ),
  'KiwiSDR WAV': wav(format(1, 16), ...kiwi(0, 2048), ...kiwi(2048, 4096), ...kiwi(4096)),
  'WAV of length zero': wav(format(1, 16), chunk('data', pcm(2), 0)),
  'WAV of too large a length': wav(format(1, 16), chunk('data', pcm(2), 1e9)),
  'WAV of too small a length': wav(format(1, 16), chunk('data', pcm(2), 400)),
  RF64: Buffer.concat([
    Buffer.from('RF64\0\0\0\0WAVE'),
    chunk('ds64', words(0, 0, 6000, 0, 0, 0, 0)),
    format(1, 16),
    chunk('data', pcm(2), 0xffffffff),
    chunk('LIST', pcm(2)),
  ]),
  AU: Buffer.concat([Buffer.from('.snd'), words(28, 0xffffffff, 3, 12001, 2, 0).swap32(), pcm(2).swap16()]),
  '16-bit FLAC': flac('16-bit'),
  '24-bit FLAC': flac('24-bit'),
};

t.test('containers are known by their content, and give their samples exactly', async (t) => {
  for (const [name, content] of Object.entries(EXACT)) {
    const rateHz = { '16-bit FLAC': 96001, '24-bit FLAC': 768000 }[name] ?? 12001;
    t.same(read('x', content), { rateHz, iq: SAMPLES }, name);
  }
});

t.test('raw samples take their format and rate from the name or from flags', async (t) => {
  t.same(read('a_2048k.cs16', pcm(2)), { rateHz: 2048000, iq: SAMPLES });
  t.same(read('gqrx_1_2_6175000_96000_fc.raw', floats(2 ** -15)), { rateHz: 96000, iq: SAMPLES });
  t.same(read('a.bin', pcm(2), { format: 'cs16', rateHz: 46511.7 }), { rateHz: 46511.7, iq: SAMPLES });
  const eight = {
    'a_48000.cu8': bytes(128),
    'a_48000.CS8': bytes(0),
    'a.wav': wav(format(1, 8), chunk('data', bytes(128))),
  };
  for (const [name, content] of Object.entries(eight)) t.ok(fidelityDb(read(name, content).iq, SAMPLES) > 30, name);
});

t.test('SigMF opens by either file, by their stem and as an archive', async (t) => {
  writeFileSync(join(folder, 's.sigmf-meta'), '{"global":{"core:datatype":"ci16_be","core:sample_rate":48000}}');
  writeFileSync(join(folder, 's.sigmf-data'), pcm(2).swap16());
  execFileSync('tar', ['-cf', 'a.sigmf', 's.sigmf-data', 's.sigmf-meta'], { cwd: folder });
  for (const name of ['s', 's.sigmf-meta', 's.sigmf-data', 'a.sigmf'])
    t.same(read(name), { rateHz: 48000, iq: SAMPLES }, name);
  t.throws(() => read('s.sigmf-meta', Buffer.from('{"global":{}}')), /core:datatype/);
  t.throws(() => read('s.sigmf-meta', Buffer.from('{')), /not JSON/);
});

t.test('one channel gets a silent second', async (t) => {
  t.same(
    [...read('x', wav(format(1, 16, 1), chunk('data', pcm(2)))).iq],
    [...SAMPLES].flatMap((x) => [x, 0]),
  );
});

t.test('floats keep their precision at any scale, whatever one corrupt value says', async (t) => {
  for (const scale of [2 ** -30, 1, 2 ** 20]) {
    const content = floats(scale);
    content.writeFloatLE(1e35, 0);
    content.writeFloatLE(NaN, 4);
    t.ok(
      fidelityDb(
        read('a_48000.cf32', content).iq.map((x) => 2 * x),
        SAMPLES,
        2,
      ) > 60,
      `scale ${scale}`,
    );
  }
});

t.test('a file cut short is read as far as it goes', async (t) => {
  t.same(read('x', EXACT['16-bit WAV'].subarray(0, 44 + 1001)).iq, SAMPLES.subarray(0, 500));
  t.same(read('x', flac('16-bit').subarray(0, -9)).iq, SAMPLES.subarray(0, 2 * 7 * 192));
});

t.test('a damaged FLAC frame becomes silence of its own length', async (t) => {
  const content = flac('16-bit');
  content[1000] ^= 4;
  const { iq } = read('x', content);
  const start = 384 * Math.floor(iq.findIndex((x, i) => x !== SAMPLES[i]) / 384);
  t.ok(start > 0);
  t.same(iq, SAMPLES.slice().fill(0, start, start + 384));
});

t.test('FLAC gives the samples whose MD5 its encoder stored', needsSignals, async (t) => {
  const name = 'drm/dream-A-9k-64qam-long.flac';
  t.same(
    createHash('md5')
      .update(readRecording(signalPath(name)).iq)
      .digest(),
    readSignal(name).subarray(26, 42),
  );
});

t.test('what cannot be read is refused with the cause', async (t) => {
  for (const [name, content, message] of [
    ['x', Buffer.alloc(0), 'it is empty'],
    ['x', Buffer.from('hello'), 'unknown format'],
    ['x', Buffer.from('fd377a585a00', 'hex'), 'packed with xz'],
    ['b-10k.cu8', bytes(0), 'give --rate'],
    ['x', wav(format(85, 16), chunk('data', pcm(2))), 'compressed'],
    ['x', wav(format(1, 16, 0), chunk('data', pcm(2))), '0 channels'],
    ['x', wav(format(1, 16)), 'ends before'],
    ['absent', undefined, 'no such file'],
    ['.', undefined, 'it is a folder'],
  ]) {
    t.throws(() => read(name, content), { name: 'InputError', message });
  }
});

const damage = fc.array(fc.tuple(fc.oneof(fc.nat(90), fc.nat(3000)), fc.nat(255)), { maxLength: 4 });
holds(
  t,
  'a damaged file is read or refused, and nothing else',
  fc.property(fc.constantFrom(...Object.values(EXACT)), damage, fc.nat(7000), (original, changes, length) => {
    const content = Buffer.from(original).subarray(0, length);
    for (const [at, byte] of changes) content[at] = byte;
    try {
      return read('x', content).iq.length < 1e6;
    } catch (error) {
      return error instanceof InputError;
    }
  }),
  500,
);

t.test('a WAV that is still being written already has a true header', async (t) => {
  const path = join(folder, 'out.wav');
  const writer = new WavWriter(path, 48000);
  for (let i = 0; i < 30; i++) writer.write(SAMPLES);
  t.equal(readFileSync(path).readUInt32LE(40), readFileSync(path).length - 44);
  writer.close();
  t.match(Recording.open(path), { rateHz: 48000, channels: 2, description: 'WAV, 16-bit' });
  t.same(read('out.wav').iq.subarray(29 * 3000), SAMPLES);
});
