import { InputError } from '../../../hal/errors.js';
import {
  AMSS_BIT_RATE_HZ,
  AMSS_BLOCK_BITS,
  encodeAmssBlock,
  MAX_SEGMENTS,
  SEGMENT_BYTES,
} from '../../bearers/am/amss-blocks.js';
import { concatenate } from '../../data/fields.js';
import { CRC16 } from '../../fec/crc.js';
import { writeEntity } from '../drm/entities.js';
import { Network } from '../drm/network.js';
import { modulo, recent } from '../timeline.js';
import type { AmssDescription } from './description.js';

const CRC_BYTES = 2;
const ROOM_BYTES = MAX_SEGMENTS * SEGMENT_BYTES - CRC_BYTES;
const GROUP_MS = (1000 * 2 * AMSS_BLOCK_BITS) / AMSS_BIT_RATE_HZ;

/** The bits of an endless AMSS transmission. */
export class AmssEncoder {
  private readonly entities: Uint8Array[];
  private readonly block = recent(4, (index) => this.encode(index));

  constructor(
    private readonly station: AmssDescription,
    private readonly startUtcMs = 0,
  ) {
    const { id, label, alternatives } = station;
    const network = new Network({ description: {}, services: [{ id, shortId: 0, alternatives, links: [] }] });
    this.entities = network.entities(0).map((entity) => writeEntity(entity));
    if (label) this.entities.unshift(writeEntity({ kind: 'label', shortId: 0, textControl: 0, text: label }));
    const { length } = this.content(0);
    if (length > ROOM_BYTES) {
      throw new InputError(
        `AMSS holds ${ROOM_BYTES} bytes, and ${id} needs ${length}: shorten its label or alternatives`,
      );
    }
  }

  bit(index: number): number {
    const block = this.block(Math.floor(index / AMSS_BLOCK_BITS));
    return Math.floor(block / 2 ** (AMSS_BLOCK_BITS - 1 - modulo(index, AMSS_BLOCK_BITS))) % 2;
  }

  private content(minute: number): Uint8Array {
    const { localOffsetMinutes } = this.station;
    if (localOffsetMinutes === undefined) return concatenate(this.entities);
    return concatenate([...this.entities, writeEntity({ kind: 'time', utcMs: 60_000 * minute, localOffsetMinutes })]);
  }

  /** A group that holds the time changes with the minute, and the version flag with it. */
  private encode(index: number): number {
    const { id, languageCode, localOffsetMinutes } = this.station;
    const group = Math.floor(index / 2);
    const minute = localOffsetMinutes === undefined ? 0 : Math.floor((this.startUtcMs + group * GROUP_MS) / 60_000);
    const content = this.content(minute);
    const segments = Math.ceil((content.length + CRC_BYTES) / SEGMENT_BYTES);
    if (index % 2 === 0) {
      const head = (modulo(minute, 2) << 11) | ((segments - 1) << 4) | languageCode;
      return encodeAmssBlock({ kind: 'identity', payload: head * 2 ** 24 + parseInt(id, 16) });
    }
    const padded = new Uint8Array(segments * SEGMENT_BYTES - CRC_BYTES);
    padded.set(content);
    const address = modulo(group, segments);
    const segment = Buffer.from(CRC16.append(padded)).readUInt32BE(address * SEGMENT_BYTES);
    return encodeAmssBlock({ kind: 'segment', payload: address * 2 ** 32 + segment });
  }
}
