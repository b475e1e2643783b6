import type { Block } from './blocks.js';
import { AfCode, amHzOf, fmHzOf, MAX_AF_LIST } from './codes.js';

/** In words. The longest cycles of method B take a few hundred. */
const MEMORY_WORDS = 2000;
const BELIEVED = 2;

/** Frequencies that have been heard of often enough to be believed, and lately. */
class Sightings {
  private readonly seen = new Map<number, { weight: number; at: number }>();

  add(hz: number | undefined, weight: number, now: number): void {
    if (hz !== undefined) this.seen.set(hz, { weight: (this.seen.get(hz)?.weight ?? 0) + weight, at: now });
  }

  believed(now: number): number[] {
    for (const [hz, { at }] of this.seen) if (now - at > MEMORY_WORDS) this.seen.delete(hz);
    return [...this.seen].flatMap(([hz, { weight }]) => (weight >= BELIEVED ? hz : [])).sort((a, b) => a - b);
  }
}

/**
 * Alternative frequencies by method A, one list for all, or by method B, a list for each transmitter in which every
 * word pairs that transmitter's frequency with another. Lists need not arrive whole, so that weak signals yield them too.
 */
export class FrequencyList {
  private readonly sameProgramme = new Sightings();
  private readonly regionalVariants = new Sightings();
  /** The code that came with the count at the head of the present list. */
  private head?: number;
  private headCounted = false;
  /** Rises with each word that shows method B, and falls with each that does not. */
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
      this.head = second;
      this.headCounted = this.amFollows = false;
      if (first > AfCode.count) this.addCode(second);
    } else if (first !== second && fmHzOf(first) && fmHzOf(second) && [first, second].includes(this.head ?? 0)) {
      this.addPair(first, second, sure);
    } else if (this.head !== undefined) {
      // Under method B this is a word of a list whose head was lost, and nothing says which half is the alternative.
      this.methodB = Math.max(0, this.methodB - 1);
      if (this.methodB > 0 && first !== AfCode.longOrMediumWave) return;
      this.addCode(first);
      this.addCode(second);
    }
  }

  /** A frequency of another network, as EON gives it for one of this network's transmitters. */
  addMapped(hz: number | undefined): void {
    this.sameProgramme.add(hz, 1, ++this.words);
  }

  private addCode(code: number): void {
    this.sameProgramme.add(this.amFollows ? amHzOf(code) : fmHzOf(code), 1, this.words);
    this.amFollows = code === AfCode.longOrMediumWave;
  }

  /** Half of such a word is known beforehand, which checks it as well as a repetition does. */
  private addPair(first: number, second: number, sure: boolean): void {
    const list = first < second ? this.sameProgramme : this.regionalVariants;
    list.add(fmHzOf(first === this.head ? second : first), sure ? BELIEVED : 1, this.words);
    if (!this.headCounted) this.sameProgramme.add(fmHzOf(this.head ?? 0), 1, this.words);
    this.headCounted = true;
    this.methodB = Math.min(2 * MAX_AF_LIST, this.methodB + MAX_AF_LIST);
  }
}
