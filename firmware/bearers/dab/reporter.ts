import { isDeepStrictEqual } from 'node:util';
import type { Alternative } from '../alternatives.js';
import type { BearerEvent, Emit } from '../bearer.js';

/** Each thing that a list claims: a link, and each frequency for it. */
function claimsOf(entries: Alternative[]): string[] {
  return entries.flatMap(({ service, bearer, id, frequenciesHz }) =>
    [0, ...frequenciesHz].map((hz) => `${service} ${bearer} ${id} ${hz}`),
  );
}

/** Sends the events that describe a state, when that state has changed. */
export class Reporter {
  private readonly states = new Map<BearerEvent['type'], BearerEvent>();
  private readonly lists = new Map<string, { version: number; entries: Alternative[] }>();

  /** `given` are the states that the listener assumes without being told. */
  constructor(
    private readonly emit: Emit,
    given: BearerEvent[],
  ) {
    for (const event of given) this.states.set(event.type, event);
  }

  state(event: BearerEvent): void {
    if (isDeepStrictEqual(event, this.states.get(event.type))) return;
    this.states.set(event.type, event);
    this.emit(event);
  }

  /** DAB's lists have no versions of their own. One gets a new version when something in it is withdrawn. */
  alternatives(lists: Map<string, Alternative[]>): void {
    for (const list of new Set([...lists.keys(), ...this.lists.keys()])) {
      const entries = lists.get(list) ?? [];
      const earlier = this.lists.get(list) ?? { version: 0, entries: [] };
      if (isDeepStrictEqual(entries, earlier.entries)) continue;
      const claims = new Set(claimsOf(entries));
      const version = earlier.version + Number(claimsOf(earlier.entries).some((claim) => !claims.has(claim)));
      if (lists.has(list)) this.lists.set(list, { version, entries });
      else this.lists.delete(list);
      this.emit({ type: 'alternatives', list, version, entries });
    }
  }
}
