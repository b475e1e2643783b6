/** The watch that a radio in standby keeps for alarms (ES 201 980 annex N). */
import type { Job } from '../job.js';
import { isPlayable } from '../memory/station-list.js';
import type { Parts } from '../parts.js';
import type { Station } from '../state.js';
import type { Announcer } from './announcer.js';
import { isOnAir } from './calls.js';

const POLL_EVERY_MS = 15_000;
/** Long enough for the alarm flag of any system to have come twice. */
const LISTEN_MS = 1500;

/** The last station first, then the buttons, then the list: one station for each channel that can raise an alarm. */
function sentinels({ memory, plan, rack }: Parts): Station[] {
  const { last, presets } = memory.preferences;
  const stations = [last, ...presets, ...memory.list.stations.filter(isPlayable)]
    .filter((station) => station !== null)
    .filter((station) => plan.systems[station.bearer].alarms && !station.anonymous && rack.find(station));
  return stations.filter(({ hz }, index) => stations.findIndex((other) => other.hz === hz) === index);
}

/** Wakes a tuner now and then, with no service selected. Returns the station on which an alarm has begun. */
export async function keepVigil(job: Job, announcer: Announcer, parts: Parts): Promise<Station> {
  const { rack } = parts;
  // While the first is off the air, every other poll goes to the next that can be heard.
  let deputy = 1;
  for (let useDeputy = false; ;) {
    await job.sleep(POLL_EVERY_MS);
    const stations = sentinels(parts);
    const station: Station | undefined = stations.at(useDeputy ? deputy % stations.length : 0);
    const receiver = station && rack.find(station);
    if (!station || !receiver) continue;
    const signal = rack.tune(receiver, station, null);
    const locked = (await signal.appears(job)) && (await job.until(() => signal.sync === 'locked', LISTEN_MS));
    if (locked) await job.until(() => isOnAir(signal, 'alarm'), LISTEN_MS);
    rack.release(receiver);
    if (announcer.isNewAlarm(signal)) return station;
    if (locked && !isOnAir(signal, 'alarm')) announcer.allClear();
    if (useDeputy && !locked) deputy++;
    useDeputy = !useDeputy && !locked;
  }
}
