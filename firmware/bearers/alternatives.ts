/** Where else a programme can be heard, in terms that belong to no one system. */

export type BearerId = 'drm' | 'am' | 'fm' | 'dab' | 'hd';

/** Weekly, in UTC. A window may run past midnight and into the next week. */
export interface Schedule {
  /** Seven bits; Monday is the top one. */
  days: number;
  startMinute: number;
  durationMinutes: number;
}

/** A place is inside if it is in the box or in one of the zones. */
export interface Region {
  /** Degrees. The box may cross the date line. */
  box?: { south: number; west: number; height: number; width: number };
  cirafZones: number[];
}

export interface Position {
  latitude: number;
  longitude: number;
}

export type Relation =
  /** The same multiplex, sample for sample. */
  | 'synchronous'
  /** The same programme: the same multiplex out of step, another multiplex, or a hard link. */
  | 'same'
  /** Another programme that the broadcaster suggests: a soft link. */
  | 'related';

export interface Alternative {
  /** The service here that this is an alternative for. */
  service: string;
  bearer: BearerId;
  /** The id to expect there. Absent for a station that sends none, or is not known to. */
  id?: string;
  /** Empty when only the id is known: the station list or a scan must find it. */
  frequenciesHz: number[];
  relation: Relation;
  /** False while a linkage actuator has the link switched off. */
  active: boolean;
  /** Valid during any of these; always, if there is none. */
  schedules: Schedule[];
  /** Valid in any of these; everywhere, if there is none. */
  regions: Region[];
}

export type AnnouncementKind = 'alarm' | 'alarm-test' | 'traffic' | 'news' | 'weather' | 'other';

export interface AnnouncementSource {
  /** The services here whose listeners it is meant for. */
  services: string[];
  supported: AnnouncementKind[];
  /** Those on the air now. */
  active: AnnouncementKind[];
  /** Where it is heard: a service on this channel, or somewhere else. */
  target: { here: string } | { elsewhere: Omit<Alternative, 'service' | 'relation' | 'active'>[] };
}
