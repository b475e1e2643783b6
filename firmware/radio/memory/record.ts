/** What the radio takes into its memory without being asked. */
import type { Activity } from '../conductor.js';
import type { Parts } from '../parts.js';
import type { ReceiverEvent } from '../receiver.js';
import type { Signal } from '../tuning/signal.js';
import type { Memory } from './memory.js';

/** Whatever any receiver hears, for whatever reason, goes into the station list and the knowledge. */
export function record(signal: Signal, event: ReceiverEvent, { memory, clock }: Parts): void {
  const { channel, services, complete, system, marginDb } = signal;
  if (event.type === 'alternatives') memory.knowledge.learn(channel, event.list, event.version, event.entries);
  else if ((event.type === 'services' || event.type === 'sync') && signal.sync !== 'searching') {
    const worthListing = services.filter(({ test, label }) => !test && (label || complete || system.analogue));
    for (const service of worthListing) memory.list.note(service, channel, marginDb, clock.nowMs());
  } else return;
  memory.change('learnt');
}

/** Keeps what the next power-up needs, and the buttons' labels and frequencies, up to date. */
export function rememberStation(activity: Activity, memory: Memory): void {
  const { last, presets, power } = memory.preferences;
  if (activity.is === 'booting' || (activity.is === 'listening' && activity.woken)) return;
  const isOn = activity.is !== 'standby';
  if (isOn !== (power === 'on')) memory.change('casual', { power: isOn ? 'on' : 'standby' });
  if (activity.is !== 'listening') return;
  const { station } = activity.listening.follower;
  if (station.key === last?.key && station.hz === last.hz && station.label === last.label) return;
  const isNew = station.key !== last?.key || station.hz !== last.hz;
  // A station that was stored before it had sent its id is known by its channel.
  const refreshed = presets.map((preset) =>
    preset?.key === station.key || (preset?.anonymous && preset.bearer === station.bearer && preset.hz === station.hz)
      ? station
      : preset,
  );
  memory.change(isNew ? 'casual' : 'learnt', { last: station, presets: refreshed });
}
