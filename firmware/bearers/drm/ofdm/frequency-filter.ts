import type { Arena } from '../../../dsp/arena.js';
import { toQ15 } from '../../../dsp/planes.js';
import { type CellsKernel, loadCells } from './kernels.js';
import { clamp, TURN } from './maths.js';
import { NormalEquations } from './normal-equations.js';

/** Known cells on evenly spaced carriers. */
export interface Grid {
  count: number;
  step: number;
  spacingHz: number;
}

/** What varies along the carriers, by the delays that it is made of. */
export interface Delays {
  /** Shares of the power, for the delays from `firstBin` bins on. */
  powers: Float64Array;
  firstBin: number;
  binSeconds: number;
  /** The noise on the grid, against that power. */
  noise: number;
}

/** A Wiener filter from a grid to every carrier, which passes only the delays that are known to be there. */
export class FrequencyFilter {
  /** In the middle of the band: the share of the grid's noise that gets through, and the error against the power. */
  noiseGain = 1;
  error = 1;
  private readonly kernel: CellsKernel;
  private readonly taps: number;
  /** A set of weights for each carrier that the taps reach. Most are used only near the band's edges. */
  private readonly weights: Int16Array;
  private readonly sets: number;
  private readonly plan: Int32Array;
  private readonly equations: NormalEquations;
  /** The correlation by distance in carriers. */
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  /** The output starts `margin` carriers before the grid, and ends as many after it. */
  constructor(
    arena: Arena,
    private readonly grid: Grid,
    mostTaps = 32,
    private readonly margin = 0,
  ) {
    const { count, step } = grid;
    const taps = (this.taps = Math.min(mostTaps, count & ~3));
    this.kernel = loadCells(arena);
    this.equations = new NormalEquations(taps);
    this.sets = (taps - 1) * step + 1 + 2 * margin;
    this.weights = arena.int16(2 * taps * this.sets);
    this.re = new Float64Array(this.sets - margin);
    this.im = new Float64Array(this.sets - margin);
    this.plan = arena.int32(2 * ((count - 1) * step + 1 + 2 * margin));
    for (let output = 0; 2 * output < this.plan.length; output++) {
      const first = clamp(Math.floor((output - margin) / step) - taps / 2 + 1, 0, count - taps);
      this.plan[2 * output] = 4 * first;
      this.plan[2 * output + 1] = this.weights.byteOffset + 4 * taps * (output - first * step);
    }
  }

  adapt(delays: Delays): void {
    const { equations, taps, re, im } = this;
    const { step } = this.grid;
    this.correlate(delays);
    for (let row = 0; row < taps; row++) {
      for (let column = 0; column < row; column++)
        equations.set(row, column, re[(row - column) * step], im[(row - column) * step]);
      equations.set(row, row, re[0] + delays.noise, 0);
    }
    equations.factor(taps);
    for (let set = 0; 2 * set < this.sets; set++) this.design(set);
    this.error = Math.max(0, re[0] - equations.explained);
    this.noiseGain = 0;
    for (let tap = 0; tap < taps; tap++) this.noiseGain += equations.re[tap] ** 2 + equations.im[tap] ** 2;
  }

  apply(grid: Int16Array, output: Int16Array): void {
    this.kernel.smooth(grid.byteOffset, this.plan.byteOffset, this.taps, this.plan.length / 2, output.byteOffset);
  }

  private correlate({ powers, firstBin, binSeconds }: Delays): void {
    const { re, im } = this;
    re.fill(0);
    im.fill(0);
    for (let bin = 0; bin < powers.length; bin++) {
      if (powers[bin] === 0) continue;
      const angle = -TURN * (firstBin + bin) * binSeconds * this.grid.spacingHz;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (let distance = 0, x = powers[bin], y = 0; distance < re.length; distance++) {
        re[distance] += x;
        im[distance] += y;
        const turned = x * cos - y * sin;
        y = x * sin + y * cos;
        x = turned;
      }
    }
  }

  /** Solves for one set. Its mirror image gets the same weights, reversed and conjugated. */
  private design(set: number): void {
    const { equations, taps, weights, re, im } = this;
    for (let tap = 0, distance = this.margin - set; tap < taps; tap++, distance += this.grid.step) {
      equations.re[tap] = re[Math.abs(distance)];
      equations.im[tap] = distance < 0 ? -im[-distance] : im[distance];
    }
    equations.solve();
    for (let tap = 0; tap < taps; tap++) {
      const own = 2 * (taps * set + tap);
      const mirror = weights.length - 2 - own;
      weights[own] = weights[mirror] = toQ15(equations.re[tap] / 2);
      weights[own + 1] = toQ15(equations.im[tap] / 2);
      weights[mirror + 1] = -weights[own + 1];
    }
  }
}
