/** The entities that point elsewhere: alternative frequencies, links and announcements (ES 201 980 annex F). */
import { InputError } from '../../../hal/errors.js';
import type { AnnouncementEntity, Entity } from '../../bearers/drm/multiplex/sdc.js';
import type { FrequencyEntity, LinkageEntity, Restriction as RestrictionIds } from '../../data/sdc/frequencies.js';
import { OTHER_SYSTEMS } from '../../data/sdc/systems.js';
import { findService } from './configuration.js';
import type { MultiplexDescription } from './description.js';
import { frequencyCode } from './entities.js';
import {
  ANNOUNCEMENT_KINDS,
  DAYS,
  type Announcement,
  type Link,
  type OtherService,
  type Restriction,
} from './network-description.js';
import type { Service } from './streams.js';

const MAX_LIST_ID = 15;
const MAX_TARGETS_ELSEWHERE = 4;

/** Gives equal things one number, from 1. */
class Numbering<Item> {
  readonly items: Item[] = [];

  constructor(
    private readonly name: string,
    private readonly limit: number,
  ) {}

  of(item: Item): number {
    const known = this.items.findIndex((other) => JSON.stringify(other) === JSON.stringify(item));
    if (known >= 0) return known + 1;
    if (this.items.length === this.limit)
      throw new InputError(`the SDC holds ${this.limit} different ${this.name}: use fewer`);
    return this.items.push(item);
  }
}

function isWithin({ fromSeconds = -Infinity, toSeconds = Infinity }: Link | Announcement, seconds: number): boolean {
  return seconds >= fromSeconds && seconds < toSeconds;
}

function isOn(announcement: Announcement, seconds: number): boolean {
  return (announcement.fromSeconds ?? announcement.toSeconds) !== undefined && isWithin(announcement, seconds);
}

function kindFlags(announcements: Announcement[]): number {
  return announcements.reduce((flags, { kind }) => flags | (1 << ANNOUNCEMENT_KINDS.indexOf(kind)), 0);
}

/** The first entry of the standard's list that can name both the id and the frequencies. */
function systemIdOf({ system, id = '', frequencies }: OtherService): number {
  const ids = [...OTHER_SYSTEMS.keys()].filter((i) => OTHER_SYSTEMS[i].bearer === system);
  const fitting = ids.filter((i) => OTHER_SYSTEMS[i].idBits === 4 * id.length);
  if (fitting.length > 0)
    return fitting.find((i) => frequencies.every((hz) => frequencyCode(i, hz) !== undefined)) ?? fitting[0];
  const digits = new Set(ids.map((i) => OTHER_SYSTEMS[i].idBits / 4));
  throw new InputError(
    `an alternative on ${system.toUpperCase()} needs an id of ${[...digits].join(' or ')} digits, not "${id}"`,
  );
}

/** The entity has no short id: a list of its own names the service here as a member of the set (§6.4.3.16.1). */
function linkages(ownId: string, link: Link, seconds: number): LinkageEntity[] {
  const { set, system, hard } = link;
  const data = link.ids.some((id) => id.length === 8);
  const ids = link.ids.map((id) => parseInt(id, 16));
  const shared = {
    kind: 'linkage',
    active: isWithin(link, seconds),
    hard,
    international: true,
    setNumber: set,
  } as const;
  return [
    { ...shared, list: { system: 'drm', data: false, ids: [parseInt(ownId, 16)] } },
    { ...shared, list: { system, data, ids } },
  ];
}

function scheduleEntity({ days, start, minutes }: Restriction['schedules'][number], id: number): FrequencyEntity {
  const [hour, minute] = start.split(':').map(Number);
  const flags = DAYS.reduce((sum, day) => 2 * sum + Number(days.includes(day)), 0);
  return { kind: 'schedule', id, days: flags, startMinute: 60 * hour + minute, durationMinutes: minutes };
}

function regionEntity({ cirafZones, ...box }: Restriction['regions'][number], id: number): FrequencyEntity {
  if (Object.values(box).every(Number.isInteger)) return { kind: 'region', id, box, cirafZones };
  if (cirafZones.length === 0 && box.width < 128) return { kind: 'detailed-region', id, boxes: [box] };
  throw new InputError('a region with zones, or 128 degrees wide or more, must be given in whole degrees');
}

/** What a station must say of itself. An AM station with AMSS is one too. */
interface Member {
  description: Pick<MultiplexDescription, 'alternatives' | 'announcements'>;
  services: Pick<Service, 'id' | 'shortId' | 'alternatives' | 'links'>[];
}

export class Network {
  private readonly schedules = new Numbering<Restriction['schedules']>('lists of schedules', MAX_LIST_ID);
  private readonly regions = new Numbering<Restriction['regions']>('lists of regions', MAX_LIST_ID);
  private readonly targets = new Numbering<OtherService[]>('announcement targets elsewhere', MAX_TARGETS_ELSEWHERE);
  /** The announcements of one target and audience share an entity. */
  private readonly sources = new Map<string, { entity: AnnouncementEntity; announcements: Announcement[] }>();
  private readonly frequencies: FrequencyEntity[];

  constructor(private readonly configuration: Member) {
    const { alternatives = [], announcements = [] } = configuration.description;
    for (const announcement of announcements) this.addAnnouncement(announcement);
    this.frequencies = [
      ...alternatives.map(({ frequencies, synchronous, services, ...restriction }): FrequencyEntity => ({
        kind: 'multiplex-frequencies',
        synchronous,
        enhancementLayer: false,
        shortIds: services?.map((id) => this.shortIdOf(id)),
        ...this.restrict(restriction),
        frequenciesHz: frequencies,
      })),
      ...configuration.services.flatMap(({ shortId, alternatives }) =>
        alternatives.map((other) => this.otherService(other, shortId, false)),
      ),
      ...this.targets.items.flatMap((others, id) => others.map((other) => this.otherService(other, id, true))),
      ...this.schedules.items.flatMap((list, i) => list.map((schedule) => scheduleEntity(schedule, i + 1))),
      ...this.regions.items.flatMap((list, i) => list.map((region) => regionEntity(region, i + 1))),
    ];
  }

  entities(seconds: number): Entity[] {
    return [
      ...[...this.sources.values()].map(({ entity, announcements }) => ({
        ...entity,
        supportFlags: kindFlags(announcements),
        switchingFlags: kindFlags(announcements.filter((announcement) => isOn(announcement, seconds))),
      })),
      ...this.frequencies,
      ...this.configuration.services.flatMap(({ id, links }) => links.flatMap((link) => linkages(id, link, seconds))),
    ];
  }

  alarmIsOn(seconds: number): boolean {
    const { announcements = [] } = this.configuration.description;
    return announcements.some((announcement) => announcement.kind === 'alarm' && isOn(announcement, seconds));
  }

  private addAnnouncement(announcement: Announcement): void {
    const { service = '', elsewhere, interrupts } = announcement;
    const shortIds = (interrupts ?? this.configuration.services.map(({ id }) => id)).map((id) => this.shortIdOf(id));
    const id = elsewhere ? this.targets.of(elsewhere) - 1 : this.shortIdOf(service);
    const entity: AnnouncementEntity = {
      kind: 'announcement',
      shortIds,
      elsewhere: elsewhere !== undefined,
      id,
      supportFlags: 0,
      switchingFlags: 0,
    };
    const key = JSON.stringify(entity);
    this.sources.set(key, { entity, announcements: [...(this.sources.get(key)?.announcements ?? []), announcement] });
  }

  private otherService(other: OtherService, id: number, announcement: boolean): FrequencyEntity {
    return {
      kind: 'other-service',
      announcement,
      id,
      sameService: !other.related,
      systemId: systemIdOf(other),
      ...this.restrict(other),
      otherId: other.id ? parseInt(other.id, 16) : undefined,
      frequenciesHz: other.frequencies,
    };
  }

  private restrict({ schedules, regions }: Restriction): RestrictionIds {
    return {
      regionId: regions.length > 0 ? this.regions.of(regions) : 0,
      scheduleId: schedules.length > 0 ? this.schedules.of(schedules) : 0,
    };
  }

  private shortIdOf(id: string): number {
    const { services } = this.configuration;
    const service = findService(services, id);
    if (service) return service.shortId;
    throw new InputError(
      `there is no service ${id} in the multiplex: use ${services.map((each) => each.id).join(', ')}`,
    );
  }
}
