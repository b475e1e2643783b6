import type { Arena } from '../../../dsp/arena.js';
import { type SdcBlock, SdcDecoder } from '../coding/block-decoders.js';
import type { Places } from '../coding/places.js';
import { CELL_UNIT, CELL_WORDS, SoftCells } from '../coding/soft-cells.js';
import { axisValues } from '../tables/constellations.js';
import { MODES } from '../tables/modes.js';
import type { Baseband } from './baseband.js';
import { REFERENCE_UNIT } from './combs.js';
import { DelayProfile } from './delay-profile.js';
import { weigh } from './equaliser.js';
import { type Fix, secondsOf } from './fix.js';
import { FrequencyFilter } from './frequency-filter.js';
import type { Geometry } from './geometry.js';
import { allocateCells, type CellsKernel, DIFFERENCE, loadCells, POWER, PRODUCT_IM, PRODUCT_RE } from './kernels.js';
import { decibels, TURN } from './maths.js';
import { USUAL_TRUST } from './noise.js';
import { SymbolReader } from './symbol-reader.js';

/** Below this, a block would be found the same merely because it is expected. */
const LEAST_SNR_DB = 3;
/** The weight of the expected cells. It only settles the bits that were not heard at all. */
const EXPECTATION = 0.25;
/** Each round finds the delay and the frequency better, and the last one measures. */
const ROUNDS = 3;

export interface Verdict {
  same: boolean;
  snrDb: number;
}

/**
 * Judges the few symbols heard on an alternative frequency (ES 201 980 annex G.3). The SDC block that they should carry
 * makes every cell a pilot, which gives the channel. The block is then decoded, because another station's SDC can
 * have most of its cells in common with it.
 */
export class Probe {
  private readonly kernel: CellsKernel;
  private readonly reader: SymbolReader;
  private readonly profile: DelayProfile;
  private readonly filter: FrequencyFilter;
  private readonly soft: SoftCells;
  private readonly sdc: SdcDecoder;
  /** For each SDC symbol: its cells, what they should be (each over its own power), and the channel that they show. */
  private readonly rows: { cells: Int16Array; references: Int16Array; seen: Int16Array }[];
  private readonly channel: Int16Array;
  private readonly trust: Int16Array;
  private readonly means: Int32Array;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    baseband: Baseband,
    private readonly places: Places,
  ) {
    const { carriers, map, spacingHz } = geometry;
    const grid = { count: carriers, step: 1, spacingHz };
    const row = (): Int16Array => allocateCells(arena, carriers);
    this.kernel = loadCells(arena);
    this.reader = new SymbolReader(arena, geometry, baseband);
    this.profile = new DelayProfile(arena, grid, geometry.guardSeconds);
    this.filter = new FrequencyFilter(arena, grid);
    this.soft = new SoftCells(arena, map, MODES[map.mode].sdcSymbols);
    this.sdc = new SdcDecoder(arena, [this.soft], map, places);
    this.rows = Array.from({ length: this.soft.symbols }, () => ({ cells: row(), references: row(), seen: row() }));
    this.channel = row();
    this.trust = row().fill(USUAL_TRUST * 32768);
    this.means = arena.int32(4);
  }

  /** `fix` is that of the tuned signal, and `firstSymbol` starts the super frame whose block is `expected`. */
  judge(fix: Fix, firstSymbol: number, expected: SdcBlock): Verdict {
    const sent = this.expect(expected);
    const guess = { ...fix, symbol: firstSymbol, seconds: secondsOf(fix, firstSymbol) };
    this.profile.reset();
    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) this.refine(guess);
      this.read(guess);
    }
    this.filter.adapt(this.profile);
    const ratio = Math.max(...this.rows.map((_, symbol) => this.equalise(symbol, sent)));
    const snrDb = decibels((ratio * this.geometry.map.symbolPower) / this.geometry.carriers);
    const found = this.sdc.decode([0], expected.sdcMode);
    return {
      same: snrDb > LEAST_SNR_DB && found !== undefined && Buffer.compare(found.bytes, expected.bytes) === 0,
      snrDb,
    };
  }

  /** Sets the references, and returns the SDC's cells. */
  private expect({ constellation, points }: SdcBlock): Float32Array {
    const { places } = this;
    const { map, lowest } = this.geometry;
    const values = axisValues(constellation, 'real');
    const sent = Float32Array.from(points, (point) => values[point]);
    const refer = (symbol: number, carrier: number, re: number, im: number): void => {
      const scale = REFERENCE_UNIT / (re * re + im * im);
      this.rows[symbol].references.set([scale * re, scale * im], 2 * carrier);
    };
    places.sdc.forEach((place, cell) =>
      refer(places.symbolOf(place), places.carrierOf(place), sent[2 * cell], sent[2 * cell + 1]),
    );
    this.rows.forEach((_, symbol) => {
      for (const { carrier, amplitude, phase } of map.symbols[symbol].pilots) {
        const angle = (TURN * phase) / 1024;
        refer(symbol, carrier - lowest, amplitude * Math.cos(angle), amplitude * Math.sin(angle));
      }
    });
    return sent;
  }

  private read(guess: Fix): void {
    const { reader, profile, geometry } = this;
    // The tuner settles into the first symbol and leaves during the last, so each window keeps as far away as it can.
    const slack = profile.window.spareSeconds;
    reader.seek(guess);
    profile.reset();
    for (const [symbol, { cells, references, seen }] of this.rows.entries()) {
      const later = slack * (0.5 - symbol / (this.rows.length - 1));
      reader.window = { startSeconds: later - geometry.guardSeconds / 2, spareSeconds: 0 };
      if (reader.ready()) reader.read();
      reader.cellsInto(cells, geometry.carriers);
      this.kernel.strip(cells.byteOffset, 1, references.byteOffset, geometry.carriers, seen.byteOffset);
      this.bridgeUnused(seen);
    }
    // A symbol that was spoilt while the tuner settled would bury the weaker echoes in noise.
    const roughness = this.rows.map(({ seen }) => this.roughness(seen));
    this.rows.forEach(({ seen }, symbol) => roughness[symbol] <= 2 * Math.min(...roughness) && profile.add(seen));
    profile.update();
  }

  /** How unlike each other neighbouring carriers are, a common delay apart: 0 for a clean channel, and 1 for noise. */
  private roughness(seen: Int16Array): number {
    const { means } = this;
    this.kernel.compare(seen.byteOffset, seen.byteOffset + 4, this.geometry.carriers - 1, means.byteOffset);
    return Math.abs(1 - Math.hypot(means[PRODUCT_RE], means[PRODUCT_IM]) / (means[POWER] + 1));
  }

  private refine(guess: Fix): void {
    const { rows, means, geometry } = this;
    const [earlier, later] = rows.slice(geometry.mode === 'E' ? 2 : -2);
    this.kernel.compare(later.seen.byteOffset, earlier.seen.byteOffset, geometry.carriers, means.byteOffset);
    const errorHz = Math.atan2(means[PRODUCT_IM], means[PRODUCT_RE]) / (TURN * geometry.symbolSeconds);
    // If one of the two was lost while the tuner settled, their phases say nothing.
    if (Math.hypot(means[PRODUCT_RE], means[PRODUCT_IM]) > means[POWER] / 2)
      guess.referenceHz += guess.inverted ? -errorHz : errorHz;
    guess.seconds += this.profile.middleSeconds;
  }

  /** The carriers at the reference frequency show no channel, so they borrow their neighbours'. */
  private bridgeUnused(seen: Int16Array): void {
    const { mode, lowest } = this.geometry;
    for (const carrier of lowest < 0 ? MODES[mode].unusedCarriers : []) {
      const from = 2 * (carrier - 1 - lowest);
      seen.copyWithin(from + 2, from, from + 2);
    }
  }

  /** Makes the soft cells of a symbol, and returns its signal-to-noise ratio. */
  private equalise(symbol: number, sent: Float32Array): number {
    const { kernel, channel, means, geometry } = this;
    const { cells, references, seen } = this.rows[symbol];
    this.filter.apply(seen, channel);
    kernel.compare(references.byteOffset, references.byteOffset, geometry.carriers, means.byteOffset);
    const noiseGain = (means[POWER] / REFERENCE_UNIT ** 2) * (1 - Math.min(this.filter.noiseGain, 0.5));
    kernel.compare(channel.byteOffset, seen.byteOffset, geometry.carriers, means.byteOffset);
    const noise = means[DIFFERENCE] / noiseGain + 1;
    const soft = this.soft.row(symbol);
    weigh(kernel, cells, channel, this.trust, geometry.carriers, noise, soft);
    this.places.sdc.forEach((place, cell) => {
      if (this.places.symbolOf(place) !== symbol) return;
      const at = CELL_WORDS * this.places.carrierOf(place);
      for (let word = 0; word < CELL_WORDS; word++)
        soft[at + word] += EXPECTATION * CELL_UNIT * (word < 2 ? sent[2 * cell + word] : 1);
    });
    return means[POWER] / noise;
  }
}
