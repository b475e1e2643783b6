import type { ByteSource } from './byte-source.js';
import { type FlacFrame, type FlacInfo, readFlacFrame } from './flac-frame.js';
import { type SampleStream, unreadable } from './sample-stream.js';

const STREAMINFO_BYTES = 34;

/** The length of the ID3 tag that some taggers put in front. */
function tagBytes(source: ByteSource): number {
  if (source.peekText(3) !== 'ID3') return 0;
  return (
    10 +
    source
      .peek(10)
      .subarray(7)
      .reduce((length, byte) => 128 * length + (byte & 127), 0)
  );
}

export const isFlac = (source: ByteSource): boolean => source.peekText(4, tagBytes(source)) === 'fLaC';

function readMetadata(source: ByteSource): FlacInfo & { rateHz: number } {
  source.skip(tagBytes(source) + 4);
  const block = source.peek(4 + STREAMINFO_BYTES).subarray(4);
  if (block.length < STREAMINFO_BYTES) throw unreadable(source, 'its FLAC header is cut short');
  const packed = block.readUInt32BE(10);
  const info = {
    maxBlock: block.readUInt16BE(2),
    rateHz: packed >>> 12,
    channels: ((packed >> 9) & 7) + 1,
    bits: ((packed >> 4) & 31) + 1,
  };
  for (let last = false; !last;) {
    const header = source.read(4);
    if (header.length < 4) throw unreadable(source, 'it ends before its samples begin');
    last = header[0] >= 0x80;
    source.skip(header.readUIntBE(1, 3));
  }
  return info;
}

/**
 * FLAC at any rate. Packaged decoders see only the frames, and so fail on the rates of radio recordings that only
 * STREAMINFO can state, such as 96001 or 768000 Hz. Damaged frames become silence, which keeps the timing.
 */
export function openFlac(source: ByteSource): SampleStream {
  const info = readMetadata(source);
  const { rateHz, channels, maxBlock } = info;
  const planes = Array.from({ length: channels }, () => new Float64Array(maxBlock));
  const pcm = new (info.bits > 16 ? Int32Array : Int16Array)(maxBlock * channels);
  const frameBytes = channels * pcm.BYTES_PER_ELEMENT;
  const scale = 2 ** (8 * pcm.BYTES_PER_ELEMENT - info.bits);
  const longestFrame = 2 * pcm.byteLength + 1024;
  let expected: number | undefined;
  let silentBytes = 0;
  let pending = new Uint8Array(0);

  function findFrame(): FlacFrame | undefined {
    for (let data = source.peek(longestFrame); data.length > 0; data = source.peek(longestFrame)) {
      const frame = readFlacFrame(data, info, planes);
      const nextSync = data.indexOf(0xff, 1);
      source.skip(frame?.bytes ?? (nextSync < 0 ? data.length : nextSync));
      if (frame) return frame;
    }
    return undefined;
  }

  function decodeFrame(): void {
    const frame = findFrame();
    if (!frame) return;
    const missing = frame.first - (expected ?? frame.first);
    silentBytes = missing > 0 && missing < 10 * rateHz ? missing * frameBytes : 0;
    expected = frame.first + frame.length;
    planes.forEach((plane, channel) => {
      for (let i = 0; i < frame.length; i++) pcm[i * channels + channel] = plane[i] * scale;
    });
    pending = new Uint8Array(pcm.buffer, 0, frame.length * frameBytes);
  }

  function read(count: number): Uint8Array {
    if (pending.length === 0) decodeFrame();
    const bytes = silentBytes > 0 ? new Uint8Array(Math.min(count, silentBytes)) : pending.subarray(0, count);
    if (silentBytes > 0) silentBytes -= bytes.length;
    else pending = pending.subarray(count);
    return bytes;
  }

  return { container: 'FLAC', rateHz, channels, format: { type: 'signed', bytes: pcm.BYTES_PER_ELEMENT }, read };
}
