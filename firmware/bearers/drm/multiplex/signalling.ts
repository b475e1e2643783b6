/** What the FAC and the SDC say besides how to decode: services, time, alternatives, announcements and the alarm. */
import { isDeepStrictEqual } from 'node:util';
import { AlternativeLists } from '../../../data/sdc/alternatives.js';
import type { CommonEntity, Versioned } from '../../../data/sdc/entities.js';
import type { BearerEvent, Emit, Service } from '../../bearer.js';
import { Announcements } from './announcements.js';
import type { Configuration } from './configuration.js';
import { frameSeconds, type Fac } from './fac.js';
import { Roster, type Member } from './roster.js';
import type { AnnouncementEntity } from './sdc.js';
import type { Listing } from './selection.js';
import { describeService } from './services.js';

/** How long to wait for a label or a description. The longest round of the FAC takes 6 s (table 20). */
const PATIENCE_SECONDS = 8;

export class Signalling {
  roster = new Roster();
  private alternatives = new AlternativeLists();
  private announcements = new Announcements();
  private readonly reported = new Map<string, BearerEvent>([['announcements', { type: 'announcements', sources: [] }]]);
  /** The ids with which alternatives and announcements were last worked out; absent once those have changed. */
  private resolvedFor?: { ids: Map<number, string>; allKnown: boolean };
  private heardSeconds = 0;
  private latest?: { listing: Listing; basis: unknown[] };

  constructor(private readonly emit: Emit) {}

  /** Another station has the channel. What has been reported is remembered, so that it will be put right. */
  startOver(): void {
    this.roster = new Roster();
    this.alternatives = new AlternativeLists();
    this.announcements = new Announcements();
    this.resolvedFor = undefined;
    this.heardSeconds = 0;
  }

  hear(fac: Fac): void {
    this.roster.hear(fac);
    this.heardSeconds += frameSeconds(fac.channel);
    if (this.roster.alarm !== undefined) this.emitChange({ type: 'alarm', on: this.roster.alarm });
  }

  add(entity: Versioned<CommonEntity | AnnouncementEntity>): void {
    if (entity.kind === 'label' || entity.kind === 'language') {
      this.roster.describe(entity);
    } else if (entity.kind === 'time') {
      this.emitChange({ type: 'time', utcMs: entity.utcMs, localOffsetMinutes: entity.localOffsetMinutes });
    } else if (entity.kind === 'announcement' ? this.announcements.add(entity) : this.alternatives.add(entity)) {
      this.resolvedFor = undefined;
    }
  }

  /** The same as `report`, between SDC blocks. Most FAC blocks bring no news, and then it costs nothing. */
  recap(configuration: Configuration): Listing {
    const { latest } = this;
    const current = latest && this.basis(configuration).every((part, at) => part === latest.basis[at]);
    return current ? latest.listing : this.report(configuration);
  }

  /** Emits whatever has changed, and returns the services as they now stand. */
  report(configuration: Configuration): Listing {
    this.latest = { listing: this.list(configuration), basis: this.basis(configuration) };
    return this.latest.listing;
  }

  private get overdue(): boolean {
    return this.heardSeconds >= PATIENCE_SECONDS;
  }

  private basis(configuration: Configuration): unknown[] {
    return [configuration, this.roster, this.roster.revision, this.overdue];
  }

  private list(configuration: Configuration): Listing {
    const { overdue } = this;
    const { members, channel, size } = this.roster;
    if (!channel) return { members: [], services: [], audioKnown: false };
    const services = members.map((member) => describeService(member, configuration, channel));
    const complete = overdue || (members.length >= size && services.every(isDescribed));
    this.emitChange({ type: 'services', services, complete });
    if (!this.roster.inDoubt) this.reportLinks(members, members.length >= size);
    const audioKnown = overdue || services.filter(({ codec }) => codec).length >= channel.audioServices;
    return { members, services, audioKnown };
  }

  private reportLinks(members: Member[], allKnown: boolean): void {
    const ids = new Map(members.map(({ shortId, id }) => [shortId, id]));
    if (isDeepStrictEqual({ ids, allKnown }, this.resolvedFor)) return;
    this.resolvedFor = { ids, allKnown };
    for (const list of this.alternatives.changes(ids, 'drm', allKnown)) this.emit({ type: 'alternatives', ...list });
    this.emitChange({ type: 'announcements', sources: this.announcements.sources(ids, this.alternatives) });
  }

  private emitChange(event: BearerEvent): void {
    if (isDeepStrictEqual(event, this.reported.get(event.type))) return;
    this.reported.set(event.type, event);
    this.emit(event);
  }
}

function isDescribed({ label, kind, codec, applications }: Service): boolean {
  return label !== '' && (kind === 'audio' ? codec : applications) !== undefined;
}
