/** Where to look for a programme, and in which order (ES 201 980 annex G.1). */
import type { Alternative, BearerId } from '../../bearers/alternatives.js';
import { sameIdentity, type Identity, type Knowledge } from '../memory/knowledge.js';
import { stationKey, type StationList } from '../memory/station-list.js';
import type { BandPlan } from '../plan.js';
import type { Station } from '../state.js';
import { keyOf, sameSource, sourceOf, type Source } from '../tuning/source.js';
import { VALIDITIES, validityOf, type Circumstances, type Validity } from './whereabouts.js';

/** Links lead on to further links. No broadcaster needs more services or frequencies than these. */
const MAX_IDENTITIES = 16;
export const MAX_CANDIDATES = 128;

export const STEPS = ['synchronous', 'same-system', 'other-system', 'related'] as const;

export interface Candidate extends Source {
  step: (typeof STEPS)[number];
  validity: Validity;
}

export interface Prospects {
  /** The best first. The channel that is tuned is among them for as long as it is valid. */
  candidates: Candidate[];
  /** Systems that carry the programme on a frequency that only a scan can find. */
  scanFor: BearerId[];
}

export interface Lore {
  knowledge: Knowledge;
  list: StationList;
  plan: BandPlan;
  now: Circumstances;
}

/** A link, as it stands for this listener here and now. */
type Lead = Alternative & Pick<Candidate, 'step' | 'validity'>;

/** The services that carry the chosen programme now: those that hard links lead to, in either direction. */
function servicesOf(chosen: Identity, { knowledge, now }: Lore): Identity[] {
  const holds = (link: Alternative): boolean =>
    link.active && link.relation !== 'related' && validityOf(link, now) !== 'invalid';
  const own = knowledge.linksFrom(chosen);
  // What the chosen service says of another outweighs whatever was once heard about it elsewhere.
  const isDenied = (other: Identity): boolean => {
    const links = own.filter((link) => sameIdentity(link, other));
    return links.length > 0 && !links.some(holds);
  };
  const services = [chosen];
  for (const service of services) {
    const onward = knowledge.linksFrom(service).filter(holds);
    const back = knowledge.linksTo(service).filter(({ link }) => holds(link));
    for (const { bearer, id } of [...onward, ...back.map(({ from }) => from)]) {
      if (!id || services.some((known) => sameIdentity(known, { bearer, id })) || isDenied({ bearer, id })) continue;
      if (services.length < MAX_IDENTITIES) services.push({ bearer, id });
    }
  }
  return services;
}

const stepOn = (bearer: BearerId, chosen: Station): Candidate['step'] =>
  bearer === chosen.bearer ? 'same-system' : 'other-system';

function leadsOf(services: Identity[], chosen: Station, tuned: Source, { knowledge, now }: Lore): Lead[] {
  const isProgramme = (link: Alternative): boolean => !link.id || services.some((one) => sameIdentity(one, link));
  const stepOf = (link: Alternative, from: Identity): Candidate['step'] => {
    if (link.relation === 'related') return 'related';
    return link.relation === 'synchronous' && sameIdentity(from, tuned) ? 'synchronous' : stepOn(link.bearer, chosen);
  };
  return services.flatMap((service) =>
    knowledge
      .linksFrom(service)
      .filter((link) => link.active && (link.relation === 'related' || isProgramme(link)))
      .map((link) => ({ ...link, step: stepOf(link, service), validity: validityOf(link, now) })),
  );
}

/** The frequencies that the links name, and those where the radio has heard their services for itself. */
function mentionsOf(leads: Lead[], services: Identity[], chosen: Station, list: StationList): Candidate[] {
  const heardOnHz = ({ bearer, id }: Identity): number[] =>
    sameIdentity(chosen, { bearer, id })
      ? [chosen.hz, ...list.heardOnHz(chosen.key)]
      : list.heardOnHz(stationKey(bearer, id));
  const listed = leads.flatMap(({ bearer, id, frequenciesHz, step, validity }) => {
    const frequencies =
      step === 'related' && id && frequenciesHz.length === 0 ? heardOnHz({ bearer, id }) : frequenciesHz;
    return frequencies.map((hz) => ({ bearer, hz, id, step, validity }));
  });
  const heard = services
    .flatMap(({ bearer, id }) => heardOnHz({ bearer, id }).map((hz) => ({ bearer, hz, id })))
    .filter((source) => !listed.some((other) => other.step !== 'related' && sameSource(other, source)))
    .map((source): Candidate => ({ ...source, step: stepOn(source.bearer, chosen), validity: 'valid' }));
  return [...listed, ...heard].filter(({ validity }) => validity !== 'invalid');
}

/** Sorts the mentions, and keeps the best of each source. */
function ranked(mentions: Candidate[], leads: Lead[], tuned: Source, plan: BandPlan): Candidate[] {
  const leadsTo = ({ bearer, hz }: Source): Lead[] =>
    leads.filter((lead) => lead.bearer === bearer && lead.frequenciesHz.includes(hz));
  const here = new Set(leadsTo(tuned).map(({ regions }) => JSON.stringify(regions)));
  // Without a position, frequencies of the same region as the tuned one are the likelier (annex F.4).
  const near = new Set(
    leads.filter(({ regions }) => here.has(JSON.stringify(regions))).flatMap(({ frequenciesHz }) => frequenciesHz),
  );
  const order = (a: Candidate, b: Candidate): number =>
    STEPS.indexOf(a.step) - STEPS.indexOf(b.step) ||
    VALIDITIES.indexOf(a.validity) - VALIDITIES.indexOf(b.validity) ||
    plan.systems[a.bearer].rank - plan.systems[b.bearer].rank ||
    Number(near.has(b.hz)) - Number(near.has(a.hz));
  const best = new Map<string, Candidate>();
  for (const mention of mentions.sort(order)) if (!best.has(keyOf(mention))) best.set(keyOf(mention), mention);
  return [...best.values()].slice(0, MAX_CANDIDATES);
}

export function prospectsOf(chosen: Station, tuned: Source, lore: Lore): Prospects {
  if (chosen.anonymous)
    return { candidates: [{ ...sourceOf(chosen), step: 'same-system', validity: 'valid' }], scanFor: [] };
  const services = servicesOf(chosen, lore);
  const leads = leadsOf(services, chosen, tuned, lore);
  const candidates = ranked(mentionsOf(leads, services, chosen, lore.list), leads, tuned, lore.plan);
  const unplaced = leads
    .filter(
      ({ id, step, validity, frequenciesHz }) =>
        id && step !== 'related' && validity !== 'invalid' && frequenciesHz.length === 0,
    )
    .filter((lead) => !candidates.some((candidate) => sameIdentity(candidate, lead)));
  return { candidates, scanFor: [...new Set(unplaced.map(({ bearer }) => bearer))] };
}
