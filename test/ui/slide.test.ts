import { deflateSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import crc from 'pngjs/lib/crc.js';
import t from 'tap';
import { resizeToFit } from '../../ui/paint/resize.js';
import { decodeSlide } from '../../ui/paint/slide.js';
import { fc, holds } from '../support/property.js';
import { png } from './fixtures.js';

const PNG = png(16, 12, (x) => [16 * x, 0, 255]);
const JPEG = jpeg.encode({ width: 16, height: 16, data: Buffer.alloc(4 * 256, 128) }, 90).data;

function chunk(type: string, content: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), content, Buffer.alloc(4)]);
  bytes.writeUInt32BE(content.length);
  bytes.writeInt32BE(crc.crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function header(width: number, height: number, interlace = 0, depth = 8, colourType = 6): Buffer {
  const content = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colourType, 0, 0, interlace]);
  content.writeUInt32BE(width);
  content.writeUInt32BE(height, 4);
  return chunk('IHDR', content);
}

const pngOf = (headers: Buffer[], data: Uint8Array) =>
  Buffer.concat([PNG.subarray(0, 8), ...headers, chunk('IDAT', deflateSync(data)), chunk('IEND', Buffer.alloc(0))]);

t.test('PNG and JPEG are decoded', async (t) => {
  t.same([...decodeSlide(PNG).rgba.subarray(12, 16)], [48, 0, 255, 255]);
  t.same([...decodeSlide(JPEG).rgba.subarray(0, 4)], [128, 128, 128, 255]);
  t.match(decodeSlide(Buffer.from('<svg/>')), { problem: /neither PNG nor JPEG/ });
});

t.test('a picture that would cost too much is refused', async (t) => {
  const refused = (bytes: Buffer, problem: RegExp) => t.match(decodeSlide(bytes), { problem });
  refused(pngOf([header(30_000, 30_000)], Buffer.alloc(9)), /307200 pixels/);
  refused(pngOf([header(1, 1), header(30_000, 30_000)], Buffer.alloc(5)), /307200 pixels/);
  refused(pngOf([header(4, 4, 1)], Buffer.alloc(10_000_000)), /larger than/);
  refused(Buffer.concat([PNG, Buffer.alloc(460_800)]), /460800 bytes/);
  const huge = Buffer.from(JPEG);
  huge.fill(0x7f, huge.indexOf('ffc0', 0, 'hex') + 5, huge.indexOf('ffc0', 0, 'hex') + 9);
  refused(huge, /maxResolutionInMP/);
  refused(Buffer.concat([JPEG, Buffer.from('ffda'.repeat(50), 'hex')]), /40 scans/);
});

t.test('a smaller copy averages its pixels and keeps its shape', async (t) => {
  const small = resizeToFit(decodeSlide(png(8, 4, (x) => [x % 2 ? 200 : 100, 0, 0])), 4, 4);
  t.same([small.width, small.height, small.rgba[0]], [4, 2, 150]);
});

const isSound = (slide) => 'problem' in slide || slide.rgba.length === 4 * slide.width * slide.height;
const side = fc.nat(6);
holds(
  t,
  'a PNG of any content, with good CRCs, gives a picture or a problem',
  fc.property(
    side,
    side,
    fc.nat(1),
    fc.constantFrom(1, 2, 4, 8, 16),
    fc.nat(6),
    fc.uint8Array({ max: 4, maxLength: 200, size: 'max' }),
    (width, height, interlace, depth, type, data) =>
      isSound(decodeSlide(pngOf([header(width, height, interlace, depth, type)], data))),
  ),
);
holds(
  t,
  'so does a damaged JPEG',
  fc.property(fc.array(fc.tuple(fc.nat(JPEG.length - 1), fc.nat(255)), { maxLength: 4 }), (damage) => {
    const bytes = Buffer.from(JPEG);
    for (const [at, value] of damage) bytes[at] = value;
    return isSound(decodeSlide(bytes));
  }),
);
