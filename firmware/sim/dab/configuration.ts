/** Lays the services out in the CIF, once for every stretch of time between reconfigurations (EN 300 401 §6). */
import { EEP_SETS, eepProtection, type EepSet, type Protection } from '../../bearers/dab/coding/protection.js';
import { CIF_SECONDS } from '../../bearers/dab/ofdm/modes.js';

/** §6.5. */
export const MIN_CONFIGURATION_CIFS = 250;
/** Changes fall where both a transmission frame and an audio super frame begin. */
const CHANGE_STEP_CIFS = 20;
export const PACKET_KBPS = 16;

/** As much of a service as decides its place. */
interface Sized {
  programme?: unknown;
  journaline?: unknown;
  kbps: number;
  protection: string;
  changes: { atSeconds: number; kbps?: number; protection?: string }[];
  fromSeconds?: number;
  toSeconds?: number;
}

export interface Placed {
  /** The same in every configuration. */
  id: number;
  /** The index of its service. */
  service: number;
  content: 'audio' | 'packets';
  start: number;
  set: EepSet;
  level: number;
  protection: Protection;
}

export interface Configuration {
  fromCif: number;
  subchannels: Placed[];
  /** Capacity units in use. */
  units: number;
}

export const changeCif = (seconds: number): number =>
  CHANGE_STEP_CIFS * Math.round(seconds / CIF_SECONDS / CHANGE_STEP_CIFS);

/** A service's bit rate and protection, after the changes up to a CIF. */
export function codingAt({ kbps, protection, changes }: Sized, cif: number): { kbps: number; protection: string } {
  const past = changes.filter(({ atSeconds }) => changeCif(atSeconds) <= cif).sort((a, b) => a.atSeconds - b.atSeconds);
  return {
    kbps: past.findLast((change) => change.kbps)?.kbps ?? kbps,
    protection: past.findLast((change) => change.protection)?.protection ?? protection,
  };
}

function layOut(services: Sized[], fromCif: number): Configuration {
  const configuration: Configuration = { fromCif, subchannels: [], units: 0 };
  const cif = Math.max(0, fromCif);
  const place = (service: number, content: Placed['content'], kbps: number, name: string): void => {
    const [level, set] = [Number(name[0]), name[2] as EepSet];
    const protection = eepProtection(set, level, (kbps / EEP_SETS[set].stepKbps) * EEP_SETS[set].stepUnits[level - 1]);
    if (!protection) throw new RangeError(`protection ${name} has no bit rate of ${kbps} kbit/s`);
    const id = 2 * service + (content === 'audio' ? 1 : 2);
    configuration.subchannels.push({ id, service, content, start: configuration.units, set, level, protection });
    configuration.units += protection.size;
  };
  for (const [index, service] of services.entries()) {
    if (changeCif(service.fromSeconds ?? 0) > cif || changeCif(service.toSeconds ?? Infinity) <= cif) continue;
    const { kbps, protection } = codingAt(service, cif);
    if (service.programme) place(index, 'audio', kbps, protection);
    if (service.journaline) place(index, 'packets', PACKET_KBPS, '3-A');
  }
  return configuration;
}

/** In order of time. The first has always been there. */
export function configurations(services: Sized[]): Configuration[] {
  const times = services.flatMap(({ fromSeconds, toSeconds, changes }) => [
    fromSeconds ?? 0,
    toSeconds ?? 0,
    ...changes.map(({ atSeconds }) => atSeconds),
  ]);
  const cifs = [...new Set(times.map(changeCif))].filter((cif) => cif > 0).sort((a, b) => a - b);
  return [-Infinity, ...cifs].map((fromCif) => layOut(services, fromCif));
}

export function configurationAt(all: Configuration[], cif: number): Configuration {
  return all.findLast(({ fromCif }) => fromCif <= cif) ?? all[0];
}
