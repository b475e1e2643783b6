/** Journaline (TS 102 979): a tree of text pages, one in each data group. */
import { deflateRawSync } from 'node:zlib';
import * as z from 'zod';
import { concatenate } from '../../data/fields.js';
import { BitWriter } from '../../fec/bits.js';
import { writeDataGroup } from './data-group.js';

const TYPE = { menu: 1, text: 2, title: 3, list: 4 };
const CODE = { title: 1, link: 2, text: 3, row: 4, column: 5, lineBreak: 0x10 };
const DEFLATE = 8;
const MAX_BODY_BYTES = 4089;
const MAX_LINKS = 32;

/** A page with `pages` is a menu; one with `rows` is a list, with tabs between its columns. */
export interface Page {
  title: string;
  text?: string;
  rows?: string[];
  pages?: Page[];
}

function pageSchema(levelsBelow: number): z.ZodType<Page, Page> {
  const leaf = z.strictObject({
    title: z.string().min(1),
    text: z.string().optional(),
    rows: z.array(z.string()).optional(),
  });
  const page: z.ZodType<Page, Page> =
    levelsBelow === 0
      ? leaf
      : leaf.extend({
          pages: z
            .array(pageSchema(levelsBelow - 1))
            .min(1)
            .max(MAX_LINKS)
            .optional(),
        });
  return page
    .refine(
      ({ text, rows, pages }) => [text, rows, pages].filter(Boolean).length < 2,
      'give only one of text, rows and pages',
    )
    .refine(
      (page) => writeBody(page, []).length <= MAX_BODY_BYTES,
      `the page is over ${MAX_BODY_BYTES} bytes: split it`,
    );
}

/** The root menu, with up to three levels below it. */
export const journalineSchema = pageSchema(3);

/** Control codes would be taken for markup. */
function encode(text: string): number[] {
  return [...Buffer.from(text)].map((byte) => (byte === 0x0a ? CODE.lineBreak : Math.max(byte, 0x20)));
}

function writeBody({ title, text, rows = [], pages = [] }: Page, linkIds: number[]): Uint8Array {
  return Uint8Array.from(
    [
      [CODE.title, ...encode(title)],
      text ? [CODE.text, ...encode(text)] : [],
      ...rows.flatMap((row) => row.split('\t').map((cell, i) => [i ? CODE.column : CODE.row, ...encode(cell)])),
      ...pages.map((page, i) => [CODE.link, linkIds[i] >> 8, linkIds[i], ...encode(page.title)]),
    ].flat(),
  );
}

/** Pages are numbered level by level from the root, which is 0. Each is compressed if that makes it shorter. */
export function journalineGroups(root: Page): Uint8Array[] {
  const all = [root];
  const groups: Uint8Array[] = [];
  for (const [id, page] of all.entries()) {
    const plain = writeBody(page, page.pages?.map((child) => all.push(child) - 1) ?? []);
    const deflated = concatenate([Uint8Array.of(DEFLATE), deflateRawSync(plain)]);
    const compressed = deflated.length < plain.length;
    const type = page.pages ? TYPE.menu : page.rows ? TYPE.list : page.text ? TYPE.text : TYPE.title;
    const object = new BitWriter().write(id, 16).write(type, 3).flag(true).flag(compressed).write(0, 3);
    groups.push(writeDataGroup({ type: 0, continuity: id }, object.bytes(compressed ? deflated : plain).toBytes()));
  }
  return groups;
}
