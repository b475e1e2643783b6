import { BlockFilter } from '../../../dsp/analogue/blocks.js';
import { Periodogram } from '../../../dsp/analogue/periodogram.js';
import type { Planes } from '../../../dsp/planes.js';
import { AM } from '../waveforms.js';
import type { Bench, Finder } from './band.js';
import { GuardSearch } from './guard-search.js';
import { SidebandSearch } from './sidebands.js';

const SPECTRUM_SIZE = 1024;
const BIN_HZ = AM.rateHz / SPECTRUM_SIZE;
/** 2 kHz either way. */
const REACH_BINS = 44;
/** Of the power within that reach, in its strongest bin. */
const LEAST_CARRIER_SHARE = 0.15;
const PIECES_PER_CHECK = 8;
/** Takes out the carrier, and most of the host's sound. */
const HIGH_PASS = [-0.5, 0, 0.5];
/** The primary subcarriers of either mode. One band alone takes longer, but gets past a neighbour. */
const PRIMARIES_HZ = [-12_500, -2900, 2900, 12_500];
const PRIMARY = { inputRateHz: AM.rateHz, outputRateHz: AM.rateHz, passHz: 1500, stopHz: 2800 };

/** Centres on a carrier, which both AM modes have, and looks for symbols around it. */
export class AmFinder implements Finder {
  private readonly spectrum: Periodogram;
  private readonly filter: BlockFilter;
  private readonly guard: GuardSearch;
  private readonly primaries: SidebandSearch;
  /** Since the carrier was found. */
  private pieces = 0;

  constructor(private readonly bench: Bench) {
    const { arena, pieceFrames } = bench;
    this.spectrum = new Periodogram(arena, SPECTRUM_SIZE);
    this.filter = new BlockFilter(arena, pieceFrames, HIGH_PASS);
    this.guard = new GuardSearch(arena, pieceFrames);
    this.primaries = new SidebandSearch(bench, PRIMARIES_HZ, PRIMARY);
  }

  reset(): void {
    this.pieces = 0;
    this.guard.reset();
    this.primaries.reset();
  }

  push(piece: Planes): boolean {
    const { symbols, pieceFrames } = this.bench;
    const filtered = this.filter.process(piece);
    if (this.pieces % PIECES_PER_CHECK === 0 && !this.centre(piece)) {
      this.reset();
      return false;
    }
    // The first piece is still off centre.
    if (this.pieces++ === 0) return false;
    this.guard.push(filtered, pieceFrames);
    const peak = this.guard.peak ?? this.primaries.push(piece);
    if (peak) symbols.restart(peak.startFrame - (this.pieces - 1) * pieceFrames);
    return peak !== undefined;
  }

  private centre({ re, im }: Planes): boolean {
    const { spectrum } = this;
    spectrum.transform(re, im);
    let [best, total] = [0, 0];
    for (let bin = -REACH_BINS; bin <= REACH_BINS; bin++) {
      total += spectrum.power(bin);
      if (spectrum.power(bin) > spectrum.power(best)) best = bin;
    }
    if (!(spectrum.power(best) > LEAST_CARRIER_SHARE * total)) return false;
    const [below, at, above] = [-1, 0, 1].map((step) => Math.sqrt(spectrum.power(best + step)));
    this.bench.frontEnd.offsetHz += BIN_HZ * (best + (2 * (above - below)) / (below + 2 * at + above));
    return true;
  }
}
