import { drmLanguageName, isoLanguageName } from '../../data/names.js';
import { AlternativeLists } from '../../data/sdc/alternatives.js';
import { COMMON_READERS, readEntities } from '../../data/sdc/entities.js';
import { hex } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import type { Emit, Service } from '../bearer.js';
import { type AmssBlock, MAX_SEGMENTS, SEGMENT_BYTES } from './amss-blocks.js';

/** The field of `width` bits that has `below` bits after it. */
const field = (payload: number, below: number, width: number): number => Math.floor(payload / 2 ** below) % 2 ** width;

interface Station {
  service: Service;
  alternatives: AlternativeLists;
}

/** From AMSS blocks to the station's identity and the data entities that it shares with DRM. */
export class AmssDecoder {
  private station?: Station;
  private lastIdentity?: number;
  private version?: number;
  private segmentCount = MAX_SEGMENTS;
  private readonly data = Buffer.alloc(MAX_SEGMENTS * SEGMENT_BYTES);
  /** A bit for each segment that `data` holds. */
  private received = 0;
  private sentMinute?: number;

  /** `described` is called when `service` may have changed, before any other event of that station. */
  constructor(
    private readonly emit: Emit,
    private readonly described: () => void,
  ) {}

  /** Absent until the id is certain. */
  get service(): Service | undefined {
    return this.station?.service;
  }

  reset(): void {
    this.station = this.lastIdentity = this.version = this.sentMinute = undefined;
    this.received = 0;
  }

  push({ kind, payload }: AmssBlock): void {
    if (kind === 'identity') this.readIdentity(payload);
    else {
      const address = field(payload, 32, 4);
      this.data.writeUInt32BE(field(payload, 0, 32), address * SEGMENT_BYTES);
      this.received |= 1 << address;
    }
    this.readEntityGroup();
  }

  /** The check is too short to trust alone, so an id must come twice. */
  private readIdentity(payload: number): void {
    const version = field(payload, 35, 1);
    if (this.version !== undefined && version !== this.version) this.received = 0;
    this.version = version;
    this.segmentCount = field(payload, 28, 4) + 1;
    const identity = field(payload, 0, 28);
    const id = hex(field(payload, 0, 24), 6);
    if (identity === this.lastIdentity && id !== this.service?.id) {
      const language = drmLanguageName(field(payload, 24, 4));
      const service: Service = { id, label: '', kind: 'audio', ...(language && { language }) };
      this.station = { service, alternatives: new AlternativeLists() };
      this.described();
    }
    this.lastIdentity = identity;
  }

  /** A group whose CRC fails is kept, since the next round replaces the segment that is wrong. */
  private readEntityGroup(): void {
    const { station, segmentCount } = this;
    const all = (1 << segmentCount) - 1;
    const group = this.data.subarray(0, segmentCount * SEGMENT_BYTES);
    if (!station || (this.received & all) !== all || !CRC16.holds(group)) return;
    this.received = 0;
    const { service, alternatives } = station;
    for (const entity of readEntities(group.subarray(0, -2), COMMON_READERS)) {
      alternatives.add(entity);
      if (entity.kind === 'label') service.label = entity.text;
      if (entity.kind === 'language' && entity.language) service.language = isoLanguageName(entity.language);
      if (entity.kind === 'language' && entity.country) service.country = entity.country;
      if (entity.kind === 'time' && entity.utcMs !== this.sentMinute) {
        this.sentMinute = entity.utcMs;
        this.emit({ type: 'time', utcMs: entity.utcMs, localOffsetMinutes: entity.localOffsetMinutes });
      }
    }
    this.described();
    for (const list of alternatives.changes(new Map([[0, service.id]]), 'am'))
      this.emit({ type: 'alternatives', ...list });
  }
}
