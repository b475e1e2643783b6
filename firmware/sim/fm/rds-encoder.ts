/** Decides what each RDS group of an endless transmission carries. */
import { GROUP_SECONDS } from '../../bearers/fm/rds/blocks.js';
import {
  ALARM_PTY,
  ALARM_TEST_PTY,
  CHARACTERS,
  END_OF_TEXT,
  GroupType,
  RT_PLUS_APPLICATION,
} from '../../bearers/fm/rds/codes.js';
import { mjdToUtcMs } from '../../data/fields.js';
import { modulo } from '../timeline.js';
import { methodA, methodB } from './af-lists.js';
import type { RdsDescription } from './description.js';

/** A group's type, the last five bits of its block B, and its blocks C and D. */
type Content = [type: number, lowBits: number, c: number, d: number];
type OtherNetwork = RdsDescription['otherNetworks'][number];

/** Group 11A. */
const RT_PLUS_GROUP = 22;
const RT_PLUS_TITLE = 1;
const RT_PLUS_ARTIST = 4;
/** The linkage actuator is on, for set 1. */
const LINKED = 0x8001;
/** A change of another network's TA is sent in a burst of groups 14B. */
const BURST_SECONDS = 1.4;
const SPACE = 0x20;

const turnOf = <Item>(items: readonly Item[], turn: number): Item => items[modulo(turn, items.length)];

const during = (spans: readonly { fromSeconds: number; toSeconds: number }[], seconds: number): boolean =>
  spans.some(({ fromSeconds, toSeconds }) => seconds >= fromSeconds && seconds < toSeconds);

/** Characters 2n and 2n + 1. The text is followed by `end`, and then by spaces. */
function textWord(text: string, n: number, end = SPACE): number {
  const code = (at: number): number => {
    if (at >= text.length) return at === text.length ? end : SPACE;
    return text[at] === ' ' ? SPACE : CHARACTERS.indexOf(text[at]);
  };
  return (code(2 * n) << 8) | code(2 * n + 1);
}

export class RdsEncoder {
  private readonly afWords: number[];

  /** Without `startUtcMs`, the time at which the simulation starts, no clock is sent. */
  constructor(
    private readonly station: RdsDescription,
    private readonly startUtcMs?: number,
  ) {
    const { alternatives, alternativeLists } = station;
    this.afWords = alternativeLists.length > 0 ? alternativeLists.flatMap(methodB) : methodA(alternatives);
  }

  /** The four words of a group. */
  group(index: number): number[] {
    const seconds = index * GROUP_SECONDS;
    const [type, lowBits, c, d] = this.clock(seconds) ?? this.scheduled(index, seconds);
    const tp = Number(this.station.announcements.some(({ kind }) => kind === 'traffic'));
    return [this.station.id, (type << 11) | (tp << 10) | (this.programmeType(seconds) << 5) | lowBits, c, d];
  }

  /** Of eight groups, four are basic, two carry text, one tells of other networks and one of the rest. */
  private scheduled(index: number, seconds: number): Content {
    const slot = modulo(index, 8);
    let content: Content | undefined;
    if (slot & 1) content = this.trafficBurst(seconds);
    if (slot === 1 || slot === 5) content ??= this.text(index);
    if (slot === 3) content ??= this.otherNetwork(index >> 3, seconds);
    if (slot === 7) content ??= this.labelling(index);
    return content ?? this.basic(index >> 1, seconds);
  }

  private announces(kind: string, seconds: number): boolean {
    const spans = this.station.announcements.filter((each) => each.kind === kind);
    return during(spans, seconds);
  }

  private programmeType(seconds: number): number {
    if (this.announces('alarm', seconds)) return ALARM_PTY;
    return this.announces('alarm-test', seconds) ? ALARM_TEST_PTY : this.station.programmeType;
  }

  /** Group 0A. TA without TP says that the announcements come through EON. */
  private basic(turn: number, seconds: number): Content {
    const { label, announcements, otherNetworks } = this.station;
    const refers = otherNetworks.some(({ traffic }) => traffic.length > 0);
    const ta = announcements.some(({ kind }) => kind === 'traffic') ? this.announces('traffic', seconds) : refers;
    const segment = modulo(turn, 4);
    const music = 0b1000;
    return [
      GroupType.basicA,
      (Number(ta) << 4) | music | segment,
      turnOf(this.afWords, turn),
      textWord(label, segment),
    ];
  }

  /** The message that is on the air, its A/B flag, and how many of its groups have gone before. */
  private message(index: number): { text: string; title?: string; artist?: string; flag: number; sent: number } {
    const { texts, textSeconds } = this.station;
    const groupsEach = texts.length > 1 ? Math.round(textSeconds / GROUP_SECONDS / 4) : 2 ** 30;
    const turn = Math.floor((index >> 2) / groupsEach);
    const message = turnOf(texts, turn);
    const parts = typeof message === 'object' ? message : { text: message ?? '' };
    return { ...parts, flag: turn & 1, sent: modulo(index >> 2, groupsEach) };
  }

  /** Group 2A. */
  private text(index: number): Content | undefined {
    if (this.station.texts.length === 0) return undefined;
    const { text, flag, sent } = this.message(index);
    const segment = sent % Math.min(16, (text.length >> 2) + 1);
    const word = (n: number): number => textWord(text, 2 * segment + n, END_OF_TEXT);
    return [GroupType.textA, (flag << 4) | segment, word(0), word(1)];
  }

  /** Group 1A with the extended country code, group 3A that announces RT+, or RT+ itself. */
  private labelling(index: number): Content | undefined {
    const { ecc } = this.station;
    const turn = modulo(index >> 3, 4);
    if (turn === 0) return ecc === undefined ? undefined : [GroupType.slowLabelling, 0, ecc, 0];
    const { text, title, artist, flag } = this.message(index);
    if (!title && !artist) return undefined;
    if (turn === 2) return [GroupType.openData, RT_PLUS_GROUP, 0, RT_PLUS_APPLICATION];
    const tag = (type: number, part: string | undefined, lengthBits: number): number =>
      part ? (((type << 6) | text.indexOf(part)) << lengthBits) | (part.length - 1) : 0;
    const first = tag(RT_PLUS_TITLE, title, 6);
    const second = tag(RT_PLUS_ARTIST, artist, 5);
    const running = 0b1000;
    const c = ((first << 1) | (second >> 16)) & 0xffff;
    return [RT_PLUS_GROUP, (flag << 4) | running | (first >> 15), c, second & 0xffff];
  }

  /** Group 14A. A station that is linked to others gives its own linkage set in the same way. */
  private otherNetwork(turn: number, seconds: number): Content | undefined {
    const { id, otherNetworks } = this.station;
    const contents = otherNetworks.flatMap((other) => this.variants(other, seconds));
    if (otherNetworks.some(({ linked }) => linked)) contents.unshift([GroupType.otherNetwork, 12, LINKED, id]);
    return turnOf(contents, turn);
  }

  private variants({ id, label, frequencies, linked, traffic }: OtherNetwork, seconds: number): Content[] {
    const tp = Number(traffic.length > 0) << 4;
    const variant = (number: number, word: number): Content => [GroupType.otherNetwork, tp | number, word, id];
    return [
      ...methodA(frequencies).map((word) => variant(4, word)),
      ...(linked ? [variant(12, LINKED)] : []),
      variant(13, Number(during(traffic, seconds))),
      ...(label ? [0, 1, 2, 3].map((segment) => variant(segment, textWord(label, segment))) : []),
    ];
  }

  /** Group 14B. */
  private trafficBurst(seconds: number): Content | undefined {
    const other = this.station.otherNetworks.find(
      ({ traffic }) => during(traffic, seconds) !== during(traffic, seconds - BURST_SECONDS),
    );
    if (!other) return undefined;
    const tp = 0b10000;
    const ta = Number(during(other.traffic, seconds)) << 3;
    return [GroupType.otherNetworkTraffic, tp | ta, this.station.id, other.id];
  }

  /** Group 4A is the one that ends nearest to the start of a minute. */
  private clock(seconds: number): Content | undefined {
    if (this.startUtcMs === undefined) return undefined;
    const endMs = this.startUtcMs + 1000 * (seconds + GROUP_SECONDS);
    const minuteMs = 60_000 * Math.round(endMs / 60_000);
    if (Math.abs(endMs - minuteMs) > 500 * GROUP_SECONDS) return undefined;
    const minutes = (minuteMs - mjdToUtcMs(0)) / 60_000;
    const mjd = Math.floor(minutes / 1440);
    const hour = Math.floor(minutes / 60) % 24;
    const { localOffsetMinutes } = this.station;
    const offset = (Number(localOffsetMinutes < 0) << 5) | (Math.abs(localOffsetMinutes) / 30);
    const d = ((hour & 15) << 12) | ((minutes % 60) << 6) | offset;
    return [GroupType.clock, mjd >> 15, ((mjd << 1) | (hour >> 4)) & 0xffff, d];
  }
}
