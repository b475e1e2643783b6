import type { ByteSource } from './byte-source.js';
import { type SampleFormat, type SampleStream, unreadable } from './sample-stream.js';

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
/** What recorders write where they could not know the length, or where RF64 gives it elsewhere. */
const UNKNOWN_LENGTHS = [0, 0x7fffffff, 0x7ffff000, 0x80000000, 0xffffffff];
const USUAL_CHUNKS = ['data', 'kiwi', 'LIST', 'auxi', 'JUNK', 'id3 ', 'ID3 ', 'cue ', 'bext', 'iXML'];

export const isWav = (source: ByteSource): boolean => /^(RIFF|RF64|BW64)....WAVE/s.test(source.peekText(12));

function readFormat(source: ByteSource, length: number): Pick<SampleStream, 'rateHz' | 'channels' | 'format'> {
  const chunk = source.peek(Math.min(length, 26));
  if (chunk.length < 16) throw unreadable(source, 'its WAV header is cut short');
  const tag = chunk.readUInt16LE(chunk.readUInt16LE(0) === EXTENSIBLE && chunk.length === 26 ? 24 : 0);
  if (tag !== PCM && tag !== FLOAT) throw unreadable(source, `it is compressed (WAV format ${tag}): save it as PCM`);
  const channels = chunk.readUInt16LE(2);
  const packed = Math.ceil(chunk.readUInt16LE(14) / 8);
  // Some recorders put 24 bits in four bytes, and say so only in the block size.
  const bytes = packed === 3 && chunk.readUInt16LE(12) === 4 * channels ? 4 : packed;
  const type: SampleFormat['type'] = tag === FLOAT ? 'float' : bytes === 1 ? 'unsigned' : 'signed';
  return { rateHz: chunk.readUInt32LE(4), channels, format: { type, bytes } };
}

/** Whether a chunk header comes next, rather than samples that the length field did not count. */
function chunkFollows(source: ByteSource, offset: number): boolean {
  const header = source.peek(offset + 8).subarray(offset);
  const id = header.toString('latin1', 0, 4);
  return (
    header.length === 8 && (USUAL_CHUNKS.includes(id) || (/^[\w ]{4}$/.test(id) && header.readUInt32LE(4) < 1 << 20))
  );
}

/** RIFF and RF64. All `data` chunks are joined, and lengths are believed only as far as the file bears them out. */
export function openWav(source: ByteSource): SampleStream {
  const container = source.read(12).toString('latin1', 0, 4) === 'RIFF' ? 'WAV' : 'RF64';
  let description: ReturnType<typeof readFormat> | undefined;
  let longLength = 0;
  let left = 0;
  let padding = 0;

  function findData(): boolean {
    for (let header = source.read(8); header.length === 8; header = source.read(8)) {
      const [id, length] = [header.toString('latin1', 0, 4), header.readUInt32LE(4)];
      if (id === 'data') {
        left = UNKNOWN_LENGTHS.includes(length) ? longLength || (chunkFollows(source, 0) ? 0 : Infinity) : length;
        padding = left % 2 || 0;
        return true;
      }
      if (id === 'fmt ') description ??= readFormat(source, length);
      if (id === 'ds64' && source.peek(16).length === 16) longLength = Number(source.peek(16).readBigUInt64LE(8));
      source.skip(length + (length % 2));
    }
    return false;
  }

  function read(count: number): Uint8Array {
    while (left === 0) {
      if (!chunkFollows(source, padding)) left = Infinity;
      else {
        source.skip(padding);
        if (!findData()) left = Infinity;
      }
    }
    const bytes = source.read(Math.min(count, left));
    left -= bytes.length;
    return bytes;
  }

  if (!findData()) throw unreadable(source, 'it ends before its samples begin');
  if (!description) throw unreadable(source, 'it has no WAV format chunk before its samples');
  return { container, ...description, read };
}
