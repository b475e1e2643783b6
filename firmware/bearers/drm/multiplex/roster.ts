/**
 * Who is in the multiplex, according to the FAC. One damaged block in 256 passes its short CRC, so whatever
 * contradicts what is known must be heard twice.
 */
import { isDeepStrictEqual } from 'node:util';
import type { DescriptionEntity, LabelEntity, LanguageEntity } from '../../../data/sdc/descriptions.js';
import { hex } from '../../../fec/bits.js';
import type { Configuration } from './configuration.js';
import { ALARM_DESCRIPTOR, type ChannelParameters, type Fac, type FacService } from './fac.js';

export interface Member extends Omit<FacService, 'id'> {
  id: string;
  label?: LabelEntity;
  origin?: LanguageEntity;
}

/** A value that changes only when the same new one is offered twice running. */
class Confirmed<Value> {
  value?: Value;
  offered?: Value;

  /** Returns whether that was news. */
  offer(value: Value, believeAtOnce: boolean): boolean {
    const repeated = isDeepStrictEqual(value, this.offered);
    if (repeated && this.value === this.offered) return false;
    if (believeAtOnce || repeated) this.value = value;
    this.offered = value;
    return true;
  }
}

export class Roster {
  /** Whether the latest block has confirmed a new service under the short id of another. */
  replaced = false;
  /** Grows whenever the members or the channel may have changed. */
  revision = 0;
  private readonly channelParameters = new Confirmed<ChannelParameters>();
  private readonly alarmFlag = new Confirmed<boolean>();
  /** By short id, from the one heard of longest ago. */
  private readonly services = new Map<number, Confirmed<FacService>>();
  private readonly labels = new Map<number, LabelEntity>();
  private readonly origins = new Map<number, LanguageEntity>();

  get channel(): ChannelParameters | undefined {
    return this.channelParameters.value;
  }

  /** Absent until two blocks have agreed. */
  get alarm(): boolean | undefined {
    return this.alarmFlag.value;
  }

  /** How many services the FAC says there are. */
  get size(): number {
    return this.channel ? this.channel.audioServices + this.channel.dataServices : Infinity;
  }

  /** Whether a block has named another service under a known short id, and no second one has settled it. */
  get inDoubt(): boolean {
    return [...this.services.values()].some(({ value, offered }) => value && value.id !== offered?.id);
  }

  /** In the order of their short ids. */
  get members(): Member[] {
    return this.known()
      .sort((a, b) => a.shortId - b.shortId)
      .map(({ id, ...service }) => ({
        ...service,
        id: hex(id, 6),
        label: this.labels.get(service.shortId),
        origin: this.origins.get(service.shortId),
      }));
  }

  hear({ channel, services }: Fac): void {
    this.replaced = false;
    if (this.channelParameters.offer(channel, !this.channel)) this.revision++;
    this.alarmFlag.offer(services[0].descriptor === ALARM_DESCRIPTOR, false);
    // A block of mode E repeats a lone service, which is no confirmation.
    for (const service of new Map(services.map((each) => [each.shortId, each])).values()) this.hearOf(service);
  }

  describe(entity: DescriptionEntity): void {
    this.revision++;
    if (entity.kind === 'label') this.labels.set(entity.shortId, entity);
    if (entity.kind === 'language') this.origins.set(entity.shortId, entity);
  }

  /** Drops the services that are too many: first those that the SDC does not describe, then the longest unheard. */
  prune(configuration: Configuration): void {
    if (this.services.size <= this.size) return;
    this.revision++;
    const described = ({ shortId, kind }: FacService): number =>
      Number(configuration.mainStreamOf(shortId, kind) !== undefined);
    const known = this.known().sort((a, b) => described(a) - described(b));
    for (const { shortId } of known.slice(0, -this.size)) {
      this.services.delete(shortId);
      this.forgetDescriptions(shortId);
    }
  }

  private known(): FacService[] {
    return [...this.services.values()].flatMap(({ value }) => value ?? []);
  }

  private hearOf(heard: FacService): void {
    const entry = this.services.get(heard.shortId) ?? new Confirmed();
    const before = entry.value;
    // An alarm hides the programme type, and the one from before holds meanwhile (annex N).
    const hidden = heard.descriptor === ALARM_DESCRIPTOR && before?.id === heard.id;
    const offered = hidden ? { ...heard, descriptor: before.descriptor } : heard;
    if (entry.offer(offered, !before && this.known().length < this.size)) this.revision++;
    if (before && before.id !== entry.value?.id) {
      this.replaced = true;
      this.forgetDescriptions(heard.shortId);
    }
    this.services.delete(heard.shortId);
    this.services.set(heard.shortId, entry);
  }

  private forgetDescriptions(shortId: number): void {
    this.labels.delete(shortId);
    this.origins.delete(shortId);
  }
}
