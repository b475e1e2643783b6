/** The TAG items of one frame, as MDI (TS 102 820 §5) and RSCI (TS 102 349 §6) define them. */
import { BitReader, BitWriter } from '../../../fec/bits.js';
import type { Quality } from '../../bearer.js';
import { readFac, type Fac } from '../multiplex/fac.js';
import { readMultiplex, readSdc, type Sdc, type StreamLengths } from '../multiplex/sdc.js';
import type { Tags } from './af.js';

/** By the value of `robm`. */
export const ROBUSTNESS_MODES = ['A', 'B', 'C', 'D', 'E'] as const;
export const STREAM_TAGS = ['str0', 'str1', 'str2', 'str3'];
/** RSCI's measurements are signed, with eight bits after the point. */
export const MEASUREMENT_SCALE = 256;

const MODE_E_FAC_BYTES = 15;

/** Whatever is missing or damaged is absent. */
export interface MdiFrame {
  mode?: (typeof ROBUSTNESS_MODES)[number];
  fac?: Fac;
  sdc?: Sdc;
  /** From `sdci`, which some recorders fill with zeros. */
  lengths?: StreamLengths[];
  streams: (Uint8Array | undefined)[];
  /** What the receiver that sent RSCI has measured. */
  measured: Partial<Quality>;
}

/** DCP also carries other protocols, such as DAB's EDI and RSCI's commands. */
export function describesFrame(tags: Tags): boolean {
  return ['fac_', 'rsta', ...STREAM_TAGS].some((name) => tags.has(name));
}

/** In mode E, `fac_` has the four zero bits that the CRC covers in front of the CRC. On the air they are left out. */
export function facToTag(block: Uint8Array): Uint8Array {
  if (block.length !== MODE_E_FAC_BYTES) return block;
  return Uint8Array.of(...block.subarray(0, 13), block[13] & 0xf0, new BitReader(block, 108).read(8));
}

function readFacTag(tag: Uint8Array): Fac | undefined {
  if (tag.length !== MODE_E_FAC_BYTES) return readFac(tag);
  const asSent = new BitWriter()
    .bytes(tag.subarray(0, 13))
    .write(tag[13] >> 4, 4)
    .write(tag[14], 8);
  return readFac(asSent.toBytes()) ?? readFac(tag);
}

export function readMdiFrame(tags: Tags): MdiFrame {
  const read = <Value>(name: string, parse: (value: Uint8Array) => Value): Value | undefined => {
    const value = tags.get(name);
    return value && parse(value);
  };
  const measurement = (name: string, fromBit = 0): number | undefined =>
    read(name, (value) => new BitReader(value, fromBit).signed(16) / MEASUREMENT_SCALE);
  return {
    mode: read('robm', ([code]) => ROBUSTNESS_MODES.at(code)),
    fac: read('fac_', readFacTag),
    sdc: read('sdc_', readSdc),
    lengths: read('sdci', (value) => readMultiplex(new BitReader(value, 4))?.streams),
    streams: STREAM_TAGS.map((name) => tags.get(name)),
    measured: {
      // A weighted MER is the nearest that RSCI has to a signal-to-noise ratio.
      snrDb: measurement('rwmm') ?? measurement('rwmf') ?? measurement('rmer'),
      merDb: measurement('rmer'),
      dopplerHz: measurement('rdop'),
      delayMs: measurement('rdel', 8),
    },
  };
}
