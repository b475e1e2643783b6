import { isDeepStrictEqual } from 'node:util';
import type { Versioned } from './entities.js';

/** The entities of one type under the list mechanism: when the version flag turns, all are discarded (§6.4.3.0). */
export class EntityList<Entity> {
  version = 0;
  private readonly byKey = new Map<string, Versioned<Entity>>();

  /** Beyond `limit`, the oldest entity makes room. One replaces another that has the same key. */
  constructor(
    private readonly limit: number,
    private readonly keyOf: (entity: Entity) => unknown = (entity) => entity,
  ) {}

  get entities(): Entity[] {
    return [...this.byKey.values()];
  }

  /** Returns whether the list has changed. */
  add(entity: Versioned<Entity>): boolean {
    const key = JSON.stringify(this.keyOf(entity));
    if (isDeepStrictEqual(this.byKey.get(key), entity)) return false;
    if (entity.version !== this.version) this.byKey.clear();
    this.version = entity.version;
    this.byKey.set(key, entity);
    const [oldest] = this.byKey.keys();
    if (this.byKey.size > this.limit) this.byKey.delete(oldest);
    return true;
  }
}
