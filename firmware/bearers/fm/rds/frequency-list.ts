import type { Block } from './blocks.js';
import { AfCode, amHzOf, fmHzOf, MAX_AF_LIST } from './codes.js';

/** In words. The longest cycles of method B take a few hundred. */
const MEMORY_WORDS = 2000;
/** Errors repeat too, given time, so a frequency of method A must come again within so many rounds of its list. */
const PATIENCE_ROUNDS = 5;
const BELIEVED = 2;

/** Frequencies that have been heard of often enough to be believed, and lately. Time is counted in words. */
class Sightings {
  private readonly seen = new Map<number, { weight: number; until: number }>();

  add(hz: number | undefined, weight: number, now: number, patience = MEMORY_WORDS): void {
    if (hz === undefined) return;
    const before = this.seen.get(hz);
    const total = weight + (before && now <= before.until ? before.weight : 0);
    this.seen.set(hz, { weight: total, until: now + (total >= BELIEVED ? MEMORY_WORDS : patience) });
  }

  believed(now: number): number[] {
    const current = [...this.seen].filter(([, { weight, until }]) => weight >= BELIEVED && now <= until);
    return current.map(([hz]) => hz).sort((a, b) => a - b);
  }
}

/**
 * Alternative frequencies by method A, one list for all, or by method B, a list for each transmitter in which every
 * word pairs that transmitter's frequency with another. Lists need not arrive whole, which helps weak signals.
 */
export class FrequencyList {
  private readonly sameProgramme = new Sightings();
  private readonly regionalVariants = new Sightings();
  /** The first word of the present list: its length, and its first code. */
  private head = { length: 0, code: 0 };
  /** Rises with each word that repeats the head's frequency, as method B has it, and falls with each that does not. */
  private methodB = 0;
  private words = 0;
  private amFollows = false;

  get same(): number[] {
    return this.sameProgramme.believed(this.words);
  }

  /** They carry the same programme only part of the day, under a PI of their own. */
  get regional(): number[] {
    return this.regionalVariants.believed(this.words);
  }

  add({ word, sure }: Block): void {
    const first = word >> 8;
    const second = word & 0xff;
    this.words++;
    if (first >= AfCode.count && first <= AfCode.count + MAX_AF_LIST) {
      this.head = { length: first - AfCode.count, code: second };
      this.amFollows = false;
      return this.addCode(second);
    }
    const paired = first !== second && [first, second].includes(this.head.code) && this.head.length % 2 === 1;
    this.methodB = Math.max(-MAX_AF_LIST, Math.min(MAX_AF_LIST, this.methodB + (paired ? 1 : -1)));
    // Under method B, a word that is not paired is of a list whose head was lost: either half may be the alternative.
    if (this.methodB <= 0 || first === AfCode.longOrMediumWave) {
      this.addCode(first);
      this.addCode(second);
    } else if (paired) this.addPair(first, second, sure);
  }

  /** A frequency of another network, as EON gives it for one of this network's transmitters. */
  addMapped(hz: number | undefined): void {
    this.sameProgramme.add(hz, 1, ++this.words);
  }

  private addCode(code: number): void {
    if (this.head.length === 0) return;
    const patience = PATIENCE_ROUNDS * Math.ceil((this.head.length + 1) / 2);
    this.sameProgramme.add(this.amFollows ? amHzOf(code) : fmHzOf(code), 1, this.words, patience);
    this.amFollows = code === AfCode.longOrMediumWave;
  }

  /** Half of such a word is known beforehand, which checks it as well as a repetition does. */
  private addPair(first: number, second: number, sure: boolean): void {
    const own = this.head.code;
    const list = first < second ? this.sameProgramme : this.regionalVariants;
    list.add(fmHzOf(first === own ? second : first), sure ? BELIEVED : 1, this.words);
    this.sameProgramme.add(fmHzOf(own), 1, this.words);
  }
}
