/** From the bits of one symbol to its subcarriers (layer 1 FM and AM, §12). Levels are against a carrier of 1. */
import {
  type AmLayout,
  cellPlace,
  type Group,
  groupsOf,
  MA1,
  TRAINING,
  trainingRows,
} from '../../bearers/hd/coding/am-channels.js';
import {
  FIRST_PLACE,
  idOfRank,
  PARTITION_CELLS,
  PARTITIONS,
  rankOf,
  referenceBefore,
  REFERENCES,
} from '../../bearers/hd/coding/fm-channels.js';
import { times } from '../../bearers/hd/coding/logical-channel.js';
import { type Control, writeControl } from '../../bearers/hd/control.js';
import { referenceSigns } from '../../bearers/hd/ofdm/fm-references.js';
import { AM, FM } from '../../bearers/hd/waveforms.js';

export interface Mapper {
  power: number;
  map(bits: Uint8Array, block: number, row: number, put: (bin: number, re: number, im: number) => void): void;
}

const MAIN_SUBCARRIERS = 382;
const fromDb = (db: number): number => 10 ** (db / 20);
const controlOf = (mode: number, block: number, advanced: number): Control => ({
  mode,
  block,
  advanced,
  indicator: 0,
  options: 0,
  reduced: 0,
});

/** The standard's FM spectrum is a mirror image of the one on the air. */
export function fmMapper(mode: number, partitions: number, mainDb: number): Mapper {
  const level = fromDb(mainDb) / Math.sqrt(2 * MAIN_SUBCARRIERS);
  const signs = times(FM.blocksPerFrame, (block) => times(4, (id) => referenceSigns(controlOf(mode, block, 2), id)));
  const references = [...REFERENCES.keys()].filter((reference) => rankOf(reference) <= partitions);
  const used = times(PARTITIONS, (partition) => partition).filter(
    (partition) => Math.min(partition, PARTITIONS - 1 - partition) < partitions,
  );
  return {
    power: 2 * level ** 2 * (references.length + PARTITION_CELLS * used.length),
    map(bits, block, row, put) {
      for (const reference of references) {
        const value = level * signs[block][idOfRank(rankOf(reference))][row];
        put(-REFERENCES[reference], value, -value);
      }
      for (const partition of used) {
        for (
          let cell = 0, at = FIRST_PLACE + 2 * PARTITION_CELLS * partition;
          cell < PARTITION_CELLS;
          cell++, at += 2
        ) {
          put(
            -REFERENCES[referenceBefore(partition)] - 1 - cell,
            level * (2 * bits[at] - 1),
            level * (1 - 2 * bits[at + 1]),
          );
        }
      }
    },
  };
}

/** The standard power profile. In MA1, the subcarriers nearest the carrier have a little more. */
function amLevelDb(layout: AmLayout, group: Group, index: number): number {
  const primary = layout.primary.includes(group);
  if (layout !== MA1) return primary ? -15 : -30;
  if (layout.tertiary.includes(group)) return Math.max(-50, -44 - index / 2);
  return primary ? -30 : -43;
}

/** A Gray-coded axis whose points are 1 apart: the first bit is the sign, and each further one folds it. */
function axis(bits: Uint8Array, group: Group, index: number, firstBit: number): number {
  let value = 0;
  for (let bit = group.axisBits - 1, fold = 0.5; bit >= 0; bit--, fold *= 2) {
    value = (2 * bits[cellPlace(group, index, firstBit + bit)] - 1) * (fold - value);
  }
  return value;
}

export function amMapper(mode: number, layout: AmLayout): Mapper {
  const referenceLevel = fromDb(layout === MA1 ? -26 : -15);
  const words = times(AM.blocksPerFrame, (block) => writeControl(controlOf(mode, block, 0)));
  const cells = groupsOf(layout).flatMap((group) =>
    times(group.count, (index) => {
      const rms = fromDb(amLevelDb(layout, group, index));
      return {
        group,
        index,
        rms,
        unit: rms / Math.sqrt((4 ** group.axisBits - 1) / 6),
        training: trainingRows(group, index),
      };
    }),
  );
  return {
    power: cells.reduce((sum, { rms }) => sum + rms ** 2, 2 * referenceLevel ** 2),
    map(bits, block, row, put) {
      for (const bin of [-1, 1]) put(bin, 0, referenceLevel * (2 * words[block][row] - 1));
      for (const { group, index, unit, training } of cells) {
        const [re, im] = training.includes(row)
          ? TRAINING[group.axisBits]
          : [0, group.axisBits].map((first) => axis(bits, group, index, first));
        const side = group.side === 'upper' ? 1 : -1;
        put(side * (group.first + index), side * unit * re, unit * im);
      }
    },
  };
}
