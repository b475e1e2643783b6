/** The Service Description Channel (ES 201 980 §6.4), and the entities that only DRM has. */
import { readEach, readRest } from '../../../data/fields.js';
import {
  COMMON_READERS,
  readEntities,
  type CommonEntity,
  type EntityReaders,
  type Versioned,
} from '../../../data/sdc/entities.js';
import { readShortIds } from '../../../data/sdc/frequencies.js';
import { BitReader } from '../../../fec/bits.js';
import { CRC16 } from '../../../fec/crc.js';
import { readChannelParameters, type ChannelParameters } from './fac.js';

export interface StreamLengths {
  partABytes: number;
  partBBytes: number;
}

export interface MultiplexEntity {
  kind: 'multiplex';
  protectionA: number;
  protectionB: number;
  /** With hierarchical modulation, the top two bits of stream 0's `partABytes` are its protection level instead. */
  streams: StreamLengths[];
}

export interface ConditionalAccessEntity {
  kind: 'conditional-access';
  shortId: number;
  audio: boolean;
  data: boolean;
  parameters: Uint8Array;
}

export interface ApplicationEntity {
  kind: 'application';
  shortId: number;
  streamId: number;
  /** Absent for a synchronous stream. `length` is that of a packet's data field. */
  packets?: { dataUnits: boolean; id: number; length: number };
  enhancement: boolean;
  /** 0 for DRM and 1 for DAB: who has defined the application that `data` names. */
  domain: number;
  data: Uint8Array;
}

export interface AnnouncementEntity {
  kind: 'announcement';
  shortIds: number[];
  /** Whether `id` is an announcement id; otherwise it is the short id of a service here. */
  elsewhere: boolean;
  id: number;
  /** From the lowest bit: travel, news, weather, alarm, alarm test. */
  supportFlags: number;
  switchingFlags: number;
}

/** By the value of the audio coding field. The speech coders are those of editions before V4. */
const AUDIO_CODINGS = ['AAC', 'CELP', 'HVXC', 'xHE-AAC'] as const;
export const AUDIO_MODES = ['mono', 'parametric stereo', 'stereo', 'reserved'] as const;

/** By the value of the sampling rate field: the core's rate for AAC, the output rate for xHE-AAC. 0 is reserved. */
export const AAC_RATES_HZ = [0, 12_000, 0, 24_000, 0, 48_000, 0, 0];
const XHE_AAC_RATES_HZ = [9600, 12_000, 16_000, 19_200, 24_000, 32_000, 38_400, 48_000];

export interface AudioEntity {
  kind: 'audio';
  shortId: number;
  streamId: number;
  coding: (typeof AUDIO_CODINGS)[number];
  sbr: boolean;
  mode: (typeof AUDIO_MODES)[number];
  rateHz: number;
  text: boolean;
  enhancement: boolean;
  surroundMode: number;
  /** The body from the audio coding field on, as a decoder wants it. The xHE-AAC static config begins at byte 2. */
  config: Uint8Array;
}

export interface NextChannelEntity {
  kind: 'next-channel';
  /** Absent if the transmission will end. */
  channel?: ChannelParameters & { mode: 'A' | 'B' | 'C' | 'D' | 'E' };
}

export interface PacketFecEntity {
  kind: 'packet-fec';
  streamId: number;
  rows: number;
  columns: number;
  packetLength: number;
}

/** The entities whose version flag tells the next configuration from the current one. */
export type ConfigurationEntity =
  MultiplexEntity | ConditionalAccessEntity | ApplicationEntity | AudioEntity | NextChannelEntity | PacketFecEntity;

export type Entity = CommonEntity | ConfigurationEntity | AnnouncementEntity;

export function isConfigurationEntity(entity: Entity): entity is ConfigurationEntity {
  return ['multiplex', 'conditional-access', 'application', 'audio', 'next-channel', 'packet-fec'].includes(
    entity.kind,
  );
}

export interface Sdc {
  /** How many super frames lie between this block and its next repetition. */
  afsIndex: number;
  entities: Versioned<Entity>[];
  /** What it was read from. */
  block?: Uint8Array;
}

/** Type 0 (§6.4.3.1). MDI carries the same body in its `sdci` item. */
export function readMultiplex(bits: BitReader): MultiplexEntity | undefined {
  const protectionA = bits.read(2);
  const protectionB = bits.read(2);
  const streams = readEach(bits, 24, () => ({ partABytes: bits.read(12), partBBytes: bits.read(12) }));
  return streams.length >= 1 && streams.length <= 4
    ? { kind: 'multiplex', protectionA, protectionB, streams }
    : undefined;
}

/** Type 2 (§6.4.3.3). */
function readConditionalAccess(bits: BitReader): ConditionalAccessEntity {
  return {
    kind: 'conditional-access',
    shortId: bits.read(2),
    audio: bits.flag(),
    data: bits.flag(),
    parameters: readRest(bits),
  };
}

/** Type 5 (§6.4.3.6). */
function readApplication(bits: BitReader): ApplicationEntity {
  const shortId = bits.read(2);
  const streamId = bits.read(2);
  const packetMode = bits.flag();
  const dataUnits = bits.flag();
  const id = bits.read(2);
  const enhancement = bits.flag();
  const domain = bits.read(3);
  const packets = packetMode ? { dataUnits, id, length: bits.read(8) } : undefined;
  return { kind: 'application', shortId, streamId, packets, enhancement, domain, data: readRest(bits) };
}

/** What the application data of a type 5 entity begins with (TS 101 968 §4.3). Only DAB's applications have a `type`. */
export function identifyApplication({ domain, data }: ApplicationEntity): { type?: number; parameters: Uint8Array } {
  const isDab = domain === 1 && data.length >= 2;
  return { type: isDab ? new BitReader(data, 5).read(11) : undefined, parameters: data.subarray(2) };
}

/** Type 6 (§6.4.3.7). */
function readAnnouncement(bits: BitReader): AnnouncementEntity {
  const shortIds = readShortIds(bits);
  const elsewhere = bits.flag();
  const id = bits.read(2);
  bits.skip(1);
  return { kind: 'announcement', shortIds, elsewhere, id, supportFlags: bits.read(10), switchingFlags: bits.read(10) };
}

/** Type 9 (§6.4.3.10). */
function readAudio(body: BitReader): AudioEntity | undefined {
  const shortId = body.read(2);
  const streamId = body.read(2);
  const config = readRest(body);
  if (config.length < 2) return undefined;
  const bits = new BitReader(config);
  const coding = AUDIO_CODINGS[bits.read(2)];
  return {
    kind: 'audio',
    shortId,
    streamId,
    coding,
    sbr: bits.flag(),
    mode: AUDIO_MODES[bits.read(2)],
    rateHz: (coding === 'xHE-AAC' ? XHE_AAC_RATES_HZ : AAC_RATES_HZ)[bits.read(3)],
    text: bits.flag(),
    enhancement: bits.flag(),
    surroundMode: bits.read(3),
    config,
  };
}

/** Type 10 (§6.4.3.11). */
function readNextChannel(bits: BitReader): NextChannelEntity | undefined {
  if (bits.remaining === 4) return { kind: 'next-channel' };
  const enhancementLayer = bits.flag();
  const mode = (['A', 'B', 'C', 'D'] as const)[bits.read(2)];
  const channel = readChannelParameters(bits, enhancementLayer);
  return channel && { kind: 'next-channel', channel: { ...channel, mode: channel.modeE ? 'E' : mode } };
}

/** Type 14 (§6.4.3.15). */
function readPacketFec(bits: BitReader): PacketFecEntity | undefined {
  const streamId = bits.read(2);
  if (bits.read(2) !== 0) return undefined;
  return { kind: 'packet-fec', streamId, rows: bits.read(8), columns: bits.read(8), packetLength: bits.read(8) };
}

const READERS: EntityReaders<Entity> = {
  ...COMMON_READERS,
  0: readMultiplex,
  2: readConditionalAccess,
  5: readApplication,
  6: readAnnouncement,
  9: readAudio,
  10: readNextChannel,
  14: readPacketFec,
};

/** Turns the bits of an SDC block, as they were sent, into whole bytes: the AFS index, the data field and the CRC. */
export function alignSdc(sent: Uint8Array, bitCount: number): Uint8Array {
  const bits = new BitReader(sent);
  return Uint8Array.of(bits.read(4), ...bits.bytes((bitCount - 4) >> 3));
}

/** Reads an aligned block. Returns nothing if it is damaged. */
export function readSdc(block: Uint8Array): Sdc | undefined {
  if (block.length < 3 || !CRC16.holds(block)) return undefined;
  return {
    afsIndex: block[0] & 15,
    entities: readEntities(block.subarray(1, -2), READERS),
    block: Uint8Array.from(block),
  };
}
