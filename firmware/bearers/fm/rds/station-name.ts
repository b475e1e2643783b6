import { displayable } from '../../../data/charsets.js';
import type { Block } from './blocks.js';
import { SegmentedText } from './segmented-text.js';

const SEGMENTS = 4;
/** A name's score is how often it came among about the last 50. */
const MEMORY = 0.98;
const FORGOTTEN_SCORE = 0.2;
const OUSTING_LEAD = 1.25;

/** The programme service name (PS). Many stations roll words through it, so the label is what it shows most. */
export class StationName {
  label = '';
  /** What it shows now. */
  shown = '';
  private readonly text = new SegmentedText(SEGMENTS, false);
  private readonly scores = new Map<string, number>();
  private segments = 0;

  add(segment: number, block: Block): void {
    this.text.add(segment, [block]);
    this.segments++;
    const whole = this.text.read();
    if (whole === undefined || this.segments < SEGMENTS) return;
    this.segments = 0;
    this.shown = displayable(whole).replaceAll('\n', ' ');
    if (this.shown) this.score(this.shown);
  }

  private score(name: string): void {
    const { scores } = this;
    for (const [other, score] of scores) {
      if (score < FORGOTTEN_SCORE) scores.delete(other);
      else scores.set(other, score * MEMORY);
    }
    const score = (scores.get(name) ?? 0) + 1;
    scores.set(name, score);
    if (score > OUSTING_LEAD * (scores.get(this.label) ?? 0)) this.label = name;
  }
}
