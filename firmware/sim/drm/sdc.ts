/** The SDC blocks of one configuration (ES 201 980 §6.4). */
import type { Entity } from '../../bearers/drm/multiplex/sdc.js';
import { concatenate } from '../../data/fields.js';
import { CRC16 } from '../../fec/crc.js';
import { modulo, recent } from '../timeline.js';
import { cycleOf, fitting, itemOf, type Item } from './carousel.js';
import { superFrameSeconds, type Configuration } from './configuration.js';
import type { Content } from './content.js';
import { channelParameters, type FacState } from './fac.js';
import { Network } from './network.js';

/** The AFS index and the CRC. */
const OVERHEAD_BITS = 20;
const LONGEST_AFS_CYCLE = 16;
const LONGEST_COUNTDOWN = 7;
const MINUTE_MS = 60_000;

export class SdcSchedule {
  /** The AFS index, the data field and the CRC, in whole bytes. The first four bits are not sent. */
  readonly block = recent(LONGEST_AFS_CYCLE + 2, (superFrame) => this.writeBlock(superFrame));
  private readonly network: Network;
  private readonly capacityBytes: number;
  private readonly afsIndex: number;
  /** The kinds of list whose version flag is set. A flag flips when a reconfiguration changes its list. */
  private readonly flagged = new Set<Entity['kind']>();
  /** What the countdown sends: the end of the transmission, unless a configuration follows. */
  private coming = [itemOf({ kind: 'next-channel' }, 1)];

  /** Without `startUtcMs`, the time of super frame 0, no clock is sent. */
  constructor(
    private readonly configuration: Configuration,
    private readonly content: Content,
    private readonly startUtcMs?: number,
    before?: SdcSchedule,
  ) {
    this.network = new Network(configuration);
    this.capacityBytes = (configuration.sdcPlan.bits - OVERHEAD_BITS) >> 3;
    if (before) this.follow(before);
    this.afsIndex = Math.min(LONGEST_AFS_CYCLE, this.usualCycle(0).length) - 1;
  }

  /** The AFS index is called valid only if the block really does come again, bit for bit, when it says. */
  facState(superFrame: number): FacState {
    const { end, description } = this.configuration;
    const repeat = superFrame + this.afsIndex + 1;
    const repeats = repeat < end && Buffer.compare(this.block(superFrame), this.block(repeat)) === 0;
    return {
      afsValid: repeats && description.afsValid !== false,
      reconfigurationIndex: end - superFrame <= LONGEST_COUNTDOWN ? end - superFrame : 0,
      alarm: this.network.alarmIsOn(this.secondsAt(superFrame)),
    };
  }

  private follow(before: SdcSchedule): void {
    const channel = { ...channelParameters(this.configuration), mode: this.configuration.mode };
    before.coming = [{ kind: 'next-channel', channel } as const, ...this.content.structure].map((entity) =>
      itemOf(entity, 1),
    );
    // Fails now, and not on the air, if the announcement cannot fit the old SDC.
    before.countdownCycle(0);
    const [old, now] = [before, this].map(({ network }) => network.entities(0));
    for (const { kind } of now) {
      const [was, is] = [old, now].map((list) => JSON.stringify(list.filter((entity) => entity.kind === kind)));
      if (before.flagged.has(kind) === (was === is)) this.flagged.add(kind);
    }
  }

  private writeBlock(superFrame: number): Uint8Array {
    const { start, end } = this.configuration;
    const countdownStart = Math.max(start, end - LONGEST_COUNTDOWN);
    const counting = superFrame >= countdownStart;
    const cycle = counting ? this.countdownCycle(superFrame) : this.usualCycle(superFrame);
    const turn = superFrame - (counting ? countdownStart : Math.max(0, start));
    const items = fitting([...this.clock(superFrame), ...cycle[modulo(turn, cycle.length)]], this.capacityBytes);
    const block = new Uint8Array(1 + this.capacityBytes);
    block[0] = this.afsIndex;
    block.set(concatenate(items.map(({ bytes }) => bytes)), 1);
    return CRC16.append(block);
  }

  private usualCycle(superFrame: number): Item[][] {
    return cycleOf(this.items(superFrame), this.capacityBytes, LONGEST_AFS_CYCLE);
  }

  /** The next configuration goes first, so that all of it has been sent in time even where the SDC is small. */
  private countdownCycle(superFrame: number): Item[][] {
    return cycleOf([...this.coming, ...this.items(superFrame)], this.capacityBytes, LONGEST_COUNTDOWN);
  }

  private items(superFrame: number): Item[] {
    const { structure, names } = this.content;
    const entities = [...structure, ...names, ...this.network.entities(this.secondsAt(superFrame))];
    return entities.map((entity) => itemOf(entity, Number(this.flagged.has(entity.kind))));
  }

  /** The time is in the first block on or after the minute's edge, in place of what then no longer fits. */
  private clock(superFrame: number): Item[] {
    if (this.startUtcMs === undefined) return [];
    const nowMs = Math.round(this.startUtcMs + 1000 * this.secondsAt(superFrame));
    const sinceEdgeMs = modulo(nowMs, MINUTE_MS);
    if (sinceEdgeMs >= Math.round(1000 * this.secondsAt(1))) return [];
    const { localOffsetMinutes } = this.configuration.description;
    return [itemOf({ kind: 'time', utcMs: nowMs - sinceEdgeMs, localOffsetMinutes })];
  }

  private secondsAt(superFrame: number): number {
    return Math.round(1000 * superFrame * superFrameSeconds(this.configuration.mode)) / 1000;
  }
}
