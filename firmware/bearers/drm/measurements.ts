/** Figures and pictures for people, from a sample of the latest cells. */
import type { Quality, Scope } from '../bearer.js';
import { marginDb, neededSnrDb } from './coding/margin.js';
import { CELL_UNIT, CELL_WORDS, type SoftCells } from './coding/soft-cells.js';
import type { ChannelParameters } from './multiplex/fac.js';
import type { DelayProfile } from './ofdm/delay-profile.js';
import type { InputSpectrum } from './ofdm/input-spectrum.js';
import { clamp, decibels, modulo } from './ofdm/maths.js';
import type { CellMap } from './tables/cell-map.js';
import { constellationUnit, levelSteps } from './tables/constellations.js';

const SAMPLE_CELLS = 96;
const SCOPE_CELLS = 768;
const SCOPE_FLOOR_DB = -50;

/** MSC cells spread over some symbols: each one's signal-to-noise ratio, and its value once equalised. */
export class CellSample {
  private readonly ratios: Float32Array;
  private readonly values: Float32Array;

  constructor(
    private readonly map: CellMap,
    private readonly cells: SoftCells,
    count = SAMPLE_CELLS,
  ) {
    this.ratios = new Float32Array(count);
    this.values = new Float32Array(2 * count);
  }

  /** Takes the sample from the `symbols` up to `last`. */
  take(last: number, symbols: number): this {
    const { map, ratios, values } = this;
    for (let i = 0; i < ratios.length; i++) {
      let symbol = last - Math.floor((i * symbols) / ratios.length);
      while (map.symbols[modulo(symbol, map.symbols.length)].msc.length === 0) symbol--;
      const { msc } = map.symbols[modulo(symbol, map.symbols.length)];
      // Steps of the golden ratio spread evenly over the band.
      const at = CELL_WORDS * (msc[Math.floor(((i * 0.618034) % 1) * msc.length)] - map.lowestCarrier);
      const row = this.cells.row(symbol);
      ratios[i] = row[at + 2] / CELL_UNIT;
      values[2 * i] = row[at] / (row[at + 2] || 1);
      values[2 * i + 1] = row[at + 1] / (row[at + 2] || 1);
    }
    return this;
  }

  figures(channel: ChannelParameters, protection: number): Pick<Quality, 'marginDb' | 'merDb'> {
    const { ratios, values } = this;
    const unit = constellationUnit(channel.mscMode);
    const outermost = 2 ** levelSteps(channel.mscMode, 'real').length - 1;
    let [signal, error] = [0, 1e-9];
    for (let i = 0; i < values.length; i++) {
      const nearest = unit * clamp(2 * Math.floor(values[i] / unit / 2) + 1, -outermost, outermost);
      signal += ratios[i >> 1] / 2;
      error += ratios[i >> 1] * (values[i] - nearest) ** 2;
    }
    return {
      marginDb: marginDb(ratios, neededSnrDb(channel.modeE, channel.mscMode, protection)),
      merDb: Math.max(0, decibels(signal / error)),
    };
  }

  static constellation(map: CellMap, cells: SoftCells, last: number, symbols: number): number[] {
    return Array.from(new CellSample(map, cells, SCOPE_CELLS).take(last, symbols).values);
  }
}

export function spectrumPicture(spectrum: InputSpectrum): Scope['spectrum'] {
  const db = spectrum.levelsDb();
  return { fromHz: (-db.length / 2) * spectrum.binHz, toHz: (db.length / 2) * spectrum.binHz, db };
}

/** Against the strongest echo, and timed from the first. */
export function impulsePicture({ powers, firstBin, binSeconds, earliestSeconds }: DelayProfile): Scope['impulse'] {
  const peak = Math.max(...powers, 1e-9);
  const fromMs = 1000 * (firstBin * binSeconds - earliestSeconds);
  const db = Array.from(powers, (power) => Math.max(SCOPE_FLOOR_DB, decibels(power / peak)));
  return { fromMs, toMs: fromMs + 1000 * powers.length * binSeconds, db };
}
