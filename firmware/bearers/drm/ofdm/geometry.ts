import { type CellMap, cellMap } from '../tables/cell-map.js';
import { carrierSpacingHz, MODES, type RobustnessMode, symbolSeconds } from '../tables/modes.js';
import { FREQUENCY_REFERENCES, GAIN_GRID } from '../tables/pilots.js';
import type { BasebandSpec } from './baseband.js';

/** The sizes that follow from a mode and a range of carriers. Carriers are numbered from the lowest, as 0. */
export class Geometry {
  readonly lowest: number;
  readonly carriers: number;
  readonly spacingHz: number;
  readonly symbolSeconds: number;
  readonly guardSeconds: number;
  readonly symbolsPerFrame: number;
  /** Gain references lie on every `gridStep`-th carrier, and come back to each after `period` symbols. */
  readonly gridStep: number;
  readonly period: number;
  /** How many symbols after one are read before it is equalised. */
  readonly lookahead: number;
  /** The middle of the carriers, from the reference frequency. */
  readonly middleHz: number;
  readonly fftSize: number;
  readonly baseband: BasebandSpec;

  constructor(
    readonly mode: RobustnessMode,
    private readonly occupancy: number,
    [lowest, highest] = MODES[mode].carriers[occupancy],
  ) {
    this.lowest = lowest;
    this.carriers = highest - lowest + 1;
    this.spacingHz = carrierSpacingHz(mode);
    this.symbolSeconds = symbolSeconds(mode);
    this.guardSeconds = this.symbolSeconds - 1 / this.spacingHz;
    this.symbolsPerFrame = MODES[mode].symbolsPerFrame;
    this.gridStep = GAIN_GRID[mode].x;
    this.period = GAIN_GRID[mode].y;
    this.lookahead = mode === 'E' ? 20 : 10;
    this.middleHz = ((lowest + highest) / 2) * this.spacingHz;

    // The baseband is sampled at least twice as fast as the signal is wide, so that short filters can interpolate it.
    const passHz = (this.carriers / 2 + 1) * this.spacingHz;
    const rateHz = mode === 'E' ? 192_000 : passHz > 6000 ? 48_000 : 24_000;
    const stopHz = passHz + rateHz / 14;
    const heldSeconds = 5 * this.symbolsPerFrame * this.symbolSeconds;
    this.baseband = { rateHz, passHz, stopHz, heldSeconds, toneBins: rateHz === 48_000 ? 4096 : 2048 };
    this.fftSize = 2 ** Math.ceil(Math.log2((passHz + stopHz) / this.spacingHz));
  }

  get map(): CellMap {
    return cellMap(this.mode, this.occupancy);
  }

  /** The frequency references, from the reference frequency. */
  get tonesHz(): number[] {
    return FREQUENCY_REFERENCES[this.mode].carriers.map((carrier) => carrier * this.spacingHz);
  }
}
