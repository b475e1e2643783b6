/** Writes the data entities of the SDC (ES 201 980 §6.4.3), from the same plain data that the receiver reads. */
import { InputError } from '../../../hal/errors.js';
import { formatFrequency } from '../../../hal/frequency.js';
import { MSC_MODES, MSC_MODES_E, type ChannelParameters } from '../../bearers/drm/multiplex/fac.js';
import type { Entity } from '../../bearers/drm/multiplex/sdc.js';
import { mjdToUtcMs } from '../../data/fields.js';
import type { Restriction } from '../../data/sdc/frequencies.js';
import { OTHER_SYSTEMS } from '../../data/sdc/systems.js';
import { BitWriter } from '../../fec/bits.js';

type Kind = Entity['kind'];
type Writers = { [Each in Kind]: (bits: BitWriter, entity: Extract<Entity, { kind: Each }>) => void };

const DAY_MINUTES = 1440;
const LINKED_SYSTEMS = { dab: 0, fm: 1, drm: 3 };

/** The fields from the RM flag to the number of services, which the FAC and entity 10 share. */
export function writeChannelParameters(bits: BitWriter, channel: ChannelParameters): void {
  const { modeE, audioServices, dataServices } = channel;
  bits.flag(modeE).write(channel.occupancy, 3).flag(!channel.longInterleaving);
  bits.write((modeE ? MSC_MODES_E : MSC_MODES).indexOf(channel.mscMode), 2).write(channel.sdcMode, 1);
  bits.write(dataServices === 4 ? 0b1111 : 4 * audioServices + dataServices, 4);
}

/** The code by which a system names a frequency, if it can. */
export function frequencyCode(systemId: number, hz: number): number | undefined {
  const { width, toHz } = OTHER_SYSTEMS[systemId].frequency;
  const candidates = width === 8 ? [...Array(256).keys()] : [hz / 1000, 0x8000 + hz / 10_000];
  return candidates.find((code) => Number.isInteger(code) && code < 2 ** width && toHz(code) === hz);
}

function writeFrequencies(bits: BitWriter, systemId: number, frequenciesHz: number[]): void {
  const { bearer, frequency } = OTHER_SYSTEMS[systemId];
  for (const hz of frequenciesHz) {
    const code = frequencyCode(systemId, hz);
    if (code === undefined) {
      throw new InputError(
        `the SDC cannot name ${formatFrequency(hz)} for ${bearer.toUpperCase()}: use a frequency of its raster`,
      );
    }
    bits.write(code, frequency.width);
  }
}

const shortIdFlags = (shortIds: number[]): number => shortIds.reduce((flags, shortId) => flags | (1 << shortId), 0);
const isRestricted = ({ regionId, scheduleId }: Restriction): boolean => regionId > 0 || scheduleId > 0;

function writeRestriction(bits: BitWriter, restriction: Restriction): void {
  if (isRestricted(restriction)) bits.write(restriction.regionId, 4).write(restriction.scheduleId, 4);
}

const TYPES: Record<Kind, number> = {
  multiplex: 0,
  label: 1,
  'conditional-access': 2,
  'multiplex-frequencies': 3,
  schedule: 4,
  application: 5,
  announcement: 6,
  region: 7,
  time: 8,
  audio: 9,
  'next-channel': 10,
  'other-service': 11,
  language: 12,
  'detailed-region': 13,
  'packet-fec': 14,
  linkage: 15,
};

const WRITERS: Writers = {
  multiplex(bits, { protectionA, protectionB, streams }) {
    bits.write(protectionA, 2).write(protectionB, 2);
    for (const { partABytes, partBBytes } of streams) bits.write(partABytes, 12).write(partBBytes, 12);
  },
  label(bits, { shortId, textControl, text }) {
    bits
      .write(shortId, 2)
      .write(0, 2)
      .bytes(textControl ? [textControl] : [])
      .bytes(Buffer.from(text));
  },
  'conditional-access'(bits, { shortId, audio, data, parameters }) {
    bits.write(shortId, 2).flag(audio).flag(data).bytes(parameters);
  },
  'multiplex-frequencies'(bits, entity) {
    bits
      .flag(entity.synchronous)
      .flag(entity.enhancementLayer)
      .flag(entity.shortIds !== undefined)
      .flag(isRestricted(entity));
    if (entity.shortIds) bits.write(shortIdFlags(entity.shortIds), 4).write(0, 4);
    writeRestriction(bits, entity);
    writeFrequencies(bits, 0, entity.frequenciesHz);
  },
  schedule(bits, { id, days, startMinute, durationMinutes }) {
    bits.write(id, 4).write(days, 7).write(startMinute, 11).write(durationMinutes, 14);
  },
  application(bits, { shortId, streamId, packets, enhancement, domain, data }) {
    bits
      .write(shortId, 2)
      .write(streamId, 2)
      .flag(packets !== undefined)
      .flag(packets?.dataUnits ?? false);
    bits
      .write(packets?.id ?? 0, 2)
      .flag(enhancement)
      .write(domain, 3);
    bits.bytes(packets ? [packets.length] : []).bytes(data);
  },
  announcement(bits, { shortIds, elsewhere, id, supportFlags, switchingFlags }) {
    bits.write(shortIdFlags(shortIds), 4).flag(elsewhere).write(id, 2).write(0, 1);
    bits.write(supportFlags, 10).write(switchingFlags, 10);
  },
  region(bits, { id, box, cirafZones }) {
    bits.write(id, 4).write(box.south, 8).write(box.west, 9).write(box.height, 7).write(box.width, 8).bytes(cirafZones);
  },
  time(bits, { utcMs, localOffsetMinutes }) {
    const minutes = (utcMs - mjdToUtcMs(0)) / 60_000;
    bits
      .write(Math.floor(minutes / DAY_MINUTES), 17)
      .write(Math.floor(minutes / 60) % 24, 5)
      .write(minutes % 60, 6);
    if (localOffsetMinutes === undefined) return;
    bits
      .write(0, 2)
      .flag(localOffsetMinutes < 0)
      .write(Math.abs(localOffsetMinutes) / 30, 5);
  },
  audio(bits, { shortId, streamId, config }) {
    bits.write(shortId, 2).write(streamId, 2).bytes(config);
  },
  'next-channel'(bits, { channel }) {
    if (!channel) return void bits.write(0, 4);
    bits.flag(channel.enhancementLayer).write('ABCDE'.indexOf(channel.mode) % 4, 2);
    writeChannelParameters(bits, channel);
    bits.write(0, 5);
  },
  'other-service'(bits, entity) {
    bits.flag(entity.announcement).write(entity.id, 2).flag(isRestricted(entity)).flag(entity.sameService);
    bits.write(0, 2).write(entity.systemId, 5);
    writeRestriction(bits, entity);
    bits.write(entity.otherId ?? 0, OTHER_SYSTEMS[entity.systemId].idBits);
    writeFrequencies(bits, entity.systemId, entity.frequenciesHz);
  },
  language(bits, { shortId, language = '---', country = '--' }) {
    bits
      .write(shortId, 2)
      .write(0, 2)
      .bytes(Buffer.from(language + country));
  },
  'detailed-region'(bits, { id, boxes }) {
    bits.write(id, 4);
    for (const { south, west, height, width } of boxes) {
      bits
        .write(0, 1)
        .write(16 * south, 12)
        .write(16 * west, 13)
        .write(16 * height, 11)
        .write(16 * width, 11);
    }
  },
  'packet-fec'(bits, { streamId, rows, columns, packetLength }) {
    bits.write(streamId, 2).write(0, 2).bytes([rows, columns, packetLength]);
  },
  linkage(bits, { active, hard, international, setNumber, list }) {
    bits
      .write(0, 4)
      .flag(list !== undefined)
      .flag(active)
      .flag(hard)
      .flag(international)
      .write(setNumber, 12);
    if (!list) return;
    bits.write(0, 1).write(LINKED_SYSTEMS[list.system], 2).flag(list.data).write(list.ids.length, 4);
    for (const id of list.ids) bits.write(id, list.data ? 32 : international ? 24 : 16);
  },
};

/** With its header. The length leaves out the first four bits of the body. */
export function writeEntity(entity: Entity, version = 0): Uint8Array {
  const write = WRITERS[entity.kind] as (bits: BitWriter, entity: Entity) => void;
  const bits = new BitWriter().write(0, 7).write(version, 1).write(TYPES[entity.kind], 4);
  write(bits, entity);
  const bytes = bits.toBytes();
  bytes[0] |= (bytes.length - 2) << 1;
  return bytes;
}
