import { hex } from '../../../fec/bits.js';
import type { Emit } from '../../bearer.js';
import type { Block, Group } from './blocks.js';
import { readClockTime } from './clock-time.js';
import { GroupType, RT_PLUS_APPLICATION } from './codes.js';
import { Confirmed } from './confirmed.js';
import { FrequencyList } from './frequency-list.js';
import { OtherNetworks } from './other-networks.js';
import { RadioText } from './radiotext.js';
import { StationName } from './station-name.js';

/** All that the groups with one PI have said. Text and time are emitted as they come. */
export class Station {
  readonly id: string;
  readonly name = new StationName();
  readonly frequencies = new FrequencyList();
  readonly others = new OtherNetworks();
  readonly programmeType = new Confirmed<number>();
  readonly tp = new Confirmed<boolean>();
  readonly ta = new Confirmed<boolean>();
  readonly ecc = new Confirmed<number>();
  private readonly text: RadioText;
  /** The type of the groups that the station uses for RT+. */
  private rtPlusType?: number;
  private lastMinuteMs?: number;

  constructor(
    readonly pi: number,
    private readonly emit: Emit,
  ) {
    this.id = hex(pi, 4);
    this.text = new RadioText((message) => emit({ type: 'text', service: this.id, ...message }));
  }

  add([, b, c, d]: Group): void {
    if (!b) return;
    const type = b.word >> 11;
    // A block is only as sure as the one that says what it is.
    const under = (block?: Block): Block | undefined => (block && !b.sure ? { ...block, sure: false } : block);
    this.tp.add((b.word & 0x400) !== 0);
    this.programmeType.add((b.word >> 5) & 31);
    switch (type) {
      case GroupType.basicA:
      case GroupType.basicB:
      case GroupType.fastBasic:
        return this.addBasic(type, b.word, under(c), under(d));
      case GroupType.slowLabelling:
        return c && this.addSlowLabel(c.word);
      case GroupType.textA:
      case GroupType.textB:
        return this.text.addText(b, under(c), under(d));
      case GroupType.otherNetwork:
        return d && this.others.named(d.word).addVariant(b.word, under(c));
      case GroupType.otherNetworkTraffic:
        return d && this.others.named(d.word).addSwitch(b.word);
      case GroupType.openData:
        if (b.sure && d?.word === RT_PLUS_APPLICATION) this.rtPlusType = b.word & 31;
        return;
      case GroupType.clock:
        // It comes once a minute, so there is no second copy to check a corrected one against.
        return b.sure && c?.sure && d?.sure ? this.addClock(b.word, c.word, d.word) : undefined;
      case this.rtPlusType:
        return c && d && this.text.addTags(b.word, c.word, d.word, b.sure && c.sure && d.sure);
    }
  }

  /** Groups 0A, 0B and 15B. */
  private addBasic(type: number, b: number, c?: Block, d?: Block): void {
    this.ta.add((b & 0x10) !== 0);
    if (c && type === GroupType.basicA) this.frequencies.add(c);
    if (d && type !== GroupType.fastBasic) this.name.add(b & 3, d);
  }

  /** Variant 0 of group 1A holds the extended country code. */
  private addSlowLabel(c: number): void {
    if (((c >> 12) & 7) === 0) this.ecc.add(c & 0xff);
  }

  /** Some stations repeat the group all through its minute, but only the first marks the minute's start. */
  private addClock(b: number, c: number, d: number): void {
    const time = readClockTime(b, c, d);
    if (!time || time.utcMs === this.lastMinuteMs) return;
    this.lastMinuteMs = time.utcMs;
    this.emit({ type: 'time', ...time });
  }
}
