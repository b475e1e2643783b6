/** What each command does. */
import { Refusal, type Command } from './commands.js';
import type { Conductor } from './conductor.js';
import type { Loudness } from './loudness.js';
import { isPlayable } from './memory/station-list.js';
import type { Parts } from './parts.js';
import type { Station } from './state.js';

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export class Controls {
  constructor(
    private readonly conductor: Conductor,
    private readonly loudness: Loudness,
    private readonly parts: Parts,
  ) {}

  carryOut(command: Exclude<Command, { type: 'install' }>): void {
    const { conductor, loudness } = this;
    const { memory, whereabouts } = this.parts;
    const { settings } = memory.preferences;
    switch (command.type) {
      case 'power':
        return conductor.setPower(command.on);
      case 'tune':
        return conductor.tune(command.hz, command.bearer);
      case 'select':
        return conductor.listen(this.named(command.id));
      case 'step':
        return conductor.listen(this.neighbour(command.direction));
      case 'seek':
        return conductor.seek(command.direction);
      case 'scan':
        return conductor.scan(command.bearer);
      case 'cancel':
        return conductor.cancel();
      case 'preset':
        return conductor.listen(this.onButton(command.slot));
      case 'store':
        return this.store(command.slot);
      case 'volume':
        return loudness.set({ volume: command.level, muted: false });
      case 'mute':
        return loudness.set({ muted: command.on });
      case 'set':
        return memory.change('deliberate', { settings: { ...settings, [command.setting]: command.on } });
      case 'duck':
        loudness.duckDb = command.db;
        return;
      case 'speed':
        loudness.speedKmh = command.kmh;
        return;
      case 'position':
        return whereabouts.moveTo(command);
    }
  }

  private named(name: string): Station {
    const { list, preferences } = this.parts.memory;
    return list.find(name, preferences.presets) ?? refuse('there is no such station: scan, or tune to it');
  }

  private neighbour(direction: 'up' | 'down'): Station {
    const { memory, rack } = this.parts;
    const key = (this.conductor.station ?? memory.preferences.last)?.key;
    const stations = memory.list.stations.filter((one) => one.key === key || (isPlayable(one) && rack.find(one)));
    const index = stations.findIndex((station) => station.key === key);
    const next = direction === 'up' ? (index + 1) % stations.length : Math.max(index, 0) - 1;
    return stations.at(next) ?? refuse('the station list is empty: scan first');
  }

  private onButton(slot: number): Station {
    const station = this.parts.memory.preferences.presets[slot - 1];
    return station ?? refuse(`button ${slot} is empty: hold it to store a station`);
  }

  /** What is known of the station's other frequencies is saved with it, and kept for as long as it is (annex G.2). */
  private store(slot: number): void {
    const { memory } = this.parts;
    const station = this.conductor.station ?? refuse('there is no station to store: choose one first');
    memory.change('deliberate', { presets: memory.preferences.presets.with(slot - 1, station) });
  }
}
