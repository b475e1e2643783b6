/** Turns the frequency entities of DRM and AMSS into alternatives (ES 201 980 annex F). */
import type { Alternative, BearerId, Region } from '../../bearers/alternatives.js';
import { hex } from '../../fec/bits.js';
import type { CommonEntity, Versioned } from './entities.js';
import { EntityList } from './entity-list.js';
import type {
  DetailedRegionEntity,
  LinkageEntity,
  MultiplexFrequenciesEntity,
  OtherServiceEntity,
  RegionEntity,
  Restriction,
  ScheduleEntity,
} from './frequencies.js';
import { OTHER_SYSTEMS } from './systems.js';

/** Table 24. */
const SCHEDULES_PER_ID = 32;
const REGIONS_PER_ID = 4;

export interface AlternativeList {
  list: string;
  version: number;
  entries: Alternative[];
}

type Place = Omit<Alternative, 'service' | 'relation' | 'active'>;

/** The ids of the services here, by short id. */
type ServiceIds = ReadonlyMap<number, string>;

/** A DAB or RDS id is known to the rest of the radio without its extended country code. */
function formatId(bearer: BearerId, id: number, idBits: number): string {
  if (idBits === 32) return hex(id, 8);
  return bearer === 'fm' || bearer === 'dab' ? hex(id & 0xffff, 4) : hex(id, 6);
}

const linkageSetOf = ({ hard, international, setNumber }: LinkageEntity): string =>
  `${hard}/${international}/${setNumber}`;

export class AlternativeLists {
  // The limits are those of table 24.
  private readonly multiplexes = new EntityList<MultiplexFrequenciesEntity>(64);
  private readonly schedules = new EntityList<ScheduleEntity>(128);
  private readonly regions = new EntityList<RegionEntity>(32);
  private readonly detailedRegions = new EntityList<DetailedRegionEntity>(32);
  private readonly otherServices = new EntityList<OtherServiceEntity>(256);
  private readonly linkages = new EntityList<LinkageEntity>(64, (entity) => [linkageSetOf(entity), entity.list]);
  /** Whether each linkage set is active, by its latest entity. */
  private readonly actuators = new EntityList<LinkageEntity>(64, linkageSetOf);
  private readonly reported = new Map<string, string>();

  /** Returns whether the entity has told anything new about alternatives. */
  add(entity: Versioned<CommonEntity>): boolean {
    switch (entity.kind) {
      case 'multiplex-frequencies':
        return this.multiplexes.add(entity);
      case 'schedule':
        return this.schedules.add(entity);
      case 'region':
        return this.regions.add(entity);
      case 'detailed-region':
        return this.detailedRegions.add(entity);
      case 'other-service':
        return this.otherServices.add(entity);
      case 'linkage':
        return [this.linkages.add(entity), this.actuators.add({ ...entity, list: undefined })].includes(true);
      default:
        return false;
    }
  }

  /** The lists that differ from those last returned. `allKnown` says that no service here is missing from `ids`. */
  changes(ids: ServiceIds, bearer: 'drm' | 'am', allKnown = true): AlternativeList[] {
    const lists: AlternativeList[] = [
      { list: 'multiplex', version: this.multiplexes.version, entries: this.sameMultiplex(ids, bearer) },
      { list: 'other-services', version: this.otherServices.version, entries: this.elsewhere(ids, allKnown) },
      { list: 'linkage', version: this.linkages.version, entries: this.linked(ids) },
    ];
    return lists.filter((list) => {
      const fingerprint = JSON.stringify(list);
      const before = this.reported.get(list.list);
      const news = before === undefined ? list.entries.length > 0 : before !== fingerprint;
      if (news) this.reported.set(list.list, fingerprint);
      return news;
    });
  }

  /** Where the announcements with this id are heard. */
  announcementPlaces(announcementId: number): Place[] {
    return this.otherServices.entities
      .filter(({ announcement, id }) => announcement && id === announcementId)
      .map((entity) => this.placeOf(entity));
  }

  /** Type 3. An enhancement layer cannot be heard by itself, and no AM station is in step with a multiplex. */
  private sameMultiplex(ids: ServiceIds, bearer: BearerId): Alternative[] {
    const baseLayers = this.multiplexes.entities.filter((entity) => !entity.enhancementLayer);
    return baseLayers.flatMap((entity) =>
      [...ids]
        .filter(([shortId]) => entity.shortIds?.includes(shortId) ?? true)
        .map(([, service]): Alternative => ({
          service,
          bearer: 'drm',
          id: service,
          frequenciesHz: entity.frequenciesHz,
          relation: entity.synchronous && bearer === 'drm' ? 'synchronous' : 'same',
          active: true,
          ...this.validity(entity),
        })),
    );
  }

  /** Type 11. A related service under a short id that is not in use is suggested for all (§6.4.3.12 note 3). */
  private elsewhere(ids: ServiceIds, allKnown: boolean): Alternative[] {
    const entities = this.otherServices.entities.filter((entity) => !entity.announcement);
    return entities.flatMap((entity) => {
      const named = ids.get(entity.id);
      const services = named ? [named] : allKnown && !entity.sameService ? [...ids.values()] : [];
      const relation = entity.sameService ? 'same' : 'related';
      return services.map((service): Alternative => ({ service, ...this.placeOf(entity), relation, active: true }));
    });
  }

  /** Type 15. A set may be spread over several entities, and links each member to all the others. */
  private linked(ids: ServiceIds): Alternative[] {
    return this.actuators.entities.flatMap((set) => {
      const members = this.linkages.entities
        .filter((entity) => linkageSetOf(entity) === linkageSetOf(set))
        .flatMap((entity) => this.membersOf(entity));
      const relation = set.hard ? 'same' : 'related';
      return [...ids.values()]
        .filter((service) => members.some(({ id }) => id === service))
        .flatMap((service) =>
          members
            .filter(({ id }) => id !== service)
            .map((member): Alternative => ({ service, ...member, relation, active: set.active })),
        );
    });
  }

  /** DRM and AMSS share their ids, so a member counts as DRM unless a type 11 entity has it on AM. */
  private membersOf({ list }: LinkageEntity): Place[] {
    const isOnAm = (id: number): boolean =>
      this.otherServices.entities.some(
        (other) => other.otherId === id && OTHER_SYSTEMS[other.systemId].bearer === 'am',
      );
    if (!list) return [];
    return list.ids.map((id) => {
      const bearer = list.system === 'drm' && isOnAm(id) ? 'am' : list.system;
      return { bearer, id: formatId(bearer, id, list.data ? 32 : 24), frequenciesHz: [], schedules: [], regions: [] };
    });
  }

  private placeOf(entity: OtherServiceEntity): Place {
    const { bearer, idBits } = OTHER_SYSTEMS[entity.systemId];
    const identity = entity.otherId === undefined ? {} : { id: formatId(bearer, entity.otherId, idBits) };
    return { bearer, ...identity, frequenciesHz: entity.frequenciesHz, ...this.validity(entity) };
  }

  /** A schedule or region that has not been defined restricts nothing (§F.4). */
  private validity({ scheduleId, regionId }: Restriction): Pick<Alternative, 'schedules' | 'regions'> {
    const withId = <Entity extends { id: number }>(list: EntityList<Entity>, wanted: number, limit: number): Entity[] =>
      list.entities.filter(({ id }) => id === wanted && id !== 0).slice(-limit);
    const coarse = withId(this.regions, regionId, REGIONS_PER_ID).map(({ box, cirafZones }): Region => {
      const onlyZones = box.height === 0 && box.width === 0 && cirafZones.length > 0;
      return onlyZones ? { cirafZones } : { box, cirafZones };
    });
    const fine = withId(this.detailedRegions, regionId, REGIONS_PER_ID).flatMap(({ boxes }) => boxes);
    return {
      schedules: withId(this.schedules, scheduleId, SCHEDULES_PER_ID).map(({ days, startMinute, durationMinutes }) => ({
        days,
        startMinute,
        durationMinutes,
      })),
      regions: [...coarse, ...fine.map((box) => ({ box, cirafZones: [] }))],
    };
  }
}
