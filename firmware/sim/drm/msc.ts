/** The cells of the Main Service Channel, interleaved (ES 201 980 §7.6, §7.7). */
import { constellationUnit } from '../../bearers/drm/tables/constellations.js';
import { cellPermutation, interleaverDepth } from '../../bearers/drm/tables/interleavers.js';
import { recent } from '../timeline.js';
import { encodeCells } from './channel-coder.js';
import type { Period } from './multiplexer.js';

/** Table 46, in units of the constellation. */
const DUMMY_CELLS = [1, 1, 1, -1];

/** Serves one configuration. Where only the coding has changed, the frames of the one `before` drain through it. */
export class MscInterleaver {
  private readonly depth: number;
  private readonly order: Uint16Array;
  private readonly encoded: (frame: number) => Float32Array;

  constructor(
    private readonly period: Period,
    private readonly framesPerSuperFrame: number,
    private readonly before: () => MscInterleaver | undefined,
  ) {
    const { mode, interleaving, cells, mscPlan } = period.configuration;
    this.depth = interleaverDepth(mode, interleaving);
    this.order = cellPermutation(cells.multiplexCells);
    this.encoded = recent(this.depth, (frame) => {
      const { main, veryStrong } = period.content.multiplexFrame(frame);
      return encodeCells(mscPlan, main, veryStrong);
    });
  }

  /** The cells of a super frame, followed by as many dummy cells as it may need. */
  cells(superFrame: number): Float32Array {
    const { depth, order, framesPerSuperFrame } = this;
    const cells = new Float32Array(2 * order.length * framesPerSuperFrame + DUMMY_CELLS.length);
    for (let place = 0; place < framesPerSuperFrame; place++) {
      const output = cells.subarray(2 * order.length * place);
      for (let age = depth - 1; age >= 0; age--) {
        const input = this.frameCells(superFrame * framesPerSuperFrame + place - age);
        for (let i = age; i < order.length; i += depth) {
          output[2 * i] = input[2 * order[i]];
          output[2 * i + 1] = input[2 * order[i] + 1];
        }
      }
    }
    const unit = constellationUnit(this.period.configuration.constellation);
    cells.set(
      DUMMY_CELLS.map((sign) => sign * unit),
      cells.length - DUMMY_CELLS.length,
    );
    return cells;
  }

  private frameCells(frame: number): Float32Array {
    const { start, cells } = this.period.configuration;
    const before = frame < start * this.framesPerSuperFrame ? this.before() : undefined;
    const drains = before?.period.configuration.cells === cells && before.depth === this.depth;
    return drains ? before.frameCells(frame) : this.encoded(frame);
  }
}
