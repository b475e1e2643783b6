/**
 * What a radio and its launcher tell each other, over Node's channel to a child process. A launcher outlives many
 * releases, so fields may be added here, and none may change.
 */
import { every, type Cancel, type Clock } from '../../../hal/clock.js';
import type { Radio } from '../../radio/radio.js';
import type { UpdateStatus } from '../../radio/state.js';

const BEAT_MS = 1000;

export type FromRadio =
  /** `working`: since the last beat, samples were demodulated and sound was played, if only silence. */
  | { v: 1; type: 'beat'; working: boolean; standby: boolean }
  /** The listener agrees to a restart. */
  | { v: 1; type: 'install' };

export interface ToRadio {
  v: 1;
  update?: UpdateStatus;
}

/** The radio's side. `stop` is called if the launcher dies, so that no radio is left behind holding the tuner. */
export function reportToLauncher(
  radio: Radio,
  receivers: readonly { progress: number }[],
  clock: Clock,
  stop: () => void,
): Cancel {
  const tell = (message: FromRadio): void => void process.send?.(message, () => undefined);
  const show = ({ update }: ToRadio): void => radio.showUpdate(update);
  let [progressBefore, hasPlayed] = [0, false];
  const beat = (): void => {
    if (!process.connected) return stop();
    const progress = receivers.reduce((sum, receiver) => sum + receiver.progress, 0);
    const standby = radio.state.power === 'standby';
    tell({ v: 1, type: 'beat', working: hasPlayed && progress > progressBefore, standby });
    [progressBefore, hasPlayed] = [progress, false];
  };
  process.on('message', show);
  const stops = [
    () => process.off('message', show),
    radio.subscribe((event) => (hasPlayed ||= event.type === 'audio')),
    radio.onInstall(() => tell({ v: 1, type: 'install' })),
    every(clock, BEAT_MS, beat),
  ];
  return () => stops.forEach((cancel) => cancel());
}
