/** Data entities (ES 201 980 §6.4.3), which DRM sends in its SDC and AMSS on the carrier of an AM station. */
import { BitReader } from '../../fec/bits.js';
import { readLabel, readLanguage, readTime, type DescriptionEntity } from './descriptions.js';
import {
  readDetailedRegion,
  readExtension,
  readMultiplexFrequencies,
  readOtherService,
  readRegion,
  readSchedule,
  type FrequencyEntity,
} from './frequencies.js';

/** A parser for each entity type. It is given the body, and returns nothing for a form that is reserved. */
export type EntityReaders<Body> = Partial<Record<number, (bits: BitReader) => Body | undefined>>;

/** `version` is the version flag: it marks the next configuration, or the edition of a list, according to the type. */
export type Versioned<Body> = Body & { version: number };

export type CommonEntity = DescriptionEntity | FrequencyEntity;

/** The entities that DRM and AMSS share. */
export const COMMON_READERS: EntityReaders<CommonEntity> = {
  1: readLabel,
  3: readMultiplexFrequencies,
  4: readSchedule,
  7: readRegion,
  8: readTime,
  11: readOtherService,
  12: readLanguage,
  13: readDetailedRegion,
  15: readExtension,
};

/** The entities of a data field. Those of an unknown type, or too short for their fields, are left out. */
export function readEntities<Body>(field: Uint8Array, readers: EntityReaders<Body>): Versioned<Body>[] {
  const entities: Versioned<Body>[] = [];
  for (let start = 0; start + 2 <= field.length;) {
    const header = new BitReader(field, 8 * start);
    const length = header.read(7);
    const version = header.read(1);
    const type = header.read(4);
    const end = start + 2 + length;
    const padding = length === 0 && type === 0;
    if (padding || end > field.length) break;

    // The length leaves out the first four bits of the body, which share a byte with the header.
    const bits = new BitReader(field.subarray(start + 1, end), 4);
    const body = readers[type]?.(bits);
    if (body && !bits.overrun) entities.push({ ...body, version });
    start = end;
  }
  return entities;
}
