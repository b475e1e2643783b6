/** Announcements (ES 201 980 §6.4.3.7, annex F.5). */
import type { AlternativeLists } from '../../../data/sdc/alternatives.js';
import { EntityList } from '../../../data/sdc/entity-list.js';
import type { AnnouncementKind, AnnouncementSource } from '../../alternatives.js';
import type { AnnouncementEntity } from './sdc.js';

/** From the lowest flag up. The rest are reserved. */
const KINDS: readonly AnnouncementKind[] = ['traffic', 'news', 'weather', 'alarm', 'alarm-test'];

const kindsOf = (flags: number): AnnouncementKind[] => KINDS.filter((_, bit) => flags & (1 << bit));

export class Announcements extends EntityList<AnnouncementEntity> {
  /** The switching flags change without a new version, so they are no part of an entity's key. Table 24 allows 8. */
  constructor() {
    super(8, ({ shortIds, elsewhere, id, supportFlags }) => [shortIds, elsewhere, id, supportFlags]);
  }

  /** `ids` are those of the services here, by short id. A source is left out until its services are known. */
  sources(ids: ReadonlyMap<number, string>, alternatives: AlternativeLists): AnnouncementSource[] {
    return this.entities.flatMap(({ shortIds, elsewhere, id, supportFlags, switchingFlags }) => {
      const services = shortIds.flatMap((shortId) => ids.get(shortId) ?? []);
      const here = ids.get(id);
      const target = elsewhere ? { elsewhere: alternatives.announcementPlaces(id) } : here && { here };
      if (!target || services.length === 0) return [];
      return { services, supported: kindsOf(supportFlags), active: kindsOf(switchingFlags), target };
    });
  }
}
