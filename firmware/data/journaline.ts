/** Journaline (TS 102 979): a tree of short text pages, each in one data group. */
import { BitReader } from '../fec/bits.js';
import { CRC16 } from '../fec/crc.js';
import { Charset, decodeText, displayable } from './charsets.js';
import type { JournalinePage } from './content.js';
import type { DataGroup } from './data-group.js';
import { inflate } from './inflate.js';
import { MAX_PAGE_BYTES } from './limits.js';

const GENERAL_DATA = 0;
const HEADER_BYTES = 3;
const DEFLATE = 0x08;
const KINDS = [undefined, 'menu', 'text', 'title', 'list'] as const;

/** The codes that start an element. Every byte below 0x10 ends the one before. */
const Element = { end: 0x00, title: 0x01, link: 0x02, body: 0x03, row: 0x04, column: 0x05 } as const;

/** The escapes within text that matter to a plain display. */
const Escape = { lineBreak: 0x10, data: 0x1a, moreData: 0x1b, extendedBegin: 0x1c, extendedEnd: 0x1d } as const;

/** Reads up to the next element. The parameters of escapes are binary, so they are stepped over and not scanned. */
function readText(bits: BitReader): string {
  const bytes: number[] = [];
  while (bits.remaining > 0) {
    const byte = bits.read(8);
    if (byte < 0x10) {
      bits.skip(-8);
      break;
    }
    if (byte >= 0x20) bytes.push(byte);
    else if (byte === Escape.lineBreak) bytes.push(0x0a);
    else if (byte === Escape.data || byte === Escape.moreData) bits.skip(8 * (bits.read(8) + 1));
    else if (byte === Escape.extendedBegin || byte === Escape.extendedEnd) bits.skip(8);
  }
  return displayable(decodeText(Uint8Array.from(bytes), Charset.utf8));
}

function readElements(content: Uint8Array): Pick<JournalinePage, 'title' | 'text' | 'items'> {
  const bits = new BitReader(content);
  const page: Pick<JournalinePage, 'title' | 'text' | 'items'> = { title: '', items: [] };
  for (let code = bits.read(8); code !== Element.end; code = bits.read(8)) {
    const target = code === Element.link ? bits.read(16) : undefined;
    const text = readText(bits);
    const row = page.items.at(-1);
    if (code === Element.title) page.title = text;
    else if (code === Element.body) page.text = text;
    else if (code === Element.link) page.items.push({ label: text, target });
    else if (code === Element.column && row) row.label += `\t${text}`;
    else if (code === Element.row || code === Element.column) page.items.push({ label: text });
  }
  return page;
}

function readPage(object: Uint8Array, extendedHeaderBytes: number): JournalinePage | undefined {
  const bits = new BitReader(object);
  const id = bits.read(16);
  const kind = KINDS.at(bits.read(3));
  bits.skip(1);
  const compressed = bits.flag();
  const sent = object.subarray(HEADER_BYTES + extendedHeaderBytes);
  if (!kind || (compressed && sent[0] !== DEFLATE)) return undefined;
  const content = compressed ? inflate('raw', sent.subarray(1), MAX_PAGE_BYTES) : sent;
  return content?.length ? { type: 'journaline', id, kind, ...readElements(content) } : undefined;
}

/** Delivers each page when it is new or has changed. */
export class Journaline {
  /** By page id. The CRC covers the revision index too. */
  private readonly checksums = new Map<number, number>();

  constructor(
    private readonly deliver: (page: JournalinePage) => void,
    private readonly extendedHeaderBytes = 0,
  ) {}

  push({ type, data }: DataGroup): void {
    if (type !== GENERAL_DATA) return;
    const page = readPage(data, this.extendedHeaderBytes);
    const checksum = CRC16.of(data);
    if (!page || this.checksums.get(page.id) === checksum) return;
    this.checksums.set(page.id, checksum);
    this.deliver(page);
  }
}
