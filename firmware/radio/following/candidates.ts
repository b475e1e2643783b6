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

const STEPS = ['synchronous', 'same-system', 'other-system', 'related'] as const;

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
    const onward = knowledge
      .linksFrom(service)
      .flatMap((link) => (holds(link) && link.id ? [{ ...link, id: link.id }] : []));
    const back = knowledge.linksTo(service).flatMap(({ from, link }) => (holds(link) ? [from] : []));
    for (const { bearer, id } of [...onward, ...back]) {
      const isNew = !services.some((known) => sameIdentity(known, { bearer, id }));
      if (isNew && !isDenied({ bearer, id }) && services.length < MAX_IDENTITIES) services.push({ bearer, id });
    }
  }
  return services;
}

/** One candidate for each source, with the best that any link says of it. */
function combine(mentions: Candidate[]): Candidate[] {
  const best = new Map<string, Candidate>();
  const standing = ({ validity, step }: Candidate): number =>
    (validity === 'invalid' ? 100 : 0) + 10 * STEPS.indexOf(step) + VALIDITIES.indexOf(validity);
  for (const mention of mentions) {
    const key = keyOf(mention);
    const known = best.get(key);
    if (!known || standing(mention) < standing(known)) best.set(key, mention);
  }
  return [...best.values()];
}

export function prospectsOf(chosen: Station, tuned: Source, lore: Lore): Prospects {
  const { knowledge, list, plan, now } = lore;
  const home = sourceOf(chosen);
  if (chosen.anonymous) return { candidates: [{ ...home, step: 'same-system', validity: 'valid' }], scanFor: [] };
  const services = servicesOf(chosen, lore);
  const isProgramme = (link: Alternative): boolean => !link.id || services.some((one) => sameIdentity(one, link));
  const stepOf = (bearer: BearerId): Candidate['step'] => (bearer === chosen.bearer ? 'same-system' : 'other-system');
  const heardOnHz = ({ bearer, id }: Identity): number[] =>
    sameIdentity(chosen, { bearer, id })
      ? [chosen.hz, ...list.heardOnHz(chosen.key)]
      : list.heardOnHz(stationKey(bearer, id));

  const links = services.flatMap((service) =>
    knowledge
      .linksFrom(service)
      .filter((link) => link.active && (link.relation === 'related' || isProgramme(link)))
      .map((link) => {
        const synchronous = link.relation === 'synchronous' && sameIdentity(service, tuned);
        const step = link.relation === 'related' ? 'related' : synchronous ? 'synchronous' : stepOf(link.bearer);
        return { ...link, step, validity: validityOf(link, now) } as const;
      }),
  );
  const listed = links.flatMap(({ bearer, id, frequenciesHz, step, validity }) => {
    const frequencies =
      step === 'related' && id && frequenciesHz.length === 0 ? heardOnHz({ bearer, id }) : frequenciesHz;
    return frequencies.map((hz) => ({ bearer, hz, id, step, validity }));
  });
  const heard = services
    .flatMap(({ bearer, id }) => heardOnHz({ bearer, id }).map((hz) => ({ bearer, hz, id })))
    .filter((source) => !listed.some((other) => other.step !== 'related' && sameSource(other, source)))
    .map((source): Candidate => ({ ...source, step: stepOf(source.bearer), validity: 'valid' }));
  const candidates = combine([...listed, ...heard]).filter(({ validity }) => validity !== 'invalid');

  // Without a position, frequencies of the same region as the tuned one are the likelier (annex F.4).
  const regionsOf = (source: Source): string[] =>
    links
      .filter(({ bearer, frequenciesHz }) => bearer === source.bearer && frequenciesHz.includes(source.hz))
      .map(({ regions }) => JSON.stringify(regions));
  const here = regionsOf(tuned);
  const place = (candidate: Candidate): number =>
    1000 * STEPS.indexOf(candidate.step) +
    100 * VALIDITIES.indexOf(candidate.validity) +
    2 * plan.systems[candidate.bearer].rank +
    Number(!regionsOf(candidate).some((regions) => here.includes(regions)));
  const places = new Map(candidates.map((candidate) => [candidate, place(candidate)]));
  const unplaced = links.filter(
    (link) => link.id && link.step !== 'related' && link.validity !== 'invalid' && link.frequenciesHz.length === 0,
  );
  return {
    candidates: [...places]
      .sort((a, b) => a[1] - b[1])
      .map(([candidate]) => candidate)
      .slice(0, MAX_CANDIDATES),
    scanFor: [
      ...new Set(
        unplaced.filter((link) => !candidates.some((one) => sameIdentity(one, link))).map(({ bearer }) => bearer),
      ),
    ],
  };
}
