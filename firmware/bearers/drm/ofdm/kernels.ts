/** The signatures of the kernels in this folder, which document themselves. Pointers are byte offsets in the arena. */
import type { Arena } from '../../../dsp/arena.js';

export interface SamplesKernel {
  blank(pairs: number, blocks: number, frames: number, state: number, holes: number): number;
  correlateGuard(re: number, im: number, count: number, lag: number, sums: number): void;
  fold(from: number, size: number, overlap: number, start: number, to: number): void;
  subtract(samples: number, part: number, count: number, shift: number): void;
}

export interface AmplitudesKernel {
  applyWindow(from: number, window: number, count: number, to: number): void;
  average(re: number, im: number, count: number, shift: number, memory: number, means: number): void;
  survey(means: number, bands: number, floors: number, peaks: number): void;
}

export interface CellsKernel {
  pick(re: number, im: number, count: number, cos: number, sin: number, shift: number, to: number): void;
  strip(cells: number, stride: number, references: number, count: number, to: number): void;
  compare(a: number, b: number, count: number, means: number): void;
  blend(taps: number, tapCount: number, count: number, to: number, stride: number): void;
  mend(grid: number, estimate: number, trust: number, stride: number, count: number, to: number): void;
  smooth(grid: number, plan: number, tapCount: number, count: number, to: number): void;
  residuals(pilots: number, estimate: number, trust: number, stride: number, count: number, to: number): number;
  tally(powers: number, count: number, level: number, sums: number, stride: number): void;
  weigh(cells: number, channel: number, trust: number, count: number, gain: number, shift: number, to: number): void;
  matchSteps(steps: number, stride: number, references: number, count: number, sums: number): void;
}

export const loadSamples = (arena: Arena): SamplesKernel =>
  arena.load(new URL('./kernels/samples.wasm', import.meta.url));
export const loadAmplitudes = (arena: Arena): AmplitudesKernel =>
  arena.load(new URL('./kernels/amplitudes.wasm', import.meta.url));
export const loadCells = (arena: Arena): CellsKernel => arena.load(new URL('./kernels/cells.wasm', import.meta.url));

/** The order of the means that `compare` writes. */
export const [PRODUCT_RE, PRODUCT_IM, DIFFERENCE, POWER] = [0, 1, 2, 3];

/** Room for `count` cells, and for kernels that work on several at a time to run past the end. */
export const allocateCells = (arena: Arena, count: number): Int16Array => arena.int16(2 * count + 32);
