/** When to leave one source for another. Pure: time and measurements come in as arguments. */
import type { Match } from '../output.js';
import type { Health } from '../tuning/feed.js';

/** Margins, in dB above what clean audio needs. */
export const MARGIN = {
  /** Below this, a better source is taken while there is still time. */
  weak: 5,
  /** Above this, a source can be left unguarded for a moment, or returned to. */
  safe: 8,
  /** How much better another source must be. */
  hysteresis: 3,
};
/** No switch follows another sooner, unless the sound fails. */
export const DWELL_MS = 12_000;
/** How long a better system must have been safe before the radio returns to it. */
const STEADY_MS = 4000;
/** The last moment at which a fade can still hide the end of the good sound. */
const LAST_MOMENT_MS = 70;

export interface Contender {
  health: Health;
  marginDb: number;
  /** The lower, the more the listener wants it. */
  grade: number;
  /** Its schedule or its link is at an end. */
  ending: boolean;
}

export interface Situation {
  current: Contender;
  standby: Contender & { safeForMs: number; match: Match };
  sinceSwitchMs: number;
  /** The good sound that the output has left. */
  cleanAheadMs: number;
}

/** Why to move to a standby whose identity is confirmed: it is `better` now, or the `preferred` one has recovered. */
export function judge(situation: Situation): 'better' | 'preferred' | undefined {
  const { current, standby, sinceSwitchMs, cleanAheadMs } = situation;
  const inStep = standby.match === 'ready';
  const lastMoment = cleanAheadMs < LAST_MOMENT_MS;
  const silent = current.health === 'lost' || current.health === 'starting';
  if (silent && standby.health === 'failing' && lastMoment && standby.marginDb > current.marginDb) return 'better';
  if (standby.health !== 'playing') return undefined;
  const muchBetter = standby.marginDb >= current.marginDb + MARGIN.hysteresis;
  if (current.health !== 'playing') {
    // A jump in the programme is worse than one concealed frame, but better than a run of them.
    const worthAJump = silent || standby.match === 'same' || (muchBetter && current.marginDb < 0);
    return inStep || (lastMoment && worthAJump) ? 'better' : undefined;
  }
  // Sound that is never going to match, such as a related programme's, is no reason to stay.
  const canSwitch = inStep || (standby.match === 'unknown' && standby.safeForMs >= DWELL_MS);
  if (sinceSwitchMs < DWELL_MS || standby.ending || !canSwitch) return undefined;
  if (standby.grade < current.grade && standby.safeForMs >= STEADY_MS) return 'preferred';
  const endsSoon = current.ending && standby.marginDb >= 0;
  return endsSoon || (current.marginDb < MARGIN.weak && muchBetter) ? 'better' : undefined;
}
