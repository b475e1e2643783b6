/** What the training cells of one AM block say of the channel. Each subcarrier has only two, so neighbours help. */
import type { Planes } from '../../../dsp/planes.js';
import { FIRST_SUBCARRIER, type Group, SIDE_COLUMNS, TRAINING, trainingRows } from '../coding/am-channels.js';
import { times } from '../coding/logical-channel.js';

/** On each side. */
const NEIGHBOURS = 2;
/** Subcarriers this far apart show the timing, within ±32 samples. */
const SLOPE_LAG = 4;

export interface Complex {
  re: number;
  im: number;
}

export interface Estimate extends Complex {
  /** The variance of a cell. The magnitude is the distance between neighbouring points. */
  noise: number;
}

export const powerOf = ({ re, im }: Complex): number => re * re + im * im;
export const product = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});
export const conjugate = ({ re, im }: Complex, scale = 1): Complex => ({ re: scale * re, im: -scale * im });
const turnBy = (radians: number): Complex => ({ re: Math.cos(radians), im: Math.sin(radians) });

export const columnOf = ({ side, first }: Group, index: number): number =>
  (side === 'lower' ? SIDE_COLUMNS : 0) + first + index - FIRST_SUBCARRIER;

const trainingOf = ({ axisBits }: Group): Complex => ({ re: TRAINING[axisBits][0], im: TRAINING[axisBits][1] });

/** For each subcarrier of a group, the mean of what its two cells say, and the noise that their difference shows. */
export function readTraining(cells: Planes, group: Group): Estimate[] {
  const sent = trainingOf(group);
  const inverse = conjugate(sent, 0.5 / powerOf(sent));
  return times(group.count, (index) => {
    const rows = trainingRows(group, index);
    const column = columnOf(group, index);
    const a = 2 * SIDE_COLUMNS * rows[0] + column;
    const b = 2 * SIDE_COLUMNS * rows[1] + column;
    const { re, im } = product({ re: cells.re[a] + cells.re[b], im: cells.im[a] + cells.im[b] }, inverse);
    return { re, im, noise: 1 + powerOf({ re: cells.re[a] - cells.re[b], im: cells.im[a] - cells.im[b] }) / 2 };
  });
}

/** The turn from one subcarrier to the next, in radians. Each group counts as much as it is clean. */
export function slopeOf(groups: Estimate[][]): number {
  const sum = { re: 0, im: 0 };
  for (const group of groups) {
    const noise = group.reduce((total, estimate) => total + estimate.noise, 0);
    for (let index = SLOPE_LAG; index < group.length; index++) {
      const { re, im } = product(group[index], conjugate(group[index - SLOPE_LAG]));
      sum.re += re / noise;
      sum.im += im / noise;
    }
  }
  return Math.atan2(sum.im, sum.re) / SLOPE_LAG;
}

/** What brings each neighbour of a subcarrier into line with it, from the lowest up. */
export const turnsFor = (slope: number): Complex[] =>
  times(2 * NEIGHBOURS + 1, (i) => turnBy(slope * (NEIGHBOURS - i)));

/** Averages each estimate with its neighbours. Whatever the average does not explain counts as noise. */
export function smooth(raw: Estimate[], group: Group, turns: Complex[]): Estimate[] {
  const cellsPerEstimate = 2 * powerOf(trainingOf(group));
  return times(raw.length, (index) => {
    const from = Math.max(0, index - NEIGHBOURS);
    const count = Math.min(raw.length, index + NEIGHBOURS + 1) - from;
    let re = 0;
    let im = 0;
    let power = 0;
    let noise = 0;
    for (let other = from; other < from + count; other++) {
      const turned = product(raw[other], turns[other - index + NEIGHBOURS]);
      re += turned.re / count;
      im += turned.im / count;
      power += powerOf(turned);
      noise += raw[other].noise;
    }
    const scatter = cellsPerEstimate * (power - count * (re * re + im * im));
    return { re, im, noise: (noise + scatter) / (2 * count - 1) };
  });
}
