/** Enhanced information on other networks (EON): groups 14A and 14B. */
import type { Block } from './blocks.js';
import { ALARM_PTY, amHzOf, fmHzOf } from './codes.js';
import { Confirmed } from './confirmed.js';
import { FrequencyList } from './frequency-list.js';

/** The standard allows 20. The rest is room for PIs that errors have made up. */
const MAX_NETWORKS = 32;
const LINKAGE_ACTUATOR = 0x8000;
/** The international flag and the set's number. */
const LINKAGE_SET = 0x1fff;

export class OtherNetwork {
  readonly frequencies = new FrequencyList();
  private readonly tp = new Confirmed<boolean>();
  private readonly ta = new Confirmed<boolean>();
  private readonly programmeType = new Confirmed<number>();
  private readonly linkage = new Confirmed<number>();

  constructor(readonly pi: number) {}

  /** Whether it has been named twice, and so exists. */
  get real(): boolean {
    return this.tp.value !== undefined;
  }

  get carriesTraffic(): boolean {
    return this.tp.value === true;
  }

  get announcesTraffic(): boolean {
    return this.carriesTraffic && this.ta.value === true;
  }

  get soundsAlarm(): boolean {
    return this.programmeType.value === ALARM_PTY;
  }

  /** 0 where it belongs to none. */
  get linkageSet(): number {
    return (this.linkage.value ?? 0) & LINKAGE_SET;
  }

  get linkageActive(): boolean {
    return ((this.linkage.value ?? 0) & LINKAGE_ACTUATOR) !== 0;
  }

  /** Group 14B. */
  addSwitch(b: number): void {
    this.tp.add((b & 0x10) !== 0);
    this.ta.add((b & 0x08) !== 0);
  }

  /** Group 14A. Variants 0 to 3 are the name, for which the radio has no use until it tunes there. */
  addVariant(b: number, c?: Block): void {
    this.tp.add((b & 0x10) !== 0);
    if (!c) return;
    const variant = b & 15;
    if (variant === 4) this.frequencies.add(c);
    if (variant >= 5 && variant <= 9) this.frequencies.addMapped((variant === 9 ? amHzOf : fmHzOf)(c.word & 0xff));
    if (variant === 12) this.linkage.add(c.word);
    if (variant === 13) {
      this.programmeType.add(c.word >> 11);
      this.ta.add((c.word & 1) !== 0);
    }
  }
}

export class OtherNetworks {
  /** The one heard of longest ago is first. */
  private readonly networks = new Map<number, OtherNetwork>();

  get all(): OtherNetwork[] {
    return [...this.networks.values()].filter(({ real }) => real).sort((a, b) => a.pi - b.pi);
  }

  named(pi: number): OtherNetwork {
    const network = this.networks.get(pi) ?? new OtherNetwork(pi);
    this.networks.delete(pi);
    this.networks.set(pi, network);
    const [oldest] = this.networks.keys();
    if (this.networks.size > MAX_NETWORKS) this.networks.delete(oldest);
    return network;
  }
}
