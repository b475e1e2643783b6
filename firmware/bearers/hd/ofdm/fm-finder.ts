import type { Planes } from '../../../dsp/planes.js';
import { AM, FM, spacingHz } from '../waveforms.js';
import type { Bench, Finder } from './band.js';
import { CombSearch } from './comb-search.js';
import { SidebandSearch } from './sidebands.js';

const DECIMATION = FM.size / AM.size;
/** The middle of a main sideband. */
export const SIDEBAND_HZ = 451 * spacingHz(FM);
const SIDEBAND = { inputRateHz: FM.rateHz, outputRateHz: FM.rateHz / DECIMATION, passHz: 35_000, fixedRatio: true };

/** Finds the symbols in either sideband alone, and then counts subcarriers. */
export class FmFinder implements Finder {
  private readonly sidebands: SidebandSearch;
  private state: { is: 'timing'; frames: number } | { is: 'counting'; comb: CombSearch; fromHz: number } = {
    is: 'timing',
    frames: 0,
  };

  constructor(private readonly bench: Bench) {
    this.sidebands = new SidebandSearch(bench, [-SIDEBAND_HZ, SIDEBAND_HZ], SIDEBAND);
  }

  reset(): void {
    this.state = { is: 'timing', frames: 0 };
    this.sidebands.reset();
  }

  push(piece: Planes): boolean {
    const { state } = this;
    const { frontEnd, symbols, pieceFrames } = this.bench;
    if (state.is === 'timing') {
      this.findTiming(piece, (state.frames += pieceFrames));
      return false;
    }
    symbols.push(piece, frontEnd.gain);
    while (symbols.read()) state.comb.add(symbols.fft);
    if (!state.comb.isFull) return false;
    const bins = state.comb.offset();
    if (bins === undefined) {
      frontEnd.offsetHz = state.fromHz;
      this.reset();
    } else frontEnd.offsetHz += bins * spacingHz(FM);
    return bins !== undefined;
  }

  private findTiming(piece: Planes, framesSoFar: number): void {
    const { frontEnd, symbols } = this.bench;
    const peak = this.sidebands.push(piece);
    if (!peak) return;
    this.state = { is: 'counting', comb: new CombSearch(), fromHz: frontEnd.offsetHz };
    symbols.restart(DECIMATION * peak.startFrame - framesSoFar);
    frontEnd.offsetHz += peak.fraction * spacingHz(FM);
  }
}
