import type { Arena } from '../../../dsp/arena.js';
import { toQ15 } from '../../../dsp/planes.js';
import type { DelayProfile } from './delay-profile.js';
import { type CellsKernel, loadCells } from './kernels.js';
import { clamp, TURN } from './maths.js';
import { NormalEquations } from './normal-equations.js';

const MOST_TAPS = 32;

/** The second Wiener filter: from a grid to every carrier, passing only the delays at which there are echoes. */
export class FrequencyFilter {
  /** The share of the grid's noise that gets through, in the middle of the band. */
  noiseGain = 1;
  private readonly kernel: CellsKernel;
  private readonly taps: number;
  /** A set of weights for each carrier that the taps span. Only near the band's edges are most of them used. */
  private readonly weights: Int16Array;
  private readonly span: number;
  private readonly plan: Int32Array;
  private readonly equations = new NormalEquations(MOST_TAPS);
  /** The correlation of the channel with itself, by distance in carriers. */
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  /** The grid has a cell on every `step`-th carrier, the first and the last included. */
  constructor(
    arena: Arena,
    private readonly carriers: number,
    private readonly step: number,
  ) {
    const count = (carriers - 1) / step + 1;
    this.kernel = loadCells(arena);
    this.taps = Math.min(MOST_TAPS, count & ~3);
    this.span = (this.taps - 1) * step + 1;
    this.weights = arena.int16(2 * this.taps * this.span);
    this.re = new Float64Array(this.span);
    this.im = new Float64Array(this.span);
    this.plan = arena.int32(2 * carriers);
    for (let carrier = 0; carrier < carriers; carrier++) {
      const first = clamp(Math.floor(carrier / step) - this.taps / 2 + 1, 0, count - this.taps);
      this.plan[2 * carrier] = 4 * first;
      this.plan[2 * carrier + 1] = this.weights.byteOffset + 4 * this.taps * (carrier - first * step);
    }
  }

  adapt(profile: DelayProfile): void {
    const { equations, taps, step, re, im } = this;
    this.correlate(profile);
    for (let row = 0; row < taps; row++) {
      for (let column = 0; column < row; column++)
        equations.set(row, column, re[(row - column) * step], im[(row - column) * step]);
      equations.set(row, row, re[0] + profile.noise, 0);
    }
    equations.factor(taps);
    for (let place = 0; 2 * place < this.span; place++) this.design(place);
    this.noiseGain = 0;
    for (let tap = 0; tap < taps; tap++) this.noiseGain += equations.re[tap] ** 2 + equations.im[tap] ** 2;
  }

  apply(grid: Int16Array, channel: Int16Array): void {
    this.kernel.smooth(grid.byteOffset, this.plan.byteOffset, this.taps, this.carriers, channel.byteOffset);
  }

  private correlate({ powers, firstBin }: DelayProfile): void {
    const { re, im } = this;
    re.fill(0);
    im.fill(0);
    for (let bin = 0; bin < powers.length; bin++) {
      if (powers[bin] === 0) continue;
      const angle = (-TURN * (firstBin + bin)) / (powers.length * this.step);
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

  /** Solves for one place among the taps. Its mirror image gets the same weights, reversed and conjugated. */
  private design(place: number): void {
    const { equations, taps, weights } = this;
    for (let tap = 0; tap < taps; tap++) {
      const distance = tap * this.step - place;
      equations.re[tap] = this.re[Math.abs(distance)];
      equations.im[tap] = distance < 0 ? -this.im[-distance] : this.im[distance];
    }
    equations.solve();
    for (
      let tap = 0, own = 2 * taps * place, mirror = 2 * taps * (this.span - place) - 2;
      tap < taps;
      tap++, own += 2, mirror -= 2
    ) {
      weights[own] = weights[mirror] = toQ15(equations.re[tap] / 2);
      weights[own + 1] = toQ15(equations.im[tap] / 2);
      weights[mirror + 1] = -weights[own + 1];
    }
  }
}
