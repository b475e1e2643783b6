import { existsSync } from 'node:fs';
import { ByteSource } from './byte-source.js';
import { readUpTo, type SampleStream, unreadable } from './sample-stream.js';

const MAX_META_BYTES = 4 << 20;
const TAR_BLOCK = 512;
const PAIR_ENDING = /\.sigmf-(meta|data)$/i;

interface Meta {
  global?: Record<string, unknown>;
  captures?: Record<string, unknown>[];
}

/** The file that holds the samples of `path`, which for SigMF may name either half of a pair, or their stem. */
export function samplesPath(path: string): string {
  if (PAIR_ENDING.test(path)) return path.replace(/meta$/, 'data').replace(/META$/, 'DATA');
  return !existsSync(path) && existsSync(`${path}.sigmf-data`) ? `${path}.sigmf-data` : path;
}

const isArchive = (source: ByteSource): boolean => /\.sigmf$/i.test(source.name);
export const isSigmf = (source: ByteSource): boolean => PAIR_ENDING.test(source.name) || isArchive(source);

/** Moves to the member of a tar archive whose name ends so, and returns its length. */
function findMember(archive: ByteSource, ending: string): number {
  for (let header = archive.read(TAR_BLOCK); header.length === TAR_BLOCK; header = archive.read(TAR_BLOCK)) {
    const length = Math.max(0, parseInt(header.toString('latin1', 124, 136), 8) || 0);
    const isFile = header[156] === 0 || header[156] === 0x30;
    if (isFile && header.toString('utf8', 0, 100).split('\0')[0].endsWith(ending)) return length;
    archive.skip(Math.ceil(length / TAR_BLOCK) * TAR_BLOCK);
  }
  throw unreadable(archive, `the SigMF archive holds no ${ending} file`);
}

function readMeta(samples: ByteSource): Meta | null {
  const source = new ByteSource(samples.name.replace(/data$/, 'meta').replace(/DATA$/, 'META'));
  try {
    const length = isArchive(source) ? findMember(source, '.sigmf-meta') : (source.size ?? 0);
    if (length > MAX_META_BYTES) throw unreadable(source, `its description is over ${MAX_META_BYTES >> 20} MiB`);
    return JSON.parse(new TextDecoder().decode(source.read(length))) as Meta | null;
  } catch (error) {
    throw error instanceof SyntaxError ? unreadable(source, `its description is not JSON (${error.message})`) : error;
  } finally {
    source.close();
  }
}

export function openSigmf(source: ByteSource, givenRateHz?: number): SampleStream {
  const meta = readMeta(source);
  const datatype = JSON.stringify(meta?.global?.['core:datatype']);
  const [, kind, type, bits, order] = /^"([cr])([fiu])(8|16|32|64)(?:_([lb])e)?"$/.exec(datatype) ?? [];
  if (!kind) throw unreadable(source, `core:datatype is ${datatype}, not a SigMF type such as "ci16_le"`);
  const rateHz = givenRateHz ?? meta?.global?.['core:sample_rate'];
  if (typeof rateHz !== 'number') throw unreadable(source, 'its description has no core:sample_rate: give --rate');
  const streams = meta?.global?.['core:num_channels'] ?? 1;
  if (typeof streams !== 'number') throw unreadable(source, 'core:num_channels is not a number');

  const read = readUpTo(source, isArchive(source) ? findMember(source, '.sigmf-data') : Infinity);
  const headerBytes = meta?.captures?.[0]?.['core:header_bytes'];
  if (Number.isInteger(headerBytes) && !isArchive(source)) source.skip(headerBytes as number);
  return {
    container: 'SigMF',
    rateHz,
    channels: (kind === 'c' ? 2 : 1) * streams,
    format: {
      type: type === 'f' ? 'float' : type === 'i' ? 'signed' : 'unsigned',
      bytes: Number(bits) / 8,
      bigEndian: order === 'b',
    },
    read,
  };
}
