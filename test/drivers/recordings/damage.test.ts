/** Damage that no check word gives away. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Crc } from '../../../firmware/fec/crc.js';
import { readFlacFrame } from '../../../drivers/recordings/flac-frame.js';
import { Random } from '../../../firmware/sim/random.js';
import { InputError } from '../../../hal/errors.js';
import { fc, holds } from '../../support/property.js';
import { readRecording } from '../../support/recordings.js';
import { scratch } from '../../support/skywave.js';

const folder = scratch(t);
const HEADER_CRC = new Crc({ width: 8, polynomial: 0x07, preset: 0, complement: false });
const FRAME_CRC = new Crc({ width: 16, polynomial: 0x8005, preset: 0, complement: false });
const BLOCK = 16;
let framesRead = 0;

function isReadOrRefused(name: string, content: Uint8Array | string, mostSamples: number): boolean {
  writeFileSync(join(folder, name), content);
  try {
    return readRecording(join(folder, name)).iq.length <= mostSamples;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** Random subframes, cut where a decoder finds their end, so that the CRC can be put there (RFC 9639 §9). */
function flacFrame(random: Random, bits: number, channels: number): Uint8Array {
  const layout = channels === 2 ? [1, 8, 9, 10][random.integer(4)] : 0;
  const header = HEADER_CRC.append([0xff, 0xf8, 0x60, layout << 4, random.integer(128), BLOCK - 1]);
  const body = random.bytes(80).map((byte) => byte & random.uint32());
  body[0] = ([0, 1, 8, 10, 12, 32, 35, 63][random.integer(8)] << 1) | random.integer(2);
  const planes = [new Float64Array(BLOCK), new Float64Array(BLOCK)].slice(0, channels);
  for (let length = 1; length <= body.length; length++) {
    const frame = FRAME_CRC.append([...header, ...body.subarray(0, length)]);
    if (readFlacFrame(frame, { channels, bits, maxBlock: BLOCK }, planes)) return (framesRead++, frame);
  }
  return header;
}

holds(
  t,
  'FLAC frames of any content with good CRCs',
  fc.property(fc.nat(), fc.integer({ min: 1, max: 32 }), fc.integer({ min: 1, max: 2 }), (seed, bits, channels) => {
    const random = new Random(seed);
    const start = Buffer.concat([Buffer.from('fLaC'), Buffer.of(0x80, 0, 0, 34), Buffer.alloc(34)]);
    start.writeUInt16BE(BLOCK, 10);
    start.writeUInt32BE(48_000 * 4096 + ((channels - 1) << 9) + ((bits - 1) << 4), 18);
    const frames = Array.from({ length: 6 }, () => flacFrame(random, bits, channels));
    return isReadOrRefused('x.flac', Buffer.concat([start, ...frames]), 2 * frames.length * 128 * BLOCK);
  }),
  100,
);
t.ok(framesRead > 50, `${framesRead} frames passed both CRCs`);

const value = fc.oneof(fc.jsonValue(), fc.integer(), fc.constantFrom(-1, 0, 1, 2, 1.5, 1e300, 48_000));
const datatype = fc.oneof(fc.stringMatching(/^[cr][fiu](8|16|32|64)(_[lb]e)?$/), { arbitrary: value, weight: 1 });
const usually = (usual) => fc.oneof({ arbitrary: fc.constant(usual), weight: 3 }, value);
const description = fc.record({
  global: fc.record({
    'core:datatype': datatype,
    'core:sample_rate': usually(48_000),
    'core:num_channels': usually(1),
  }),
  captures: fc.oneof(fc.array(fc.record({ 'core:header_bytes': value })), value),
});
writeFileSync(join(folder, 'x.sigmf-data'), readFileSync(new URL(import.meta.url)).subarray(0, 1000));

holds(
  t,
  'SigMF descriptions with any values',
  fc.property(fc.oneof(description, value), (meta) => isReadOrRefused('x.sigmf-meta', JSON.stringify(meta), 2000)),
  500,
);
