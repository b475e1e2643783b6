/** Where the coded bits of the FM service modes go (layer 1 FM, §9, §10 and §12). */
import type { ConvolutionalCode } from '../../../fec/convolutional-code.js';
import { BLOCK_PLACES, BLOCK_SYMBOLS, FM, ROW_PLACES } from '../waveforms.js';
import {
  type Allocate,
  type ChannelName,
  DIVERSITY_FRAMES,
  type LogicalChannel,
  PIDS_BITS,
  route,
  times,
} from './logical-channel.js';

/** A row holds 28 partitions, from the outer edge of one sideband to that of the other, with an I and a Q bit a cell. */
export const PARTITIONS = 28;
export const PARTITION_CELLS = 18;
export const FIRST_PLACE = 8;
const COLUMNS = 2 * PARTITION_CELLS;

/** The subcarrier of each of the 30 references that bound the partitions. */
export const REFERENCES = times(30, (index) => (index < 15 ? -546 + 19 * index : 280 + 19 * (index - 15)));
export const referenceBefore = (partition: number): number => partition + Number(partition >= PARTITIONS / 2);
/** Counted from the outer edge of its sideband. A mode with n partitions in a sideband sends the ranks 0 to n. */
export const rankOf = (reference: number): number => Math.min(reference, REFERENCES.length - 1 - reference);
export const idOfRank = (rank: number): number => (2 - rank) & 3;

const CODE: ConvolutionalCode = { constraintLength: 7, generators: [0o133, 0o171, 0o165] };
const RATE_2_5 = '111110';
const RATE_1_2 = '101';

/** The order in which successive bits visit the main partitions. */
const MAIN_ORDER = [18, 2, 26, 6, 22, 8, 24, 0, 20, 4, 19, 3, 27, 7, 23, 9, 25, 1, 21, 5];
const MAIN_BITS = 365_440;
const PAIRS = FM.blocksPerFrame / 2;

function place(block: number, partition: number, row: number, column: number): number {
  return block * BLOCK_PLACES + row * ROW_PLACES + FIRST_PLACE + COLUMNS * partition + column;
}

/** The place of a partition's kth bit in a block, for interleavers I and II. */
function kthPlace(block: number, partition: number, k: number): number {
  return place(block, partition, (11 * k) % BLOCK_SYMBOLS, (11 * k + Math.floor(k / 288)) % COLUMNS);
}

/** Interleaver I over a whole frame. Its equations number the main partitions from 0 to 19. */
function mainPlace(i: number): number {
  const partition = MAIN_ORDER[i % 20];
  const number = partition < 10 ? partition : partition - 8;
  return kthPlace((Math.floor(i / 20) + 7 * number) % 16, partition, Math.floor(i / 320));
}

/** Interleaver II fills what interleaver I leaves of each block. */
function pidsPlace(block: number, i: number): number {
  return kthPlace(block, MAIN_ORDER[i % 20], MAIN_BITS / 320 + Math.floor(i / 20));
}

/** Interleaver I over a block pair, for the backup of P1 in MP5 and MP6. */
const BACKUP_PLACES = {
  MP5: (i: number) => kthPlace((i + (i >> 3)) % 2, 12 + ((i >> 1) % 4), i >> 3),
  MP6: (i: number) => {
    const number = [0, 1, 3, 2, 4, 5, 7, 6][i % 8];
    return kthPlace(((i >> 3) + number) % 2, 10 + number, i >> 4);
  },
};

/** Interleaver IV, which is convolutional: a bit whose place has just been read waits for two more frames. */
function extendedPlace(partitions: number[], i: number): number {
  const run = 8 / partitions.length;
  const dealt = i + (run === 4 ? 2 : 0);
  const number = Math.floor(dealt / run) % partitions.length;
  const k = run * (dealt >> 3) + (dealt % run) - (run === 4 && number === 0 ? 2 : 0);
  const perBlock = BLOCK_SYMBOLS * COLUMNS;
  const block = (k + 7 * number + Math.floor(k / perBlock)) % 32;
  const row = Math.floor(((11 * k) % perBlock) / COLUMNS);
  const column = (11 * k) % COLUMNS;
  const readAt = ((block * BLOCK_SYMBOLS + row) * partitions.length + number) * COLUMNS + column;
  return place(readAt < i ? block + 32 : block, partitions[number], row, column);
}

export interface FmLayout {
  /** In each sideband. */
  partitions: number;
  /** Modes that send P1 twice, in short frames, and give the rest of the main partitions to P2. */
  backup?: keyof typeof BACKUP_PLACES;
  /** Some reserved modes keep only the backup as it is. */
  backupOnly?: boolean;
  P3?: number[];
  P4?: number[];
}

export function fmChannels({ backup, backupOnly, ...layout }: FmLayout, allocate: Allocate): LogicalChannel[] {
  const channel = (name: ChannelName, bits: number, frames: LogicalChannel['frames']): LogicalChannel => ({
    name,
    bits,
    code: CODE,
    frames,
  });
  const main = (bits: number, first: number): Int32Array =>
    route(allocate, bits, RATE_2_5, (i) => mainPlace(first + i));
  const late = (bits: number, block: number, placeOf: (i: number) => number): Int32Array =>
    route(allocate, bits, RATE_1_2, (i) => block * BLOCK_PLACES + placeOf(i));

  const pids = times(FM.blocksPerFrame, (block) => [route(allocate, PIDS_BITS, RATE_2_5, (i) => pidsPlace(block, i))]);
  const channels = [channel('PIDS', PIDS_BITS, pids)];
  const shortBits = backup ? { MP5: 4608, MP6: 9216 }[backup] : 0;
  if (backup) {
    const frames = times(PAIRS, (pair) => [
      late(shortBits, DIVERSITY_FRAMES * FM.blocksPerFrame + 2 * pair, BACKUP_PLACES[backup]),
      ...(backupOnly ? [] : [main(shortBits, 2.5 * shortBits * pair)]),
    ]);
    channels.push(channel('P1', shortBits, frames));
  }
  const longBits = MAIN_BITS / 2.5 - PAIRS * shortBits;
  channels.push(channel(backup ? 'P2' : 'P1', longBits, [[main(longBits, 2.5 * PAIRS * shortBits)]]));
  for (const name of ['P3', 'P4'] as const) {
    const partitions = layout[name];
    if (!partitions) continue;
    const bits = BLOCK_SYMBOLS * COLUMNS * partitions.length;
    channels.push(
      channel(
        name,
        bits,
        times(PAIRS, (pair) => [late(bits, 2 * pair, (i) => extendedPlace(partitions, i))]),
      ),
    );
  }
  return channels;
}
