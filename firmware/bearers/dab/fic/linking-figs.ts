/** FIG 0/6, 0/21 and 0/24 (EN 300 401 §8.1.15, 8.1.8 and 8.1.10), with the DRM and AMSS codes of version 2. */
import { readEach } from '../../../data/fields.js';
import { BitReader } from '../../../fec/bits.js';
import type { BearerId } from '../../alternatives.js';
import { readFields, repeat } from './fig.js';

/** What the ids of a list are. DRM and AMSS share one code. */
export const Qualifier = { dab: 0, rds: 1, drmOrAmss: 3 } as const;

/** The codes for range and modulation. */
export const RANGE_CODES = { dab: 0b0000, drm: 0b0110, fm: 0b1000, am: 0b1110 } as const;

interface LinkageField {
  /** Tells this linkage set from all others: the hard and international flags, then its number. */
  set: number;
  active: boolean;
  hard: boolean;
  /** Absent in the short form. */
  list?: { qualifier: number; ids: number[] };
}

export interface FrequencyField {
  bearer: BearerId;
  /** An ensemble, an RDS PI, or the 24 bits of a DRM or AMSS service. */
  id: number;
  /** Empty when the station says that the list has changed. */
  frequenciesHz: number[];
}

export interface OtherEnsemblesField {
  service: number;
  /** Empty when the station says that the list has changed. */
  ensembles: number[];
}

/** FIG 0/6 for programme services. An international id has eight more bits: a country code, or the top of a DRM id. */
export function readLinkage(bits: BitReader): LinkageField {
  const [hasList, active, set] = [bits.flag(), bits.flag(), bits.read(14)];
  const [hard, international] = [Boolean(set & 0x2000), Boolean(set & 0x1000)];
  if (!hasList) return { set, active, hard };
  const qualifier = bits.read(3) & 3;
  const ids = repeat(bits.read(5) & 15, () => bits.read(international ? 24 : 16));
  return { set, active, hard, list: { qualifier, ids } };
}

/** FIG 0/21: one block of frequency lists. Those of other systems are left out. */
export function readFrequencyBlock(bits: BitReader): FrequencyField[] {
  bits.skip(11);
  const lists = readFields(new BitReader(bits.bytes(bits.read(5))), readFrequencyList);
  return lists.filter((list) => list !== undefined);
}

function readFrequencyList(bits: BitReader): FrequencyField | undefined {
  const [id, range] = [bits.read(16), bits.read(4)];
  bits.skip(1);
  const list = new BitReader(bits.bytes(bits.read(3)));
  switch (range) {
    case RANGE_CODES.dab:
      return { bearer: 'dab', id, frequenciesHz: readEach(list, 24, () => 16_000 * (list.read(24) & 0x7ffff)) };
    case RANGE_CODES.fm:
      return { bearer: 'fm', id, frequenciesHz: readEach(list, 8, () => 87_500_000 + 100_000 * list.read(8)) };
    case RANGE_CODES.drm:
    case RANGE_CODES.am:
      return {
        bearer: range === RANGE_CODES.drm ? 'drm' : 'am',
        id: (list.read(8) << 16) | id,
        frequenciesHz: readEach(list, 16, () => (list.flag() ? 10_000 : 1000) * list.read(15)),
      };
    default:
      return undefined;
  }
}

/** FIG 0/24 for programme services. */
export function readOtherEnsembles(bits: BitReader): OtherEnsemblesField {
  return { service: bits.read(16), ensembles: repeat(bits.read(8) & 15, () => bits.read(16)) };
}
