/** What a station sends beside its sound, as byte streams that go round and round. */
import { FILE_TRANSFER, GUIDE_PORT, Mime, Tag } from '../../bearers/hd/services/guide.js';
import { Display, ID3_START, TEXT_FRAMES } from '../../bearers/hd/services/id3.js';
import { FILE_HEADER_BYTES, FRAGMENT_BYTES, FRAGMENT_HEADER_BYTES } from '../../bearers/hd/services/lot.js';
import { songPort } from '../../bearers/hd/services/multiplex.js';
import { BLOCK_BYTES, MARKER } from '../../bearers/hd/transport/block-stream.js';
import { frameCheck } from '../../bearers/hd/transport/checks.js';
import { AAS_PROTOCOL, ESCAPE, ESCAPED_BIT, FLAG } from '../../bearers/hd/transport/hdlc.js';
import { drawSlide } from '../data/slide.js';
import { modulo } from '../timeline.js';
import { encodeText, type HdProgramme } from './description.js';

const COVER_ART_SERVICE = 265;
/** The start of the year 4095, in the packed form of LOT. */
const NEVER_EXPIRES = 0xfff1_0800;

export const little = (value: number, bytes: number): number[] =>
  Array.from({ length: bytes }, (_, at) => (value >>> (8 * at)) & 0xff);
const big = (value: number, bytes: number): number[] => little(value, bytes).reverse();
const ascii = (text: string): number[] => [...Buffer.from(text, 'latin1')];

/** `length` bytes of a stream that repeats for ever, from its byte `from`. */
export const cycled = (stream: number[], from: number, length: number): number[] =>
  Array.from({ length }, (_, at) => stream[modulo(from + at, stream.length)]);

/** The next frame's flag ends it. */
export function framed(body: number[]): number[] {
  const checked = [...body, ...little(frameCheck(Uint8Array.from(body)), 2)];
  return [FLAG, ...checked.flatMap((byte) => (byte === FLAG || byte === ESCAPE ? [ESCAPE, byte ^ ESCAPED_BIT] : byte))];
}

export const packet = (port: number, sequence: number, payload: number[]): number[] =>
  framed([AAS_PROTOCOL, ...little(port, 2), ...little(sequence, 2), ...payload]);

/** A cover's file id is its song's place in the list. */
export function songStream(programme: number, { songs }: HdProgramme, index: number): number[] {
  const song: Partial<Record<string, string | number>> = songs[index];
  const frame = (id: string, body: number[]): number[] => [...ascii(id), ...big(body.length, 4), 0, 0, ...body];
  const frames = Object.entries(TEXT_FRAMES).flatMap(([id, name = '']) => {
    if (song[name] === undefined) return [];
    const { wide, bytes } = encodeText(String(song[name]));
    return frame(id, [...(wide ? [1, 0xff, 0xfe] : [0]), ...bytes]);
  });
  const display = song.cover === undefined ? [Display.logo, 0] : [Display.cover, 2, ...little(index, 2)];
  frames.push(...frame('XHDR', [...little(Mime.cover, 4), ...display]));
  return packet(songPort(programme), index, [
    ...ascii(ID3_START),
    0,
    0,
    0,
    frames.length >> 7,
    frames.length & 0x7f,
    ...frames,
  ]);
}

const portsOf = (programme: number): { cover: number; logo: number } => ({
  cover: 0x1000 + 2 * programme,
  logo: 0x1001 + 2 * programme,
});

function guideEntry({ programmeType }: HdProgramme, index: number): number[] {
  const field = (tag: number, body: number[]): number[] => [tag, body.length + 1, ...body];
  const files = (id: number, use: 'cover' | 'logo'): number[] =>
    field(Tag.dataComponent, [
      id,
      ...little(portsOf(index)[use], 2),
      ...little(COVER_ART_SERVICE, 2),
      FILE_TRANSFER,
      0,
      0,
      ...little(Mime[use], 4),
    ]);
  return [
    ...[Tag.audioService, index + 1, 0, 2],
    ...field(Tag.name, [0, ...ascii(`HD${index + 1}`)]),
    ...field(Tag.audioComponent, [0, index, programmeType, 0, 0, 0, 0, ...little(Mime.hdc, 4)]),
    ...files(1, 'cover'),
    ...files(2, 'logo'),
  ];
}

export function fileFragments(id: number, name: string, body: Uint8Array): number[][] {
  const header = [1, NEVER_EXPIRES, body.length, Mime.png].flatMap((value) => little(value, 4)).concat(ascii(name));
  return Array.from({ length: Math.ceil(body.length / FRAGMENT_BYTES) }, (_, index) => [
    ...[
      index === 0 ? FILE_HEADER_BYTES + name.length : FRAGMENT_HEADER_BYTES,
      1,
      ...little(id, 2),
      ...little(index, 4),
    ],
    ...(index === 0 ? header : []),
    ...body.subarray(FRAGMENT_BYTES * index, FRAGMENT_BYTES * (index + 1)),
  ]);
}

/** The guide before each picture, in marked blocks without error protection. */
export function carousel(programmes: HdProgramme[]): number[] {
  const guide = packet(GUIDE_PORT, 0, programmes.flatMap(guideEntry));
  const picture = (port: number, id: number, name: string, seed?: number): number[] =>
    seed === undefined
      ? []
      : [...fileFragments(id, name, drawSlide(seed)).flatMap((fragment, at) => packet(port, at, fragment)), ...guide];
  const stream = guide.concat(
    programmes.flatMap(({ logo, songs }, index) => [
      ...picture(portsOf(index).logo, 0, `logo-${logo}.png`, logo),
      ...songs.flatMap(({ cover }, id) => picture(portsOf(index).cover, id, `cover-${cover}.png`, cover)),
    ]),
  );
  const block = (index: number): number[] =>
    Array.from({ length: BLOCK_BYTES }, (_, at) => stream[BLOCK_BYTES * index + at] ?? FLAG);
  return Array.from({ length: Math.ceil(stream.length / BLOCK_BYTES) }, (_, index) => [
    ...big(MARKER, 4),
    ...block(index),
  ]).flat();
}
