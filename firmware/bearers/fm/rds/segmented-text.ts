import type { Block } from './blocks.js';
import { CHARACTERS, END_OF_TEXT } from './codes.js';

interface Pair {
  word: number;
  /** It has come the same twice running. */
  repeated: boolean;
  /** The pass in which it last came. */
  pass: number;
}

/** A text that differs from the last in no more pairs than this may be the same one, damaged. */
const DAMAGE_PAIRS = 2;

const endsText = (word: number): boolean => word >> 8 === END_OF_TEXT || (word & 0xff) === END_OF_TEXT;

/**
 * A name or a RadioText, which comes two characters at a time, over and over. Stations change theirs without warning,
 * so a text is whole only when all of it has been heard since the last change: two texts are never mixed.
 */
export class SegmentedText {
  private pairs: (Pair | undefined)[] = [];
  /** Corrected blocks that disagree with `pairs`, until they come again. */
  private doubts: (number | undefined)[] = [];
  private accepted: number[] = [];
  private text = '';
  private pass = 0;
  private changedInPass = 0;
  private lastIndex = 0;
  /** How many pairs the last two passes reached. */
  private reaches = [0, 0];

  /** With `mayEndEarly`, a text can be shorter than `capacity` pairs. */
  constructor(
    private readonly capacity: number,
    private readonly mayEndEarly: boolean,
  ) {}

  /** The station says that a new text begins. */
  clear(): void {
    this.pairs = [];
    this.doubts = [];
    this.accepted = [];
    this.reaches = [0, 0];
    this.lastIndex = 0;
  }

  /** What is held may be stale, and has to be heard again. */
  distrust(): void {
    this.changedInPass = ++this.pass;
  }

  /** Takes the blocks of one group, which hold the pairs from `first` on. */
  add(first: number, blocks: readonly (Block | undefined)[]): void {
    if (first + blocks.length - 1 < this.lastIndex) {
      this.pass++;
      this.reaches = [this.lastIndex + 1, this.reaches[0]];
    }
    this.lastIndex = first + blocks.length - 1;
    blocks.forEach((block, i) => block && this.put(first + i, block));
  }

  /** The text, control codes included, if it is whole and can be trusted. */
  read(): string | undefined {
    const length = this.length();
    const pairs = this.pairs.slice(0, length).filter((pair): pair is Pair => this.isCurrent(pair));
    if (pairs.length < length) return undefined;
    const news = pairs.filter(({ word }, i) => word !== this.accepted[i]);
    if (news.length === 0 && length === this.accepted.length) return this.text;
    const maybeDamaged = this.accepted.length > 0 && news.length <= DAMAGE_PAIRS;
    if (maybeDamaged && !news.every(({ repeated }) => repeated)) return undefined;
    this.accepted = pairs.map(({ word }) => word);
    const codes = this.accepted.flatMap((word) => [word >> 8, word & 0xff]);
    const end = this.mayEndEarly && codes.includes(END_OF_TEXT) ? codes.indexOf(END_OF_TEXT) : codes.length;
    return (this.text = codes
      .slice(0, end)
      .map((code) => CHARACTERS[code])
      .join(''));
  }

  private isCurrent(pair?: Pair): boolean {
    return pair !== undefined && pair.pass >= this.changedInPass;
  }

  private put(index: number, { word, sure }: Block): void {
    const known = this.pairs[index];
    const repeated = word === known?.word || word === this.doubts[index];
    this.doubts[index] = sure || repeated ? undefined : word;
    if (!sure && !repeated) return;
    if (known && known.word !== word) this.changedInPass = this.pass;
    this.pairs[index] = { word, repeated, pass: this.pass };
  }

  /** Up to the end mark. Some stations send none, and just start again: twice at the same place is believed. */
  private length(): number {
    if (!this.mayEndEarly) return this.capacity;
    const mark = this.pairs.findIndex((pair) => pair && endsText(pair.word));
    if (mark >= 0) return mark + 1;
    const [last, before] = this.reaches;
    const goesOn = this.pairs.some((pair, i) => i >= last && this.isCurrent(pair));
    return last > 0 && last === before && !goesOn ? last : this.capacity;
  }
}
