/** Text messages of DRM (ES 201 980 §6.5) and dynamic labels of DAB, whose segments are alike, with DL Plus. */
import * as z from 'zod';
import { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';

const SEGMENT_BYTES = 16;
const MAX_SEGMENTS = 8;
/** DRM fixes this field at 1111, which is DAB's code for UTF-8. */
const UTF8 = 15;
const COMMAND = { clear: 1, dlPlus: 2 };
/** TS 102 980 annex A. */
const CONTENT_TYPES = { title: 1, album: 2, artist: 4 };
const TAG_NAMES = ['title', 'album', 'artist'] as const;

/** A string that fits `bytes` of UTF-8. Accents are composed, since simple receivers cannot combine characters. */
export function utf8Schema(bytes: number): z.ZodString {
  return z
    .string()
    .normalize()
    .refine((text) => Buffer.byteLength(text) <= bytes, `it is over ${bytes} bytes of UTF-8: shorten it`);
}

const text = utf8Schema(MAX_SEGMENTS * SEGMENT_BYTES);
const tag = z.string().normalize().min(1).optional();
const tagged = z
  .strictObject({ text, title: tag, album: tag, artist: tag })
  .refine(
    (message) => TAG_NAMES.every((name) => message.text.includes(message[name] ?? '')),
    'title, album and artist must each be a part of the text',
  );

/** Plain text, or text with the parts that DL Plus names. Empty text clears the display. */
export const messageSchema = z.union([text, tagged]);
export type Message = z.infer<typeof messageSchema>;

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/u;
/** Arabic and Syriac, without their presentation forms, and the scripts of South Asia. */
const CONTEXTUAL = /[\u0600-\u074f]|[\u0900-\u0dff]/u;

/** Four flags: both directions, right to left, contextual and combining characters (ES 201 980 §6.7.2). */
export function textControl(text: string): number {
  const backwards = (text.match(/\p{L}/gu) ?? []).map((letter) => RIGHT_TO_LEFT.test(letter));
  const flags = [new Set(backwards).size > 1, backwards[0], CONTEXTUAL.test(text), /\p{M}/u.test(text)];
  return flags.reduce((field, flag) => 2 * field + (flag ? 1 : 0), 0);
}

export function cut(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

/** The segments of a message and then its DL Plus command, each with its CRC. `toggle` must flip with the message. */
export function messageSegments(message: Message, toggle: boolean): Uint8Array[] {
  const { text, ...tags } = typeof message === 'string' ? { text: message } : message;
  if (text === '') return [CRC16.append(command(toggle, COMMAND.clear).write(0, 8).toBytes())];
  const segments = cut(Buffer.from(text), SEGMENT_BYTES).map((body, number, bodies) => {
    const bits = new BitWriter()
      .flag(toggle)
      .flag(number === 0)
      .flag(number === bodies.length - 1)
      .flag(false);
    bits
      .write(body.length - 1, 4)
      .write(number || UTF8, 4)
      .write(number ? 0 : textControl(text), 4);
    return bits.bytes(body).toBytes();
  });
  return [...segments, ...dlPlus(text, tags, toggle)].map((segment) => CRC16.append(segment));
}

/** Every command here is one segment: both the first and the last. */
function command(toggle: boolean, code: number): BitWriter {
  return new BitWriter().flag(toggle).write(0b111, 3).write(code, 4);
}

function dlPlus(
  text: string,
  tags: Partial<Record<(typeof TAG_NAMES)[number], string>>,
  toggle: boolean,
): Uint8Array[] {
  const fields = TAG_NAMES.flatMap((name) => {
    const part = tags[name];
    return part ? [CONTENT_TYPES[name], [...text.slice(0, text.indexOf(part))].length, [...part].length - 1] : [];
  });
  if (fields.length === 0) return [];
  const bits = command(toggle, COMMAND.dlPlus).flag(toggle).write(0, 3).write(fields.length, 4);
  // The tags command, a new item with every message, and the item is running.
  bits
    .write(0, 4)
    .flag(toggle)
    .flag(true)
    .write(fields.length / 3 - 1, 2);
  return [bits.bytes(fields).toBytes()];
}
