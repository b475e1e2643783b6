import { Downconverter } from '../../../dsp/downconverter.js';
import { loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import { AM, FM, spacingHz } from '../waveforms.js';
import type { Bench, Finder } from './band.js';
import { CombSearch } from './comb-search.js';
import { GuardSearch } from './guard-search.js';

const DECIMATION = FM.size / AM.size;
/** The middle of a main sideband. Shifting by whole bins leaves the phase between a symbol's ends as it is. */
export const SIDEBAND_HZ = 451 * spacingHz(FM);
const SIDEBAND = { inputRateHz: FM.rateHz, outputRateHz: FM.rateHz / DECIMATION, passHz: 35_000, fixedRatio: true };

/** Finds the symbols in either sideband alone, away from the host and from a jammer, and then counts subcarriers. */
export class FmFinder implements Finder {
  private readonly kernel: PlanesKernel;
  private readonly pairs: Int16Array;
  private readonly sidebands: { converter: Downconverter; guard: GuardSearch }[];
  private state: { is: 'timing'; frames: number } | { is: 'counting'; comb: CombSearch; fromHz: number } = {
    is: 'timing',
    frames: 0,
  };

  constructor(private readonly bench: Bench) {
    const { arena, pieceFrames } = bench;
    this.kernel = loadPlanesKernel(arena);
    this.pairs = arena.int16(2 * pieceFrames);
    this.sidebands = [SIDEBAND_HZ, -SIDEBAND_HZ].map((shiftHz) => {
      const guard = new GuardSearch(arena, pieceFrames);
      const converter = new Downconverter(arena, { ...SIDEBAND, maxFrames: pieceFrames }, (output, frames) =>
        guard.push(output, frames),
      );
      converter.mixer.shiftHz = shiftHz;
      return { converter, guard };
    });
  }

  reset(): void {
    this.state = { is: 'timing', frames: 0 };
    for (const { converter, guard } of this.sidebands) {
      converter.reset();
      guard.reset();
    }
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

  private findTiming({ re, im }: Planes, framesSoFar: number): void {
    const { frontEnd, symbols } = this.bench;
    this.kernel.join(re.byteOffset, im.byteOffset, this.pairs.byteOffset, re.length);
    for (const { converter } of this.sidebands) converter.process(this.pairs);
    const [lower, upper] = this.sidebands.map(({ guard }) => guard.peak);
    const peak = (lower?.contrast ?? 0) > (upper?.contrast ?? 0) ? lower : upper;
    if (!peak) return;
    this.state = { is: 'counting', comb: new CombSearch(), fromHz: frontEnd.offsetHz };
    symbols.restart(DECIMATION * peak.startFrame - framesSoFar);
    frontEnd.offsetHz += peak.fraction * spacingHz(FM);
  }
}
