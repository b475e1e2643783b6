import type { Memory } from './memory/memory.js';
import { MAX_VOLUME } from './state.js';

const ALARM_VOLUME = 85;
/** Road noise grows by about 9 dB from town to motorway. */
const SPEED_BOOST = { fromKmh: 30, dbPerKmh: 0.09, mostDb: 9 };

/** Everything that decides how loud the radio is. */
export class Loudness {
  duckDb = 0;
  speedKmh = 0;
  /** Stands in for the listener's own setting during an alarm, and is not stored. */
  private override?: { volume: number; muted: boolean };

  constructor(private readonly memory: Memory) {}

  get setting(): { volume: number; muted: boolean } {
    const { volume, muted } = this.override ?? this.memory.preferences;
    return { volume, muted };
  }

  /** Linear. Half the volume is 12 dB down. */
  get gain(): number {
    const { volume, muted } = this.setting;
    const { fromKmh, dbPerKmh, mostDb } = SPEED_BOOST;
    const speedDb = Math.min(mostDb, dbPerKmh * Math.max(0, this.speedKmh - fromKmh));
    const boostDb = this.memory.preferences.settings.speedVolume ? speedDb : 0;
    const level = Math.min(1, (volume / MAX_VOLUME) ** 2 * 10 ** (boostDb / 20));
    return muted ? 0 : level * 10 ** (this.override ? 0 : -this.duckDb / 20);
  }

  set(change: { volume?: number; muted?: boolean }): void {
    if (this.override) Object.assign(this.override, change);
    else this.memory.change('casual', change);
  }

  setAlarm(on: boolean): void {
    if (!on) this.override = undefined;
    else this.override ??= { volume: Math.max(ALARM_VOLUME, this.memory.preferences.volume), muted: false };
  }
}
