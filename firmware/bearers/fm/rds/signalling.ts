/** What a station has said, in the terms that the radio uses for every system. */
import { programmeTypeName, RBDS_PROGRAMME_TYPES } from '../../../data/names.js';
import { hex } from '../../../fec/bits.js';
import type { Alternative, AnnouncementKind, AnnouncementSource } from '../../alternatives.js';
import type { Service } from '../../bearer.js';
import { ALARM_PTY, ALARM_TEST_PTY, countryOf } from './codes.js';
import type { Station } from './station.js';

type Place = Omit<Alternative, 'service' | 'relation' | 'active'>;

const RBDS_COUNTRIES = ['us', 'ca', 'mx'];
const HIGHEST_AM_HZ = 30e6;

/** Without an extended country code, `northAmerica` chooses between the two lists of programme types. */
export function serviceOf(station: Station, northAmerica: boolean): Service {
  const country = countryOf(station.ecc.value ?? 0, station.pi);
  const rbds = country ? RBDS_COUNTRIES.includes(country) : northAmerica;
  const code = station.programmeType.value ?? 0;
  const programmeType = rbds ? RBDS_PROGRAMME_TYPES[code - 1] : programmeTypeName(code);
  return {
    id: station.id,
    label: station.name.label,
    kind: 'audio',
    ...(country && { country }),
    ...(programmeType && { programmeType }),
  };
}

/** A PI can be expected on FM only. */
function placesOf(frequenciesHz: number[], id?: string): Place[] {
  const always = { schedules: [], regions: [] };
  const places: Place[] = [
    { bearer: 'fm', ...(id && { id }), frequenciesHz: frequenciesHz.filter((hz) => hz > HIGHEST_AM_HZ), ...always },
    { bearer: 'am', frequenciesHz: frequenciesHz.filter((hz) => hz <= HIGHEST_AM_HZ), ...always },
  ];
  return places.filter((place) => place.frequenciesHz.length > 0);
}

/** A network whose frequencies are not known can still be found by its PI. */
function placesOfNetwork(pi: number, frequenciesHz: number[]): Place[] {
  const places = placesOf(frequenciesHz, hex(pi, 4));
  return places.length > 0 ? places : [{ bearer: 'fm', id: hex(pi, 4), frequenciesHz, schedules: [], regions: [] }];
}

function entries(service: string, places: Place[], relation: Alternative['relation'], active = true): Alternative[] {
  return places.map((place) => ({ service, ...place, relation, active }));
}

/** The lists of alternatives, by name. */
export function alternativesOf(station: Station): Record<string, Alternative[]> {
  const { id, pi, frequencies, ecc } = station;
  const networks = station.others.all;
  const others = networks.filter((network) => network.pi !== pi);
  const own = networks.find((network) => network.pi === pi);
  const linked = own?.linkageSet ? others.filter(({ linkageSet }) => linkageSet === own.linkageSet) : [];
  // With its country code a PI is unique in the world, and is also the programme's id on DAB (TS 103 176).
  const onDab: Place = { bearer: 'dab', id, frequenciesHz: [], schedules: [], regions: [] };
  return {
    af: [
      ...entries(id, placesOf(frequencies.same, id), 'same'),
      ...entries(id, placesOf(frequencies.regional), 'related'),
    ],
    ecc: countryOf(ecc.value ?? 0, pi) ? entries(id, [onDab], 'same') : [],
    eon: others.flatMap((other) => {
      const places = placesOfNetwork(other.pi, other.frequencies.same);
      return linked.includes(other)
        ? entries(id, places, 'same', own?.linkageActive && other.linkageActive)
        : entries(id, places, 'related');
    }),
  };
}

const kindsIf = (kinds: Partial<Record<AnnouncementKind, boolean>>): AnnouncementKind[] =>
  (Object.keys(kinds) as AnnouncementKind[]).filter((kind) => kinds[kind]);

/** Any station may raise an alarm. TA without TP is no announcement: it says that they come through EON. */
export function announcementsOf(station: Station): AnnouncementSource[] {
  const { id, pi, programmeType, tp, ta } = station;
  const here: AnnouncementSource = {
    services: [id],
    supported: kindsIf({ alarm: true, 'alarm-test': true, traffic: tp.value }),
    active: kindsIf({
      alarm: programmeType.value === ALARM_PTY,
      'alarm-test': programmeType.value === ALARM_TEST_PTY,
      traffic: tp.value && ta.value,
    }),
    target: { here: id },
  };
  const elsewhere = station.others.all
    .filter((other) => other.pi !== pi && (other.carriesTraffic || other.soundsAlarm))
    .map((other) => ({
      services: [id],
      supported: kindsIf({ alarm: true, traffic: other.carriesTraffic }),
      active: kindsIf({ alarm: other.soundsAlarm, traffic: other.announcesTraffic }),
      target: { elsewhere: placesOfNetwork(other.pi, other.frequencies.same) },
    }));
  return [here, ...elsewhere];
}
