/** Where the coded bits of the AM service modes go (layer 1 AM, §9, §10 and §12). */
import type { ConvolutionalCode } from '../../../fec/convolutional-code.js';
import { AM, BLOCK_PLACES, BLOCK_SYMBOLS, ROW_PLACES } from '../waveforms.js';
import { type Allocate, DIVERSITY_FRAMES, type LogicalChannel, PIDS_BITS, route, times } from './logical-channel.js';

/** A run of subcarriers in one sideband. The lower sideband sends the negative conjugate of each point. */
export interface Group {
  side: 'upper' | 'lower';
  /** The subcarrier nearest to the carrier. */
  first: number;
  count: number;
  /** Of I, and as many of Q. */
  axisBits: 1 | 2 | 3;
}

export interface AmLayout {
  /** Lower, then upper. */
  primary: Group[];
  /** Each of these is sent by all of its groups. */
  secondary: Group[];
  tertiary: Group[];
  pids: [Group[], Group[]];
}

const lower = (first: number, count: number, axisBits: Group['axisBits']): Group => ({
  side: 'lower',
  first,
  count,
  axisBits,
});
const upper = (...run: Parameters<typeof lower>): Group => ({ ...lower(...run), side: 'upper' });
const both = (...run: Parameters<typeof lower>): Group[] => [lower(...run), upper(...run)];

export const MA1: AmLayout = {
  primary: both(57, 25, 3),
  secondary: both(28, 25, 2),
  tertiary: both(2, 25, 1),
  pids: [both(27, 1, 2), both(53, 1, 2)],
};

export const MA3: AmLayout = {
  primary: both(2, 25, 3),
  secondary: [upper(28, 25, 3)],
  tertiary: [lower(28, 25, 3)],
  pids: [[lower(27, 1, 2)], [upper(27, 1, 2)]],
};

export const groupsOf = ({ primary, secondary, tertiary, pids }: AmLayout): Group[] => [
  ...primary,
  ...secondary,
  ...tertiary,
  ...pids.flat(),
];

/** Each half of a row is one sideband. It holds subcarriers 2 to 81 six times: for three bits of I, and three of Q. */
export const SIDE_COLUMNS = 80;
export const FIRST_SUBCARRIER = 2;

export function cellPlace({ side, first, axisBits }: Group, index: number, bit: number): number {
  const plane = bit < axisBits ? bit : bit - axisBits + 3;
  return (side === 'lower' ? AM.mirror : 0) + plane * SIDE_COLUMNS + first + index - FIRST_SUBCARRIER;
}

/** The two symbols of each block in which a subcarrier sends its training point, and that point by `axisBits`. */
export function trainingRows({ count }: Group, index: number): [number, number] {
  const row = count === 1 ? 8 : (5 + 11 * index) % 16;
  return [row, row + 16];
}
export const TRAINING = { 1: [-0.5, 0.5], 2: [1.5, -0.5], 3: [2.5, -2.5] };

const E1: ConvolutionalCode = { constraintLength: 9, generators: [0o561, 0o657, 0o711] };
const E2: ConvolutionalCode = { constraintLength: 9, generators: [0o561, 0o753, 0o711] };
const RATE_5_12 = '101101101111111';
const RATE_2_3 = '101100';
const BACKUP_BLOCK = DIVERSITY_FRAMES * AM.blocksPerFrame;

/** A share of the coded bits: which of each run it takes, in order, and where its nth bit goes. */
type Subframe = [takes: number[], placeOf: (n: number) => number];

function dealTo(subframes: Subframe[]): (i: number) => number {
  const hands = subframes.flatMap(([takes, placeOf]) =>
    takes.map((at, order) => ({ at, order, each: takes.length, placeOf })),
  );
  hands.sort((a, b) => a.at - b.at);
  return (i) => {
    const { order, each, placeOf } = hands[i % hands.length];
    return placeOf(each * Math.floor(i / hands.length) + order);
  };
}

function place(group: Group, block: number, cell: number, bit: number): number {
  const k = cell % 750;
  const index = (9 * k) % 25;
  const row = (11 * index + 16 * Math.floor(k / 25) + 11 * Math.floor(k / 50)) % BLOCK_SYMBOLS;
  return block * BLOCK_PLACES + row * ROW_PLACES + cellPlace(group, index, bit);
}

/** Main bits are the Q of two groups, spread over a frame. The backup is their I; that of P1 stays within a block. */
function mainAndBackup([low, high]: Group[], backupSpan: 'block' | 'frame'): (i: number) => number {
  const spread = (group: Group, firstBlock: number, firstBit: number) => (n: number) => {
    const [blockShift, cellShift] = group === low ? [3, 3] : [0, 2];
    return place(
      group,
      firstBlock + ((3 * n + blockShift) % 8),
      n + Math.floor(n / 3000) + cellShift,
      firstBit + (n % 3),
    );
  };
  const compact = (group: Group) => (n: number) =>
    place(group, BACKUP_BLOCK + Math.floor(n / 2250), n + Math.floor(n / 750) + Number(group === low), n % 3);
  const backup = (group: Group): Subframe[1] =>
    backupSpan === 'block' ? compact(group) : spread(group, BACKUP_BLOCK, 0);
  return dealTo([
    [[2, 1, 5], backup(low)],
    [[11, 6, 7], spread(low, 0, 3)],
    [[10, 8, 9], backup(high)],
    [[4, 3, 0], spread(high, 0, 3)],
  ]);
}

function hybridEnhancement(tertiary: Group, secondary: Group): (i: number) => number {
  const spread = (group: Group) => (n: number) => {
    const block = (3 * n + Math.floor(n / 3000) + 2 * Math.floor(n / 12_000)) % 8;
    return place(group, block, n + Math.floor(n / 6000), n % (2 * group.axisBits));
  };
  return dealTo([
    [[0, 1], spread(tertiary)],
    [[2, 3, 5, 4], spread(secondary)],
  ]);
}

function pidsPlaces(first: Group, second: Group, block: number): (i: number) => number {
  const spread = (group: Group, shift: number) => (n: number) => {
    const k = (n + Math.floor(n / 60) + shift) % 30;
    const row = (11 * (k + Math.floor(k / 15)) + 3) % BLOCK_SYMBOLS;
    return block * BLOCK_PLACES + row * ROW_PLACES + cellPlace(group, 0, n % 4);
  };
  return dealTo([
    [[0, 1, 12, 13, 6, 5, 18, 17, 11, 7, 23, 19], spread(first, 11)],
    [[2, 4, 14, 16, 3, 8, 15, 20, 9, 10, 21, 22], spread(second, 0)],
  ]);
}

export function amChannels(layout: AmLayout, allocate: Allocate): LogicalChannel[] {
  const { primary, secondary, tertiary, pids } = layout;
  const core = mainAndBackup(primary, 'block');
  const perBlock = <Item>(make: (block: number) => Item): Item[] => times(AM.blocksPerFrame, make);
  const pidsFrames = perBlock((block) =>
    pids[0].map((first, copy) => route(allocate, PIDS_BITS, '1', pidsPlaces(first, pids[1][copy], block))),
  );
  const enhancement =
    layout === MA1
      ? {
          bits: 24_000,
          code: E2,
          kept: RATE_2_3,
          copies: tertiary.map((group, copy) => hybridEnhancement(group, secondary[copy])),
        }
      : { bits: 30_000, code: E1, kept: RATE_5_12, copies: [mainAndBackup([...tertiary, ...secondary], 'frame')] };
  const { bits, code, kept, copies } = enhancement;
  return [
    { name: 'PIDS', bits: PIDS_BITS, code: E2, frames: pidsFrames },
    {
      name: 'P1',
      bits: 3750,
      code: E1,
      frames: perBlock((block) => [route(allocate, 3750, RATE_5_12, (i) => core(9000 * block + i))]),
    },
    { name: 'P3', bits, code, frames: [copies.map((placeOf) => route(allocate, bits, kept, placeOf))] },
  ];
}
