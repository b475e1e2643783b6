/** Decodes pictures from the air, refusing any that would cost more memory or time than a slide should. */
import { createRequire } from 'node:module';
import { inflateSync } from 'node:zlib';
import { messageOf } from '../../hal/errors.js';

/** The largest object of the SlideShow's enhanced profile (TS 101 499). */
const MAX_SLIDE_BYTES = 460_800;
const MAX_SLIDE_PIXELS = 640 * 480;
/** Each scan of a progressive JPEG walks the whole picture. Encoders write about ten. */
const MAX_JPEG_SCANS = 40;
const MAX_JPEG_MEGABYTES = 12;
const PNG_SIGNATURE = '89504e470d0a1a0a';

export interface Picture {
  width: number;
  height: number;
  rgba: Uint8Array;
}

export type Slide = Picture | { problem: string };

const require = createRequire(import.meta.url);

/** Goes by the bytes, since the type that a broadcast declares cannot be trusted. */
export function pictureType(body: Uint8Array): 'image/png' | 'image/jpeg' | undefined {
  const start = Buffer.from(body.subarray(0, 8)).toString('hex');
  if (start === PNG_SIGNATURE) return 'image/png';
  return start.startsWith('ffd8ff') ? 'image/jpeg' : undefined;
}

function decodePng(file: Buffer): Picture {
  const compressed: Buffer[] = [];
  let pixels = 0;
  for (let at = 8; at + 12 <= file.length; at += 12 + file.readUInt32BE(at)) {
    const type = file.toString('latin1', at + 4, at + 8);
    const content = file.subarray(at + 8, at + 8 + file.readUInt32BE(at));
    if (type === 'IDAT') compressed.push(content);
    if (type !== 'IHDR') continue;
    pixels = content.readUInt32BE(0) * content.readUInt32BE(4);
    if (pixels === 0 || pixels > MAX_SLIDE_PIXELS) throw new Error(`it must have 1 to ${MAX_SLIDE_PIXELS} pixels`);
  }
  // pngjs inflates an interlaced picture without any limit. A pixel takes at most eight bytes and a filter byte.
  inflateSync(Buffer.concat(compressed), { maxOutputLength: 9 * pixels + 1 });
  const { width, height, data } = (require('pngjs') as typeof import('pngjs')).PNG.sync.read(file);
  return { width, height, rgba: data };
}

function decodeJpeg(file: Buffer): Picture {
  const scans = file.reduce((count, byte, i) => count + Number(byte === 0xda && file[i - 1] === 0xff), 0);
  if (scans > MAX_JPEG_SCANS) throw new Error(`it has more than ${MAX_JPEG_SCANS} scans`);
  const { width, height, data } = (require('jpeg-js') as typeof import('jpeg-js')).decode(file, {
    useTArray: true,
    maxResolutionInMP: MAX_SLIDE_PIXELS / 1e6,
    maxMemoryUsageInMB: MAX_JPEG_MEGABYTES,
  });
  if (!(width * height > 0)) throw new Error('it is empty');
  return { width, height, rgba: data };
}

export function decodeSlide(body: Uint8Array): Slide {
  try {
    const type = pictureType(body);
    if (!type) throw new Error('it is neither PNG nor JPEG');
    if (body.length > MAX_SLIDE_BYTES) throw new Error(`it is larger than ${MAX_SLIDE_BYTES} bytes`);
    const file = Buffer.from(body.buffer, body.byteOffset, body.length);
    return type === 'image/png' ? decodePng(file) : decodeJpeg(file);
  } catch (error) {
    return { problem: `Cannot show this slide: ${messageOf(error)}` };
  }
}
