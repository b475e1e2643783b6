import { displayable } from '../../../data/charsets.js';
import type { TextMessage } from '../../../data/content.js';
import { applyTags } from '../../../data/text-tags.js';
import { type Block, versionOf } from './blocks.js';
import { SegmentedText } from './segmented-text.js';

/** RadioText (groups 2A and 2B) with the tags of RT+. */
export class RadioText {
  /** Of version A and of version B. */
  private readonly texts = [new SegmentedText(32, true), new SegmentedText(16, true)];
  private current = this.texts[0];
  private flag?: number;
  private itemToggle?: number;
  private doubtfulTags?: string;
  private shown = '';
  private tags: Record<string, string> = {};

  constructor(private readonly deliver: (message: TextMessage) => void) {}

  addText(b: Block, c?: Block, d?: Block): void {
    const version = versionOf(b.word);
    const flag = (b.word >> 4) & 1;
    if (flag !== this.flag || this.current !== this.texts[version]) {
      if (!b.sure) return;
      this.flag = flag;
      this.current = this.texts[version];
      this.current.clear();
    }
    const blocks = version ? [d] : [c, d];
    this.current.add(blocks.length * (b.word & 15), blocks);
    const text = this.current.read();
    if (text === undefined || displayable(text) === this.shown) return;
    this.shown = displayable(text);
    this.tags = {};
    this.deliver({ text: this.shown });
  }

  /** Tags may come before the text that they belong to, so a new item's wait until a text has been heard again. */
  addTags(b: number, c: number, d: number, sure: boolean): void {
    const words = `${b & 31} ${c} ${d}`;
    const believed = sure || words === this.doubtfulTags;
    this.doubtfulTags = words;
    if (!believed) return;
    const toggle = (b >> 4) & 1;
    if (this.itemToggle !== undefined && toggle !== this.itemToggle) this.current.distrust();
    this.itemToggle = toggle;
    const text = this.current.read();
    if (text === undefined || displayable(text) !== this.shown) return;

    const first = { contentType: ((b & 7) << 3) | (c >> 13), start: (c >> 7) & 63, length: ((c >> 1) & 63) + 1 };
    const second = { contentType: ((c & 1) << 5) | (d >> 11), start: (d >> 5) & 63, length: (d & 31) + 1 };
    const running = (b & 8) !== 0;
    // A group has room for two tags, so more are spread over several.
    const tags = { ...(running && this.tags), ...applyTags(text, [first, second], running) };
    if (JSON.stringify(tags) === JSON.stringify(this.tags)) return;
    this.tags = tags;
    this.deliver({ text: this.shown, tags });
  }
}
