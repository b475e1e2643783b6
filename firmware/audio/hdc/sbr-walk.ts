/** Finds where SBR data ends (ISO/IEC 14496-3 §4.4.2.8). An HDC packet does not say, and padding follows it. */
import type { BitReader } from '../../fec/bits.js';
import type { SbrBands } from './sbr-bands.js';
import { readRank } from './walk.js';

/** The width of a first value, and for differences in time and in frequency, how many words have each length. */
interface Coding {
  firstBits: number;
  time: number[];
  frequency: number[];
}

// prettier-ignore
const CODINGS = {
  level: {
    fine: { firstBits: 7, time: [0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 2, 3, 4, 2, 7, 4, 8, 72], frequency: [0, 2, 2, 2, 2, 2, 1, 3, 3, 2, 4, 4, 4, 3, 2, 5, 6, 13, 15, 46] },
    coarse: { firstBits: 6, time: [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 2, 1, 2, 5, 1, 4, 2, 3, 34], frequency: [1, 1, 1, 1, 1, 1, 0, 2, 2, 2, 2, 2, 1, 2, 3, 4, 4, 7, 10, 16] },
    noiseTime: [1, 1, 1, 1, 1, 1, 0, 2, 0, 1, 1, 0, 51, 2],
  },
  balance: {
    fine: { firstBits: 6, time: [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 2, 2, 0, 0, 1, 25, 10], frequency: [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 3, 1, 0, 1, 1, 2, 1, 29, 2] },
    coarse: { firstBits: 5, time: [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 1, 13, 2], frequency: [1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 6, 8] },
    noiseTime: [1, 1, 1, 0, 1, 1, 0, 20],
  },
};

const FrameClass = { fixed: 0, variableEnd: 1, variableBoth: 3 };

interface Grid {
  /** Of each envelope: 0 is low, and 1 is high. */
  resolutions: number[];
  /** A lone envelope in a fixed frame has fine steps, whatever the header says. */
  fine: boolean;
}

interface Channel {
  grid: Grid;
  /** 1 for each envelope, and each noise floor, that is a difference from the one before. */
  envelopesInTime: number[];
  noiseInTime: number[];
  codings: (typeof CODINGS)['level'];
}

function readBits(bits: BitReader, count: number): number[] {
  const values: number[] = [];
  while (values.length < count) values.push(bits.read(1));
  return values;
}

function readGrid(bits: BitReader): Grid {
  const frameClass = bits.read(2);
  if (frameClass === FrameClass.fixed) {
    const count = 1 << bits.read(2);
    return { resolutions: new Array<number>(count).fill(bits.read(1)), fine: count === 1 };
  }
  const both = frameClass === FrameClass.variableBoth;
  bits.skip(both ? 4 : 2);
  const borders = bits.read(2) + (both ? bits.read(2) : 0);
  bits.skip(2 * borders + Math.ceil(Math.log2(borders + 2)));
  const resolutions = readBits(bits, borders + 1);
  return { resolutions: frameClass === FrameClass.variableEnd ? resolutions.reverse() : resolutions, fine: false };
}

function readDirections(bits: BitReader, grid: Grid, codings: Channel['codings']): Channel {
  const { length } = grid.resolutions;
  return { grid, envelopesInTime: readBits(bits, length), noiseInTime: readBits(bits, Math.min(2, length)), codings };
}

function skipValues(bits: BitReader, count: number, inTime: number, { firstBits, time, frequency }: Coding): void {
  if (!inTime) bits.skip(firstBits);
  for (let band = inTime ? 0 : 1; band < count; band++) readRank(bits, inTime ? time : frequency);
}

function skipEnvelopes(bits: BitReader, bands: SbrBands, { grid, envelopesInTime, codings }: Channel): void {
  const coding = bands.coarse && !grid.fine ? codings.coarse : codings.fine;
  envelopesInTime.forEach((inTime, at) => skipValues(bits, bands.envelope[grid.resolutions[at]], inTime, coding));
}

function skipNoise(bits: BitReader, bands: SbrBands, { noiseInTime, codings }: Channel): void {
  const coding = { firstBits: 5, time: codings.noiseTime, frequency: codings.coarse.frequency };
  for (const inTime of noiseInTime) skipValues(bits, bands.noise, inTime, coding);
}

/** Passes all that follows the header, up to the flag for extensions. */
export function skipSbrData(bits: BitReader, bands: SbrBands, stereo: boolean): void {
  if (bits.flag()) bits.skip(stereo ? 8 : 4);
  const coupled = bits.flag() && stereo;
  const grids = [readGrid(bits)];
  if (stereo) grids.push(coupled ? grids[0] : readGrid(bits));
  const channels = grids.map((grid, at) =>
    readDirections(bits, grid, coupled && at > 0 ? CODINGS.balance : CODINGS.level),
  );
  bits.skip(2 * bands.noise * (coupled ? 1 : channels.length));
  for (const channel of channels) {
    skipEnvelopes(bits, bands, channel);
    if (coupled) skipNoise(bits, bands, channel);
  }
  for (const channel of coupled ? [] : channels) skipNoise(bits, bands, channel);
  // The flags for added sinusoids.
  for (let left = channels.length; left > 0; left--) bits.skip(bits.flag() ? bands.envelope[1] : 0);
}
