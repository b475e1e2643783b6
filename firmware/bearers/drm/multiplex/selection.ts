/** Which service is played, and how it is followed through a reconfiguration (ES 201 980 §6.4.6.1). */
import { chooseService, type BearerSettings, type Service } from '../../bearer.js';
import type { Member } from './roster.js';

const MAX_SERVICES = 4;

export interface Listing {
  members: Member[];
  /** What the listener is told of each member. */
  services: Service[];
  /** Whether there is no sense in waiting to learn of further audio services. */
  audioKnown: boolean;
}

/** The first playable audio service, but not while one that may come before it is still unknown. */
function chooseDefault({ members, services, audioKnown }: Listing): Service | undefined {
  const first = chooseService(audioKnown ? services.filter(({ codec }) => codec) : services, undefined);
  const place = services.findIndex((service) => service === first);
  const noneMissingBefore = place >= 0 && members[place].shortId === place && first?.codec !== undefined;
  return audioKnown || noneMissingBefore ? first : undefined;
}

export function choose(listing: Listing, wanted: BearerSettings['service']): Member | undefined {
  const service = wanted === undefined ? chooseDefault(listing) : chooseService(listing.services, wanted);
  return listing.members.find(({ id }) => id === service?.id);
}

/** In a full multiplex a new service must take the short id of one that ends, and inherits its listeners. */
export function follow(selected: Member, { members }: Listing, reconfigured: boolean): Member | undefined {
  const heir = members.find(({ shortId, kind }) => shortId === selected.shortId && kind === selected.kind);
  const inherits = reconfigured && members.length === MAX_SERVICES;
  return members.find(({ id }) => id === selected.id) ?? (inherits ? heir : undefined);
}
