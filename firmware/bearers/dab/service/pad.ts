/** Programme-associated data (EN 300 401 §7.4): dynamic label segments and data groups, a few bytes in each frame. */
import { labelSegmentBytes } from '../../../data/dynamic-label.js';
import { CRC16 } from '../../../fec/crc.js';
import type { PadField } from './audio-stream.js';

/** Application types. Each but the length indicator is followed by the type of its continuation. */
export const PadType = { end: 0, length: 1, label: 2, mot: 12 } as const;
export const SUBFIELD_BYTES = [4, 6, 8, 12, 16, 24, 32, 48];

const Size = { short: 1, variable: 2 } as const;
const SHORT_BYTES = 4;
const MAX_INDICATORS = 4;
const LENGTH_INDICATOR_BYTES = 4;

interface PadSink {
  labelSegment(segment: Uint8Array): void;
  /** `type` is the application type that started the group. */
  dataGroup(type: number, group: Uint8Array): void;
}

interface Subfield {
  type: number;
  length: number;
}

export class PadReader {
  /** What an X-PAD without indicators would continue. */
  private previous?: Subfield;
  private label?: number[];
  private indicator: number[] = [];
  private announcedBytes?: number;
  private group?: { type: number; length: number; bytes: number[] };

  constructor(private readonly sink: PadSink) {}

  /** An audio frame was lost, and with it a piece of whatever was under way. */
  interrupt(): void {
    this.previous = this.label = this.group = this.announcedBytes = undefined;
  }

  push({ extended, fixed }: PadField): void {
    const size = fixed[0] >> 4;
    if (size !== Size.short && size !== Size.variable) return;
    let at = extended.length;
    const take = (count: number): number[] => Array.from({ length: count }, () => extended[--at] ?? 0);
    const hasIndicators = Boolean(fixed[1] & 2);
    const subfields = hasIndicators ? readIndicators(size, () => take(1)[0]) : this.previous ? [this.previous] : [];
    if (subfields.reduce((sum, { length }) => sum + length, 0) > at) return this.interrupt();
    for (const { type, length } of subfields) this.add(type, take(length), hasIndicators);
    const last = subfields.at(-1);
    this.previous = last && { type: last.type | 1, length: extended.length - at };
  }

  private add(type: number, bytes: number[], isIndicated: boolean): void {
    if (type === PadType.length) return this.addLength(isIndicated ? bytes : [...this.indicator, ...bytes]);
    if (type === PadType.label) this.label = [];
    if ((type & ~1) === PadType.label) return this.addToLabel(bytes);
    if (type !== (this.group?.type ?? NaN) + 1 || this.announcedBytes !== undefined) {
      if (this.announcedBytes === undefined) return;
      this.group = { type, length: this.announcedBytes, bytes: [] };
      this.announcedBytes = undefined;
    }
    this.addToGroup(bytes);
  }

  private addLength(bytes: number[]): void {
    const indicator = (this.indicator = bytes.slice(0, LENGTH_INDICATOR_BYTES));
    const holds = indicator.length === LENGTH_INDICATOR_BYTES && CRC16.holds(Uint8Array.from(indicator));
    this.announcedBytes = holds ? ((indicator[0] & 0x3f) << 8) | indicator[1] : undefined;
  }

  private addToLabel(bytes: number[]): void {
    const { label } = this;
    if (!label || label.push(...bytes) < labelSegmentBytes(label)) return;
    this.label = undefined;
    this.sink.labelSegment(Uint8Array.from(label));
  }

  private addToGroup(bytes: number[]): void {
    const { group } = this;
    if (!group || group.bytes.push(...bytes) < group.length) return;
    this.group = undefined;
    this.sink.dataGroup(group.type, Uint8Array.from(group.bytes.slice(0, group.length)));
  }
}

function readIndicators(size: number, nextByte: () => number): Subfield[] {
  if (size === Size.short) return [{ type: nextByte() & 31, length: SHORT_BYTES - 1 }];
  const subfields: Subfield[] = [];
  while (subfields.length < MAX_INDICATORS) {
    const indicator = nextByte();
    if ((indicator & 31) === PadType.end) break;
    subfields.push({ type: indicator & 31, length: SUBFIELD_BYTES[indicator >> 5] });
  }
  return subfields;
}
