/** The entities that say where else a service is heard. All use the list mechanism for their version flag. */
import type { BitReader } from '../../fec/bits.js';
import { readEach } from '../fields.js';
import { OTHER_SYSTEMS, readDrmFrequency } from './systems.js';

/** Where and when a list of frequencies holds. An id of 0 sets no limit. */
export interface Restriction {
  regionId: number;
  scheduleId: number;
}

export interface MultiplexFrequenciesEntity extends Restriction {
  kind: 'multiplex-frequencies';
  synchronous: boolean;
  enhancementLayer: boolean;
  /** The services that are found there; all of them, if absent. */
  shortIds?: number[];
  frequenciesHz: number[];
}

export interface ScheduleEntity {
  kind: 'schedule';
  id: number;
  /** Monday is the top bit of seven. */
  days: number;
  startMinute: number;
  durationMinutes: number;
}

/** In degrees. */
export interface Box {
  south: number;
  west: number;
  height: number;
  width: number;
}

export interface RegionEntity {
  kind: 'region';
  id: number;
  box: Box;
  cirafZones: number[];
}

export interface DetailedRegionEntity {
  kind: 'detailed-region';
  id: number;
  boxes: Box[];
}

export interface OtherServiceEntity extends Restriction {
  kind: 'other-service';
  /** Whether `id` is an announcement id; otherwise it is a short id. */
  announcement: boolean;
  id: number;
  sameService: boolean;
  /** An index into `OTHER_SYSTEMS`. */
  systemId: number;
  /** As sent: an extended country code, if there is one, is the top byte. */
  otherId?: number;
  frequenciesHz: number[];
}

export interface LinkageEntity {
  kind: 'linkage';
  active: boolean;
  hard: boolean;
  international: boolean;
  setNumber: number;
  /** Absent in the short form, which only works the actuator. */
  list?: { system: 'dab' | 'fm' | 'drm'; data: boolean; ids: number[] };
}

export type FrequencyEntity =
  | MultiplexFrequenciesEntity
  | ScheduleEntity
  | RegionEntity
  | DetailedRegionEntity
  | OtherServiceEntity
  | LinkageEntity;

/** Four flags, of which the first is that of short id 3. */
export function readShortIds(bits: BitReader): number[] {
  const flags = bits.read(4);
  return [0, 1, 2, 3].filter((shortId) => flags & (1 << shortId));
}

function readRestriction(bits: BitReader, present: boolean): Restriction {
  return present ? { regionId: bits.read(4), scheduleId: bits.read(4) } : { regionId: 0, scheduleId: 0 };
}

/** Type 3 (§6.4.3.4). */
export function readMultiplexFrequencies(bits: BitReader): MultiplexFrequenciesEntity {
  const synchronous = bits.flag();
  const enhancementLayer = bits.flag();
  const someServices = bits.flag();
  const restricted = bits.flag();
  const shortIds = someServices ? readShortIds(bits) : undefined;
  if (someServices) bits.skip(4);
  return {
    kind: 'multiplex-frequencies',
    synchronous,
    enhancementLayer,
    shortIds,
    ...readRestriction(bits, restricted),
    frequenciesHz: readEach(bits, 16, () => readDrmFrequency(bits.read(16))).filter(Boolean),
  };
}

/** Type 4 (§6.4.3.5). */
export function readSchedule(bits: BitReader): ScheduleEntity {
  return {
    kind: 'schedule',
    id: bits.read(4),
    days: bits.read(7),
    startMinute: bits.read(11),
    durationMinutes: bits.read(14),
  };
}

/** Type 7 (§6.4.3.8). */
export function readRegion(bits: BitReader): RegionEntity {
  return {
    kind: 'region',
    id: bits.read(4),
    box: { south: bits.signed(8), west: bits.signed(9), height: bits.read(7), width: bits.read(8) },
    cirafZones: readEach(bits, 8, () => bits.read(8)),
  };
}

/** Type 13 (§6.4.3.14), in sixteenths of a degree. */
export function readDetailedRegion(bits: BitReader): DetailedRegionEntity {
  const id = bits.read(4);
  const boxes: Box[] = [];
  // A set rfu bit redefines all that follows it.
  while (bits.remaining >= 48 && !bits.flag()) {
    boxes.push({
      south: bits.signed(12) / 16,
      west: bits.signed(13) / 16,
      height: bits.read(11) / 16,
      width: bits.read(11) / 16,
    });
  }
  return { kind: 'detailed-region', id, boxes };
}

/** Type 11 (§6.4.3.12). */
export function readOtherService(bits: BitReader): OtherServiceEntity | undefined {
  const announcement = bits.flag();
  const id = bits.read(2);
  const restricted = bits.flag();
  const sameService = bits.flag();
  bits.skip(2);
  const systemId = bits.read(5);
  const system = OTHER_SYSTEMS.at(systemId);
  if (!system) return undefined;
  const { width, toHz } = system.frequency;
  return {
    kind: 'other-service',
    announcement,
    id,
    sameService,
    systemId,
    ...readRestriction(bits, restricted),
    otherId: system.idBits ? bits.read(system.idBits) : undefined,
    frequenciesHz: readEach(bits, width, () => toHz(bits.read(width))).filter(Boolean),
  };
}

const LINKED_SYSTEMS = ['dab', 'fm', undefined, 'drm'] as const;

/** Type 15, of which only extension 0, service linking, is defined (§6.4.3.16). */
export function readExtension(bits: BitReader): LinkageEntity | undefined {
  if (bits.read(4) !== 0) return undefined;
  const hasList = bits.flag();
  const linkage: LinkageEntity = {
    kind: 'linkage',
    active: bits.flag(),
    hard: bits.flag(),
    international: bits.flag(),
    setNumber: bits.read(12),
  };
  if (!hasList || bits.flag()) return linkage;
  const system = LINKED_SYSTEMS[bits.read(2)];
  const data = bits.flag();
  const idBits = data ? 32 : linkage.international || system === 'drm' ? 24 : 16;
  const ids = Array.from({ length: bits.read(4) }, () => bits.read(idBits));
  return system ? { ...linkage, list: { system, data, ids } } : linkage;
}
