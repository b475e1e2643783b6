/** When an announcement that the radio has left its programme for is at an end (ES 201 980 annex F.2). */
import type { AnnouncementKind } from '../../bearers/alternatives.js';
import { isAlarm } from './calls.js';

/** An announcement whose signal is gone for this long is given up. */
export const LOSS_MS = 4000;
/** With one tuner only the target can tell the end. If it never says anything, the radio goes back to look. */
const UNSIGNALLED_MS = { alarm: 60_000, other: 15_000 };
/** A flag that is stuck must not keep the listener from the programme for good. Alarms have no limit. */
const LONGEST_MS = 600_000;

export interface Progress {
  kind: AnnouncementKind;
  forMs: number;
  silentForMs: number;
  /** What the programme's signal says, while a tuner is still on it. */
  programme: 'on' | 'off' | 'unknown';
  /** What the announcement's own signal says. */
  target: 'on' | 'off' | 'unknown';
  /** An alarm has begun meanwhile. */
  outranked: boolean;
}

/** `paused` sends the radio back to the programme, from where it may be called again. */
export function endingOf(progress: Progress): 'over' | 'paused' | undefined {
  const { kind, forMs, silentForMs, programme, target, outranked } = progress;
  const flag = programme === 'unknown' ? target : programme;
  if (flag === 'off') return 'over';
  const unsignalled = flag === 'unknown' && forMs > UNSIGNALLED_MS[isAlarm(kind) ? 'alarm' : 'other'];
  if (unsignalled || silentForMs > LOSS_MS) return isAlarm(kind) ? 'paused' : 'over';
  if (outranked) return 'paused';
  return !isAlarm(kind) && forMs > LONGEST_MS ? 'over' : undefined;
}
