/** The signatures of the kernels in this folder, which document themselves. Pointers are byte offsets in the arena. */
import type { Arena } from '../../../dsp/arena.js';

export interface TrellisKernel {
  forward(soft: number, steps: number, history: number): void;
  backward(soft: number, steps: number, history: number, scratch: number, posterior: number): void;
  depuncture(values: number, stride: number, slots: number, count: number, soft: number): void;
  extrinsic(values: number, stride: number, slots: number, count: number, posterior: number, to: number): void;
  doubt(posterior: number, count: number): number;
  deliver(posterior: number, first: number, count: number, block: number, start: number): void;
}

export interface DemapperKernel {
  gather(ring: number, ringCells: number, start: number, places: number, count: number, cells: number): void;
  measure(cells: number, count: number, points: number, pointCount: number, metrics: number): void;
  demap(
    metrics: number,
    count: number,
    levels: number,
    level: number,
    priors: number,
    planeBytes: number,
    ratios: number,
  ): void;
  decide(ratios: number, priors: number, planeBytes: number, levels: number, count: number, points: number): void;
}

export const loadTrellis = (arena: Arena): TrellisKernel =>
  arena.load(new URL('./kernels/trellis.wasm', import.meta.url));
export const loadDemapper = (arena: Arena): DemapperKernel =>
  arena.load(new URL('./kernels/demapper.wasm', import.meta.url));
