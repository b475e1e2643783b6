/** Programme service data: the part of ID3v2.3 that NRSC-5 uses. */
import type { TextMessage } from '../../../data/content.js';
import { readText } from './text.js';

export const ID3_START = 'ID3\x03\x00';
export const HEADER_BYTES = 10;
export const TEXT_FRAMES: Partial<Record<string, string>> = {
  TIT2: 'title',
  TPE1: 'artist',
  TALB: 'album',
  TCON: 'genre',
};
/** What an XHDR frame asks of the display. */
export const Display = { cover: 0, logo: 1 } as const;

export interface Song extends TextMessage {
  /** The file that goes with it, where the station says. */
  picture?: number | 'logo';
}

/** A comment has a language and a short description before its text. */
function readComment(body: Buffer): string {
  const wide = body[0] === 1;
  const width = wide ? 2 : 1;
  let at = 4;
  while (at < body.length && body.subarray(at, at + width).some(Boolean)) at += width;
  return readText(body.subarray(at + width), wide);
}

function readPicture(body: Buffer): Song['picture'] {
  if (body[4] === Display.logo) return 'logo';
  return body[4] === Display.cover && body.length >= 8 ? body.readUInt16LE(6) : undefined;
}

export function readSong(tag: Buffer): Song | undefined {
  if (tag.length < HEADER_BYTES || tag.toString('latin1', 0, ID3_START.length) !== ID3_START) return undefined;
  const end = Math.min(
    tag.length,
    HEADER_BYTES + tag.subarray(6, 10).reduce((size, byte) => 128 * size + (byte & 0x7f), 0),
  );
  const tags: Partial<Record<string, string>> = {};
  let picture: Song['picture'];
  for (let at = HEADER_BYTES; at + HEADER_BYTES <= end;) {
    const id = tag.toString('latin1', at, at + 4);
    const body = tag.subarray(at + HEADER_BYTES, (at += HEADER_BYTES + tag.readUInt32BE(at + 4)));
    if (at > end) break;
    if (id === 'XHDR') picture = readPicture(body) ?? picture;
    const name = id === 'COMM' ? 'comment' : TEXT_FRAMES[id];
    const text = id === 'COMM' ? readComment(body) : readText(body.subarray(1), body[0] === 1);
    if (name && text) tags[name] = text;
  }
  const text = [tags.artist, tags.title].filter(Boolean).join(' - ') || (tags.comment ?? '');
  return { text, tags: tags as Record<string, string>, picture };
}
