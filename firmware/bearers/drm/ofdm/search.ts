import { Arena } from '../../../dsp/arena.js';
import { carrierSpacingHz, MODES, type RobustnessMode } from '../tables/modes.js';
import { Baseband } from './baseband.js';
import type { Fix } from './fix.js';
import type { Found } from './frame-finder.js';
import { Geometry } from './geometry.js';
import { InputSpectrum } from './input-spectrum.js';
import type { InputTape } from './input-tape.js';
import { modulo, wrapped } from './maths.js';
import { Synchroniser } from './synchroniser.js';
import { ToneSearch } from './tone-search.js';

/** How far from where it was tuned a signal may be: in modes A to D, and in carriers of mode E (9.3 kHz). */
const TUNING_ERROR_HZ = 600;
const TUNING_ERROR_CARRIERS_E = 21;
/** Every bandwidth of modes A to D has the carriers from the reference frequency up to this. */
const COMMON_HZ = 4250;
const WIDTH_E_HZ = 95_000;
/** The work of one attempt. In a wide input, half of it goes to the likeliest places and half to the rest in turn. */
const SLICES = 4;
const CANDIDATES = 3;

export const narrowestOccupancy = (mode: RobustnessMode): number => Number(Object.keys(MODES[mode].carriers)[0]);

/** Modes that are looked for in the same baseband. */
class Family {
  private readonly baseband: Baseband;
  private readonly synchronisers: Synchroniser[];

  constructor(
    arena: Arena,
    input: InputTape,
    private readonly geometries: Geometry[],
    mostShift: number,
  ) {
    this.baseband = new Baseband(arena, input, geometries[0].baseband);
    this.synchronisers = geometries.map((geometry) => new Synchroniser(arena, geometry, this.baseband, mostShift));
  }

  find(referenceHz: number, inverted: boolean): Found[] {
    const { baseband, geometries, synchronisers } = this;
    const [{ middleHz, tonesHz, symbolSeconds }] = geometries;
    const fromSeconds = baseband.input.seconds - (synchronisers[0].symbols + 5) * symbolSeconds;
    baseband.open(referenceHz + (inverted ? -middleHz : middleHz), inverted, fromSeconds);
    baseband.keepTones(tonesHz.map((hz) => hz - middleHz));
    baseband.reach(Infinity);
    return geometries.flatMap(({ mode }, i) => {
      const guess = { mode, inverted, referenceHz, stretch: 1, symbol: 0, seconds: 0 };
      return synchronisers[i].find(guess, fromSeconds, baseband.seconds) ?? [];
    });
  }
}

/**
 * Looks for a signal of any mode in the last half second of the input. Its parts are built when they are first needed.
 */
export class Search {
  private readonly arena = new Arena();
  private readonly tones: ToneSearch;
  private spectrum?: InputSpectrum;
  private below30Mhz?: Family;
  private vhf?: Family;
  private attempts = 0;

  constructor(private readonly input: InputTape) {
    this.tones = new ToneSearch(this.arena, input);
  }

  get inputSpectrum(): InputSpectrum {
    return (this.spectrum ??= new InputSpectrum(this.arena, this.input));
  }

  /** Near `tunedHz`, or anywhere. */
  attempt(tunedHz?: number): Fix | undefined {
    this.attempts++;
    const found = [...this.findBelow30Mhz(tunedHz), ...this.findModeE(tunedHz)];
    const best = found.sort((a, b) => b.score - a.score).at(0)?.fix;
    return best && { ...best, referenceHz: wrapped(best.referenceHz, this.input.rateHz) };
  }

  private findBelow30Mhz(tunedHz?: number): Found[] {
    const { tones } = this;
    const candidates =
      tunedHz === undefined ? this.slices().flatMap((hz) => tones.find(hz)) : tones.find(tunedHz, TUNING_ERROR_HZ);
    for (const { referenceHz, inverted } of candidates.sort((a, b) => b.merit - a.merit).slice(0, CANDIDATES)) {
      this.below30Mhz ??= new Family(this.arena, this.input, (['A', 'B', 'C', 'D'] as const).map(commonCarriers), 0);
      const found = this.below30Mhz.find(referenceHz, inverted);
      if (found.length > 0) return found;
    }
    return [];
  }

  private findModeE(tunedHz?: number): Found[] {
    if (this.input.rateHz < WIDTH_E_HZ) return [];
    const vhf = (this.vhf ??= new Family(this.arena, this.input, [new Geometry('E', 0)], TUNING_ERROR_CARRIERS_E));
    const places = tunedHz === undefined ? this.inTurn(this.plateaus(WIDTH_E_HZ), 2) : [tunedHz];
    return places.flatMap((hz) => [...vhf.find(hz, false), ...vhf.find(hz, true)]);
  }

  /** The centres of the slices to search this time. Slices overlap by the span of the tones. */
  private slices(): number[] {
    const { rateHz } = this.input;
    const count = Math.ceil(rateHz / (2 * this.tones.reachHz - 2400));
    if (count > SLICES) return this.inTurn(this.plateaus(COMMON_HZ, this.tones.reachHz - COMMON_HZ), SLICES);
    return Array.from({ length: count }, (_, slice) => (slice * rateHz) / count);
  }

  private inTurn(ranked: number[], count: number): number[] {
    if (ranked.length <= count) return ranked;
    const rest = ranked.slice(count / 2);
    // The first of the rest come up more often than the last.
    const turn = this.attempts % 2 ? (this.attempts >> 1) % Math.min(rest.length, 3) : this.attempts >> 1;
    return ranked.slice(0, count / 2).flatMap((hz, i) => [hz, rest[((turn * count) / 2 + i) % rest.length]]);
  }

  /**
   * The centres of spans that cover the input, by falling mean level in dB, in which a lone carrier counts for little.
   */
  private plateaus(widthHz: number, apartHz = widthHz / 2): number[] {
    const { binHz } = this.inputSpectrum;
    const levels = this.inputSpectrum.levelsDb();
    const half = Math.floor(widthHz / binHz / 2);
    const level = (bin: number): number => levels[modulo(bin, levels.length)];
    // Only their order matters, so the sums are counted from that of the span before the first.
    let sum = 0;
    const spans = levels.map((_, bin) => ({ bin, sum: (sum += level(bin + half) - level(bin - half - 1)) }));
    const taken = new Uint8Array(levels.length);
    const apart = Math.floor(apartHz / binHz);
    return spans
      .sort((a, b) => b.sum - a.sum)
      .flatMap(({ bin }) => {
        if (taken[bin]) return [];
        for (let near = bin - apart; near <= bin + apart; near++) taken[modulo(near, levels.length)] = 1;
        return (bin - levels.length / 2) * binHz;
      });
  }
}

function commonCarriers(mode: RobustnessMode): Geometry {
  return new Geometry(mode, narrowestOccupancy(mode), [2, Math.floor(COMMON_HZ / carrierSpacingHz(mode))]);
}
