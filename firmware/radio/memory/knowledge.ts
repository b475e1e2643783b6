/** Where programmes can be heard, from all that any station has said. It outlasts retunes and power cuts. */
import type { Alternative, BearerId } from '../../bearers/alternatives.js';
import type { Channel } from '../receiver.js';

export const MAX_LISTS = 400;
export const MAX_LIST_ENTRIES = 64;

export interface Identity {
  bearer: BearerId;
  id: string;
}

/** What one named list says about one service. `hz` is where it was last heard. */
export interface KnownList extends Identity {
  name: string;
  version: number;
  hz: number;
  entries: Alternative[];
}

export const sameIdentity = (a: Partial<Identity>, b: Partial<Identity>): boolean =>
  a.bearer === b.bearer && a.id === b.id;

/** A list arrives bit by bit, so what was known before stays until the same thing is said anew. */
function merge(news: Alternative[], before: Alternative[]): Alternative[] {
  const kept = before.flatMap((entry) => {
    const updates = news.filter((other) => sameIdentity(entry, other));
    if (updates.length === 0) return [entry];
    const frequenciesHz = entry.frequenciesHz.filter(
      (hz) => !updates.some((other) => other.frequenciesHz.includes(hz)),
    );
    return frequenciesHz.length > 0 ? [{ ...entry, frequenciesHz, active: updates.some(({ active }) => active) }] : [];
  });
  return [...news, ...kept].slice(0, MAX_LIST_ENTRIES);
}

/** Version numbers can be compared only between transmitters that send the very same bits. */
function isSentOn(list: KnownList, hz: number): boolean {
  const synchronous = list.entries.filter(({ relation }) => relation === 'synchronous');
  return list.hz === hz || synchronous.some(({ frequenciesHz }) => frequenciesHz.includes(hz));
}

export class Knowledge {
  /** `treasured` names the services on the buttons. What leads on from them is never pushed out. */
  constructor(
    /** The one heard longest ago is first. */
    public lists: KnownList[],
    private readonly treasured: () => Identity[],
  ) {}

  learn({ bearer, hz }: Channel, name: string, version: number, entries: readonly Alternative[]): void {
    const isNamed = (list: KnownList): boolean => list.bearer === bearer && list.name === name;
    let lists = this.lists.filter((list) => !(isNamed(list) && list.version !== version && isSentOn(list, hz)));
    for (const id of new Set(entries.map(({ service }) => service))) {
      const before = lists.find((list) => isNamed(list) && list.id === id);
      const news = entries.filter(({ service }) => service === id);
      lists = lists.filter((list) => list !== before);
      lists.push({ bearer, id, name, version, hz, entries: merge(news, before?.entries ?? []) });
    }
    this.lists = lists;
    if (lists.length > MAX_LISTS) this.forgetOldest();
  }

  /** What has been said about a service. */
  linksFrom(identity: Identity): Alternative[] {
    return this.lists.filter((list) => sameIdentity(list, identity)).flatMap(({ entries }) => entries);
  }

  /** The services that name this one as their alternative. */
  linksTo(identity: Identity): { from: Identity; link: Alternative }[] {
    return this.lists.flatMap(({ bearer, id, entries }) =>
      entries.filter((link) => sameIdentity(link, identity)).map((link) => ({ from: { bearer, id }, link })),
    );
  }

  private forgetOldest(): void {
    const kept = this.treasured().flatMap((identity) => [identity, ...this.linksFrom(identity)]);
    const isKept = (list: KnownList): number => Number(kept.some((identity) => sameIdentity(identity, list)));
    const oldest = new Set(this.lists.toSorted((a, b) => isKept(a) - isKept(b)).slice(0, -MAX_LISTS));
    this.lists = this.lists.filter((list) => !oldest.has(list));
  }
}
