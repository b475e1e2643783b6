import type { ByteSource } from './byte-source.js';
import { type SampleFormat, type SampleStream, unreadable } from './sample-stream.js';

const HEADER_BYTES = 24;
const ENCODINGS: Record<number, SampleFormat | undefined> = {
  2: { type: 'signed', bytes: 1 },
  3: { type: 'signed', bytes: 2 },
  4: { type: 'signed', bytes: 3 },
  5: { type: 'signed', bytes: 4 },
  6: { type: 'float', bytes: 4 },
  7: { type: 'float', bytes: 8 },
};

export const isAu = (source: ByteSource): boolean => source.peekText(4) === '.snd';

/** Sun audio. Nothing follows the samples, so the length field, which is often wrong, is not needed. */
export function openAu(source: ByteSource): SampleStream {
  const header = source.read(HEADER_BYTES);
  if (header.length < HEADER_BYTES) throw unreadable(source, 'its AU header is cut short');
  const [start, encoding, rateHz, channels] = [4, 12, 16, 20].map((at) => header.readUInt32BE(at));
  const format = ENCODINGS[encoding];
  if (!format) throw unreadable(source, `it is compressed (AU encoding ${encoding}): save it as linear PCM`);
  source.skip(start - HEADER_BYTES);
  return {
    container: 'AU',
    rateHz,
    channels,
    format: { ...format, bigEndian: true },
    read: (count) => source.read(count),
  };
}
