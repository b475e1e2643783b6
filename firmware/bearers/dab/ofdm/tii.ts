/** Transmitter identification, which is sent in every other null symbol (EN 300 401 §14.8). */
import type { Mode } from './modes.js';

export interface TransmitterId {
  /** The pattern. */
  main: number;
  /** The comb. */
  sub: number;
}

export const TII_COMBS = 24;
/** A comb has a pair of carriers in every 48. */
const TOOTH_SPACING = 2 * TII_COMBS;

const teethOf = (mode: Mode): number => (mode.name === 'III' ? 4 : 8);
const countOnes = (value: number): number => value.toString(2).replaceAll('0', '').length;

/** Tables 53 and 54 list, in rising order, every way to choose half of the teeth. The top bit is the first tooth. */
export function tiiPatterns(mode: Mode): number[] {
  const teeth = teethOf(mode);
  return Array.from({ length: 1 << teeth }, (_, pattern) => pattern).filter(
    (pattern) => countOnes(pattern) === teeth / 2,
  );
}

/** The lower carrier of each pair that a transmitter sends. */
export function tiiCarriers(mode: Mode, { main, sub }: TransmitterId): number[] {
  const teeth = teethOf(mode);
  const pattern = tiiPatterns(mode)[main];
  return Array.from({ length: mode.carriers / TOOTH_SPACING }, (_, group) => group)
    .filter((group) => (pattern >> (teeth - 1 - (group % teeth))) & 1)
    .map((group) => group * TOOTH_SPACING + 2 * sub - mode.carriers / 2)
    .map((carrier) => (carrier < 0 ? carrier : carrier + 1));
}

/** Each verdict rests on 768 ms of null symbols, which is 64 cells a tooth or more. */
const CIFS_PER_VERDICT = 32;
/** The weakest tooth of a pattern must have this many times the power of the noise, and of any tooth outside it. */
const CONTRAST = 2;
/** What is more than 15 dB below the strongest transmitter may be its leakage. */
const LEAKAGE = 10 ** -1.5;

export class TiiDetector {
  /** Strongest first. */
  found: TransmitterId[] = [];
  private readonly teeth: number;
  private readonly patterns: number[];
  /** By comb, then tooth. */
  private readonly energy: Float64Array;
  private cifs = 0;

  constructor(private readonly mode: Mode) {
    this.teeth = teethOf(mode);
    this.patterns = tiiPatterns(mode);
    this.energy = new Float64Array(TII_COMBS * this.teeth);
  }

  reset(): void {
    this.found = [];
    this.energy.fill(0);
    this.cifs = 0;
  }

  /** Takes the powers of a null symbol's cells, from the lowest carrier up, whose true values are times `scale`. */
  add(powers: Uint32Array, scale: number): void {
    const { mode, teeth, energy } = this;
    for (let pair = 0; pair < mode.carriers / 2; pair++) {
      const cell = 2 * pair + Number(2 * pair >= mode.carriers / 2);
      const tooth = Math.floor(pair / TII_COMBS) % teeth;
      energy[(pair % TII_COMBS) * teeth + tooth] += scale * (powers[cell] + powers[cell + 1]);
    }
    this.cifs += mode.cifsPerFrame;
    if (this.cifs < CIFS_PER_VERDICT) return;
    const found = this.identify();
    this.reset();
    this.found = found;
  }

  private identify(): TransmitterId[] {
    const { teeth, energy } = this;
    const sorted = energy.toSorted();
    const floor = Math.max(sorted[sorted.length / 2], (LEAKAGE * sorted[sorted.length - 1]) / CONTRAST);
    const heard: (TransmitterId & { strength: number })[] = [];
    for (let sub = 0; sub < TII_COMBS; sub++) {
      const comb = energy.subarray(sub * teeth, (sub + 1) * teeth);
      const [outside, strength] = comb.toSorted().subarray(teeth / 2 - 1);
      if (strength <= CONTRAST * Math.max(floor, outside)) continue;
      const pattern = comb.reduce((bits, tooth) => 2 * bits + Number(tooth >= strength), 0);
      heard.push({ main: this.patterns.indexOf(pattern), sub, strength });
    }
    return heard.sort((a, b) => b.strength - a.strength).map(({ main, sub }) => ({ main, sub }));
  }
}
