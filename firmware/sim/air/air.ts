import { seedFrom } from '../timeline.js';
import type { AirDescription, Waypoint } from './description.js';
import { Station } from './station.js';
import { openTransmitter } from './systems.js';

/** The world around a virtual board. Times are seconds from the start of the simulation. */
export interface Air {
  readonly startUtcMs: number;
  /** How long the scenario lasts, if it ends. */
  readonly seconds?: number;
  readonly seed: number;
  readonly clocks: AirDescription['clocks'];
  readonly route: readonly Waypoint[];
  /** In the order of the description. */
  readonly stations: readonly Station[];
}

/** `folder` is where the files that the description names are. */
export async function openAir(description: AirDescription, folder: string): Promise<Air> {
  const { seconds, seed, clocks, route } = description;
  const startUtcMs = description.start.getTime();
  const stations: Station[] = [];
  for (const [index, station] of description.station.entries()) {
    const transmitter = await openTransmitter(station, { startUtcMs, folder });
    stations.push(new Station(station, transmitter, startUtcMs, seedFrom(seed, index)));
  }
  return { startUtcMs, seconds, seed, clocks, route, stations };
}
