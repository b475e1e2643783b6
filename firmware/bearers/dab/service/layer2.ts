/** The parts of an MPEG layer II frame that DAB protects with CRCs (EN 300 401 §7.2, B.2 and B.3). */
import { BitReader, BitWriter } from '../../../fec/bits.js';
import { Crc } from '../../../fec/crc.js';

const HEADER_CRC = new Crc({ width: 16, polynomial: 0x8005, preset: 0xffff, complement: false });
const SCALE_FACTOR_CRC = new Crc({ width: 8, polynomial: 0x1d, preset: 0, complement: false });

const widths = (...runs: [bands: number, bits: number][]): number[] =>
  runs.flatMap(([bands, bits]) => Array<number>(bands).fill(bits));

/** Tables 14 to 16: the width of each sub-band's bit allocation, and where the groups of the scale factor CRCs end. */
const LAYOUTS = {
  high: { widths: widths([11, 4], [12, 3], [4, 2]), groupEnds: [4, 8, 16, 27] },
  low: { widths: widths([2, 4], [6, 3]), groupEnds: [4, 8] },
  halfRate: { widths: widths([4, 4], [7, 3], [19, 2]), groupEnds: [4, 8, 16, 30] },
};

/** Encoders go back and forth between stereo and joint stereo, so the two have one name. */
const MODES = ['stereo', 'stereo', 'dual channel', 'mono'] as const;
const JOINT_STEREO = 1;
/** By the scale factor selection information. */
const SCALE_FACTORS_SENT = [3, 2, 1, 2];

interface Layer2Frame {
  mode: (typeof MODES)[number];
  /** The CRCs of this frame's scale factors, in the order in which the frame before sends them. */
  scaleFactorCrcs: Uint8Array;
}

/** How many logical frames the audio frame takes that begins here: one at 48 kHz, two at 24 kHz, or none. */
export function logicalFramesOf(start: Uint8Array): number {
  const isProtectedLayer2 = start[0] === 0xff && (start[1] & 0xf7) === 0xf4;
  return isProtectedLayer2 ? 2 - ((start[1] >> 3) & 1) : 0;
}

/** Nothing if the header's CRC fails. */
export function readLayer2(frame: Uint8Array): Layer2Frame | undefined {
  const bits = new BitReader(frame, 24);
  const [modeCode, extension] = [bits.read(2), bits.read(2)];
  const mode = MODES[modeCode];
  bits.skip(4);
  const crc = bits.read(16);
  const channels = mode === 'mono' ? 1 : 2;
  const kbpsPerChannel = frame.length / 3 / channels;
  const { widths, groupEnds } =
    logicalFramesOf(frame) === 2 ? LAYOUTS.halfRate : kbpsPerChannel >= 56 ? LAYOUTS.high : LAYOUTS.low;
  const sharedFrom = modeCode === JOINT_STEREO ? 4 * extension + 4 : Infinity;

  const channelsSent = widths.map((width, band) => {
    const first = Number(bits.read(width) > 0);
    if (channels === 1) return first;
    return first + (band >= sharedFrom ? first : Number(bits.read(width) > 0));
  });
  const factorsSent = channelsSent.map((count) => {
    let factors = 0;
    for (let channel = 0; channel < count; channel++) factors += SCALE_FACTORS_SENT[bits.read(2)];
    return factors;
  });
  const covered = Uint8Array.of(frame[2], frame[3], ...frame.subarray(6, Math.ceil(bits.position / 8)));
  if (bits.overrun || HEADER_CRC.of(covered, bits.position - 32) !== crc) return undefined;

  const crcs = groupEnds.map((end, group) => {
    const topBits = new BitWriter();
    for (let band = groupEnds[group - 1] ?? 0; band < end; band++) {
      for (let factor = 0; factor < factorsSent[band]; factor++) topBits.write(bits.read(6) >> 3, 3);
    }
    return SCALE_FACTOR_CRC.of(topBits.toBytes(), topBits.length);
  });
  return { mode, scaleFactorCrcs: Uint8Array.from(crcs.reverse()) };
}
