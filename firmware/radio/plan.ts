/** All that the radio knows about broadcast systems and their bands. It is data, and is handed in. */
import type { BearerId } from '../bearers/bearer.js';

export interface System {
  /** Among other systems than the one that the listener chose, the lowest is preferred. */
  rank: number;
  /** Analogue sound starts at once, fades gradually, and comes whatever service is asked for. */
  analogue: boolean;
  /** The input that it takes to notice a signal. */
  detectMs: number;
  /** From then until its services are known, at the latest. */
  listMs: number;
  /** From then until its identity is known and its sound has begun, at the latest. */
  startMs: number;
  /** The longest wait between two bursts of sound. */
  burstMs: number;
  /** About what `Receiver.measure` shows for a signal with no margin. */
  needsDb: number;
  /** The margin below which its sound is not worth hearing. */
  lostDb: number;
  /** It can raise an alarm, and so is worth polling in standby. */
  alarms: boolean;
  /** Another service of the same multiplex plays without a pause. */
  quickServiceChange: boolean;
}

export interface Band {
  /** What can be tuned directly. */
  fromHz: number;
  toHz: number;
  /** What a scan visits, in rising order. */
  channelsHz: readonly number[];
  /** Two stations cannot be heard closer together than this. */
  spacingHz: number;
  /** In the order to try them. */
  bearers: readonly BearerId[];
}

export interface BandPlan {
  systems: Record<BearerId, System>;
  bands: readonly Band[];
  deemphasisUs: 50 | 75;
}

export const bandAt = (plan: BandPlan, hz: number): Band | undefined =>
  plan.bands.find(({ fromHz, toHz }) => hz >= fromHz && hz <= toHz);
