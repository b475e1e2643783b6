/** The audio super frame of DAB+ (TS 102 563 §5 and 6): five logical frames that hold 120 ms of AAC. */
import type { AudioFormat, Codec } from '../../../audio/format.js';
import { BitReader, BitWriter } from '../../../fec/bits.js';
import { Crc } from '../../../fec/crc.js';
import { ReedSolomon } from '../../../fec/reed-solomon.js';

export const FRAMES_PER_SUPER_FRAME = 5;
export const WORD_BYTES = 120;
export const WORD_DATA_BYTES = 110;
export const OUTER_CODE = new ReedSolomon({ parityBytes: WORD_BYTES - WORD_DATA_BYTES, firstRoot: 0 });

const FIRE_CODE = new Crc({ width: 16, polynomial: 0x782f, preset: 0, complement: false });
const UNIT_SAMPLES = 960;
/** The sampling frequency indices of ISO/IEC 14496-3 table 1.18. */
const RATE_INDEX: Record<number, number> = { 48_000: 3, 32_000: 5, 24_000: 6, 16_000: 8 };

/** What the third byte of a super frame says. */
export interface AudioParameters {
  format: AudioFormat;
  mode: string;
  units: number;
}

/** The check word that opens a super frame. It covers the nine bytes after itself. */
export function fireCode(superFrame: Uint8Array): number {
  return FIRE_CODE.of(superFrame.subarray(2, 11));
}

/** The header has a 12-bit address for every access unit but the first. */
export function headerBytes(units: number): number {
  return 3 + Math.ceil((12 * (units - 1)) / 8);
}

export function readAudioParameters(byte: number): AudioParameters {
  const bits = new BitReader(Uint8Array.of(byte), 1);
  const [rateHz, sbr, stereo, psFlag] = [bits.flag() ? 48_000 : 32_000, bits.flag(), bits.flag(), bits.flag()];
  const ps = psFlag && sbr && !stereo;
  const coreHz = sbr ? rateHz / 2 : rateHz;

  // An AudioSpecificConfig for AAC-LC with 960 samples, which names SBR and PS in its extensions.
  const config = new BitWriter()
    .write(2, 5)
    .write(RATE_INDEX[coreHz], 4)
    .write(stereo ? 2 : 1, 4)
    .write(0b100, 3);
  if (sbr) config.write(0x2b7, 11).write(5, 5).flag(true).write(RATE_INDEX[rateHz], 4);
  if (ps) config.write(0x548, 11).flag(true);

  const codec: Codec = ps ? 'HE-AAC v2' : sbr ? 'HE-AAC' : 'AAC';
  const channels = ps ? 'parametric stereo' : stereo ? 'stereo' : 'mono';
  return {
    format: { codec, transport: 'mpeg4', config: config.toBytes(), frameSeconds: UNIT_SAMPLES / coreHz },
    mode: `${channels}, ${rateHz / 1000} kHz${sbr ? ', SBR' : ''}`,
    units: coreHz / 8000,
  };
}

/** The access units with their CRCs, as far as the header's addresses make sense. `data` is without the parity. */
export function splitUnits(data: Uint8Array, units: number): Uint8Array[] {
  const bits = new BitReader(data, 24);
  const starts = [headerBytes(units), ...Array.from({ length: units - 1 }, () => bits.read(12)), data.length];
  return Array.from({ length: units }, (_, unit) => data.subarray(starts[unit], starts[unit + 1]));
}

/** Lets `change` work on each Reed-Solomon word. With s words, the word i is the bytes i, i + s, i + 2s and so on. */
export function forEachWord(superFrame: Uint8Array, change: (word: Uint8Array) => void): void {
  const words = superFrame.length / WORD_BYTES;
  const word = new Uint8Array(WORD_BYTES);
  for (let first = 0; first < words; first++) {
    for (let i = 0; i < WORD_BYTES; i++) word[i] = superFrame[first + i * words];
    change(word);
    for (let i = 0; i < WORD_BYTES; i++) superFrame[first + i * words] = word[i];
  }
}
