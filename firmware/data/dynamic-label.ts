/** DAB's dynamic labels (EN 300 401 §7.4.5.2) and DRM's text messages (ES 201 980 §6.5): one format, with DL Plus. */
import { BitReader } from '../fec/bits.js';
import { CRC16 } from '../fec/crc.js';
import { decodeText, displayable, textDirection } from './charsets.js';
import type { TextMessage } from './content.js';
import { Segments } from './segments.js';
import { applyTags } from './text-tags.js';

const HEADER_BYTES = 2;
const CRC_BYTES = 2;
const COMMAND_FLAG = 0x10;
const CLEAR_DISPLAY = 1;
const DL_PLUS = 2;

interface Segment {
  toggle: number;
  first: boolean;
  last: boolean;
  command?: number;
  /** Of a first text segment, the character set; otherwise DL Plus's link bit and the segment number. */
  field2: number;
  /** Of a first text segment, the text control field. */
  field3: number;
  body: Uint8Array;
}

/** The length of a segment with its header and CRC, from its first two bytes. */
export function labelSegmentBytes(header: ArrayLike<number>): number {
  const field1 = header[0] & 15;
  if (!(header[0] & COMMAND_FLAG)) return HEADER_BYTES + field1 + 1 + CRC_BYTES;
  return HEADER_BYTES + (field1 === DL_PLUS ? (header[1] & 15) + 1 : 0) + CRC_BYTES;
}

function readSegment(bytes: Uint8Array): Segment | undefined {
  const length = labelSegmentBytes(bytes);
  if (bytes.length < length || !CRC16.holds(bytes.subarray(0, length))) return undefined;
  const bits = new BitReader(bytes);
  const toggle = bits.read(1);
  const first = bits.flag();
  const last = bits.flag();
  const isCommand = bits.flag();
  const field1 = bits.read(4);
  return {
    toggle,
    first,
    last,
    command: isCommand ? field1 : undefined,
    field2: bits.read(4),
    field3: bits.read(4),
    body: bytes.subarray(HEADER_BYTES, length - CRC_BYTES),
  };
}

/** The segments of one message or command. The toggle bit tells it from the one before. */
class Sequence {
  private readonly segments = new Segments();
  private toggle?: number;

  /** Returns the joined bodies once all are there. */
  add({ toggle, first, last, field2, body }: Segment): Uint8Array | undefined {
    const number = first ? 0 : field2 & 7;
    if (!first && number === 0) return undefined;
    if (toggle !== this.toggle) this.segments.clear();
    this.toggle = toggle;
    this.segments.add(number, last, body);
    return this.segments.whole();
  }
}

/** Delivers a message when it is complete, and again when tags are added to it; a repetition is not delivered. */
export class DynamicLabel {
  private characters = new Sequence();
  private readonly command = new Sequence();
  private coding = { charset: 0, textControl: 0 };
  /** The message on display, with its text as it was sent. */
  private current?: { toggle: number; text: string; tags?: Record<string, string> };
  private delivered = '';

  /** `charset` overrides what the segments say, for a system that has only one. */
  constructor(
    private readonly deliver: (message: TextMessage) => void,
    private readonly charset?: number,
  ) {}

  /** Takes a segment with its header and CRC. Bytes after it are ignored, and so is a damaged one. */
  push(bytes: Uint8Array): void {
    const segment = readSegment(bytes);
    if (!segment) return;
    if (segment.command === undefined) this.addCharacters(segment);
    else if (segment.command === DL_PLUS) this.addTags(segment);
    else if (segment.command === CLEAR_DISPLAY) this.clear();
  }

  private addCharacters(segment: Segment): void {
    if (segment.first) this.coding = { charset: this.charset ?? segment.field2, textControl: segment.field3 };
    const bytes = this.characters.add(segment);
    if (!bytes) return;
    const text = decodeText(bytes, this.coding.charset);
    this.current = { toggle: segment.toggle, text, tags: text === this.current?.text ? this.current.tags : undefined };
    this.show();
  }

  /** The tags command of TS 102 980 §7. Its link bit repeats the toggle bit of the message that it describes. */
  private addTags(segment: Segment): void {
    const command = this.command.add(segment);
    if (!command || this.current?.toggle !== segment.field2 >> 3) return;
    const bits = new BitReader(command);
    if (bits.read(4) !== 0) return;
    bits.skip(1);
    const itemRunning = bits.flag();
    const field = (): number => bits.read(8) & 0x7f;
    const count = bits.read(2) + 1;
    const tags = Array.from({ length: count }, () => ({ contentType: field(), start: field(), length: field() + 1 }));
    if (bits.overrun) return;
    this.current.tags = applyTags(this.current.text, tags, itemRunning);
    this.show();
  }

  private clear(): void {
    this.characters = new Sequence();
    this.current = undefined;
    this.show();
  }

  private show(): void {
    const { text = '', tags = {} } = this.current ?? {};
    const message: TextMessage = { text: displayable(text) };
    const direction = textDirection(this.coding.textControl);
    if (message.text && direction) message.direction = direction;
    if (Object.keys(tags).length > 0) message.tags = tags;
    const fingerprint = JSON.stringify(message);
    if (fingerprint === this.delivered) return;
    this.delivered = fingerprint;
    this.deliver(message);
  }
}
