import { chooseService, type BearerId, type Service } from '../../bearers/bearer.js';
import type { Channel } from '../receiver.js';
import type { Station } from '../state.js';

export const MAX_STATIONS = 500;
const MAX_FREQUENCIES = 16;
/** A station moves in the list to a frequency that is this much better. */
const BETTER_DB = 3;

export interface Listing {
  station: Station;
  /** Every frequency that it has been heard on, the latest first. */
  heardOnHz: number[];
}

export const stationKey = (bearer: BearerId, id: string): string => `${bearer}:${id}`;

export const isPlayable = ({ kind, unplayable }: Service): boolean => kind === 'audio' && !unplayable;

const byName = (a: Station, b: Station): number => {
  const [first, second] = [a.label.toUpperCase(), b.label.toUpperCase()];
  return Number(!first) - Number(!second) || Number(first > second) - Number(first < second) || a.hz - b.hz;
};

/** The stations that have been heard, by name. One that is on several frequencies is listed once. */
export class StationList {
  /** The one heard longest ago is first. */
  private readonly listings = new Map<string, Listing>();
  private readonly lately = new Map<string, { marginDb: number; atMs: number }>();
  private sorted?: Station[];

  constructor(stored: readonly Listing[]) {
    for (const listing of stored) this.listings.set(listing.station.key, listing);
  }

  get stations(): Station[] {
    return (this.sorted ??= this.all.map(({ station }) => station).sort(byName));
  }

  get all(): Listing[] {
    return [...this.listings.values()];
  }

  heardOnHz(key: string): number[] {
    return this.listings.get(key)?.heardOnHz ?? [];
  }

  /** By key, service id or label. A station on a button counts even if the last scan missed it. */
  find(name: string, presets: readonly (Station | null)[]): Station | undefined {
    const stations = [...this.stations, ...presets.filter((station) => station !== null)];
    const named = stations.filter(({ anonymous }) => !anonymous);
    const chosen = chooseService(named, name);
    return stations.find(({ key }) => key.toUpperCase() === name.toUpperCase()) ?? named.find((one) => one === chosen);
  }

  /** A service as the list would have it. */
  stationOf(service: Service, { bearer, hz }: Channel): Station {
    const plain = stationKey(bearer, service.id);
    const local = `${plain}@${hz}`;
    const namesake = this.listings.get(plain);
    // Test transmitters often share an id. Their labels tell them apart.
    const clashes =
      namesake && !namesake.heardOnHz.includes(hz) && service.label && namesake.station.label !== service.label;
    const key = service.anonymous || clashes || this.listings.has(local) ? local : plain;
    const known = this.listings.get(key)?.station;
    return { ...known, ...service, label: service.label || (known?.label ?? ''), key, bearer, hz };
  }

  note(service: Service, channel: Channel, marginDb: number, nowMs: number): void {
    const here = this.stations.filter(({ bearer, hz }) => bearer === channel.bearer && hz === channel.hz);
    const named = here.find(({ anonymous }) => !anonymous);
    // A station whose data is too weak to read today is still the one that was there.
    if (service.anonymous && named) return void this.lately.set(named.key, { marginDb, atMs: nowMs });
    if (!service.anonymous) for (const { key, anonymous } of here) if (anonymous) this.remove(key);
    const station = this.stationOf(service, channel);
    const before = this.listings.get(station.key);
    const best = this.lately.get(station.key);
    const stays = before && best && before.station.hz !== channel.hz && marginDb < best.marginDb + BETTER_DB;
    if (stays) station.hz = before.station.hz;
    this.lately.set(station.key, { marginDb: stays ? best.marginDb : marginDb, atMs: nowMs });
    const heardOnHz = [...new Set([channel.hz, ...(before?.heardOnHz ?? [])])].slice(0, MAX_FREQUENCIES);
    this.listings.delete(station.key);
    this.listings.set(station.key, { station, heardOnHz });
    if (JSON.stringify(station) !== JSON.stringify(before?.station)) this.sorted = undefined;
    if (this.listings.size > MAX_STATIONS) this.remove(this.all[0].station.key);
  }

  /** The stations that have been heard since `sinceMs`. */
  heardSince(sinceMs: number): Station[] {
    return this.stations.filter(({ key }) => (this.lately.get(key)?.atMs ?? -Infinity) >= sinceMs);
  }

  /** Drops the stations that a search of their channel has not heard since `sinceMs`. */
  prune(sinceMs: number, searched: (station: Station) => boolean): void {
    const heard = new Set(this.heardSince(sinceMs));
    for (const station of this.stations) if (!heard.has(station) && searched(station)) this.remove(station.key);
  }

  /** Makes the next sighting of each station decide its frequency. */
  forgetLevels(): void {
    for (const entry of this.lately.values()) entry.marginDb = -Infinity;
  }

  private remove(key: string): void {
    this.listings.delete(key);
    this.lately.delete(key);
    this.sorted = undefined;
  }
}
