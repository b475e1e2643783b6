/** The Fast Access Channel (ES 201 980 §6.3). */
import { BitReader } from '../../../fec/bits.js';
import { CRC8 } from '../../../fec/crc.js';

/** The hierarchical modes are those of editions before V4. */
export type MscMode = '4-QAM' | '16-QAM' | '64-QAM' | 'HMsym' | 'HMmix';

/** What the FAC says of the present channel, and SDC entity 10 of the next. */
export interface ChannelParameters {
  enhancementLayer: boolean;
  modeE: boolean;
  /** 0 to 5. */
  occupancy: number;
  /** Always so in mode E. */
  longInterleaving: boolean;
  mscMode: MscMode;
  /** 0 is 16-QAM and 1 is 4-QAM; in mode E both are 4-QAM, at rates 1/2 and 1/4. */
  sdcMode: number;
  audioServices: number;
  dataServices: number;
}

export interface FacService {
  id: number;
  shortId: number;
  audioScrambled: boolean;
  language: number;
  kind: 'audio' | 'data';
  /** A programme type or application id, or one of the two special values below. */
  descriptor: number;
  dataScrambled: boolean;
}

export const ALARM_DESCRIPTOR = 30;
export const TEST_DESCRIPTOR = 31;

export interface Fac {
  channel: ChannelParameters;
  /** The place of this frame in its super frame, from 0. */
  frameIndex: number;
  /** Whether the AFS index holds for this super frame's SDC block. Only frame 0 can say so. */
  afsValid: boolean;
  /** How many super frames of the present configuration are left, this one included; 0 if no change is due. */
  reconfigurationIndex: number;
  /** One; two in mode E. */
  services: FacService[];
  /** What it was read from. */
  block?: Uint8Array;
}

/** By the value of the MSC mode field. */
export const MSC_MODES: readonly MscMode[] = ['64-QAM', 'HMmix', 'HMsym', '16-QAM'];
export const MSC_MODES_E: readonly (MscMode | undefined)[] = ['16-QAM', undefined, undefined, '4-QAM'];

/** The fields from the RM flag to the number of services. Returns nothing if one has a reserved value. */
export function readChannelParameters(bits: BitReader, enhancementLayer: boolean): ChannelParameters | undefined {
  const modeE = bits.flag();
  const occupancy = bits.read(3);
  const longInterleaving = !bits.flag() || modeE;
  const mscMode = (modeE ? MSC_MODES_E : MSC_MODES)[bits.read(2)];
  const sdcMode = bits.read(1);
  const [audioServices, dataServices] = countServices(bits.read(4));
  if (!mscMode || occupancy > (modeE ? 0 : 5) || audioServices + dataServices > 4) return undefined;
  return { enhancementLayer, modeE, occupancy, longInterleaving, mscMode, sdcMode, audioServices, dataServices };
}

function countServices(code: number): [audio: number, data: number] {
  if (code === 0b0000) return [4, 0];
  return code === 0b1111 ? [0, 4] : [code >> 2, code & 3];
}

function readService(bits: BitReader): FacService {
  const service: FacService = {
    id: bits.read(24),
    shortId: bits.read(2),
    audioScrambled: bits.flag(),
    language: bits.read(4),
    kind: bits.flag() ? 'data' : 'audio',
    descriptor: bits.read(5),
    dataScrambled: bits.flag(),
  };
  bits.skip(6);
  return service;
}

/** In mode E the CRC also covers four zero bits that are not sent (§6.3.5). */
function crcHolds(block: Uint8Array, modeE: boolean): boolean {
  if (!modeE) return block.length === 9 && CRC8.holds(block);
  const covered = Uint8Array.from(block.subarray(0, 14));
  covered[13] &= 0xf0;
  return block.length === 15 && CRC8.of(covered) === new BitReader(block, 108).read(8);
}

/** Reads a block as it was sent: 72 bits, or in mode E 116 bits in 15 bytes. Returns nothing if it is damaged. */
export function readFac(block: Uint8Array): Fac | undefined {
  const bits = new BitReader(block);
  const enhancementLayer = bits.flag();
  const identity = bits.read(2);
  const channel = readChannelParameters(bits, enhancementLayer);
  if (!channel || !crcHolds(block, channel.modeE)) return undefined;
  const reconfigurationIndex = bits.read(3);
  const toggle = bits.flag();
  bits.skip(1);
  const frameIndexByIdentity = channel.modeE ? [0, toggle ? 1 : 2, 3, 0] : [0, 1, 2, 0];
  return {
    channel,
    frameIndex: frameIndexByIdentity[identity],
    afsValid: identity === 0,
    reconfigurationIndex,
    services: channel.modeE ? [readService(bits), readService(bits)] : [readService(bits)],
    block: Uint8Array.from(block),
  };
}

export function isHierarchical({ mscMode }: ChannelParameters): boolean {
  return mscMode === 'HMsym' || mscMode === 'HMmix';
}

/** The length of a transmission frame, and of a logical frame. */
export function frameSeconds({ modeE }: Pick<ChannelParameters, 'modeE'>): number {
  return modeE ? 0.1 : 0.4;
}
