/** What passes between a demodulator and its owner, across a thread or not. */
import type { BearerId, BearerSettings } from '../../bearers/bearer.js';
import type { ReceiverEvent } from '../../radio/receiver.js';

export type Job =
  /** Receives a tuner's channel, from the first `tuned` mark after mark number `afterMark`. */
  | { kind: 'receive'; bearer: BearerId; rateHz: number; afterMark: number; settings: BearerSettings }
  /** Reports the energy on a tuner's channel, likewise, and on those at these distances from it that are in view. */
  | { kind: 'measure'; widthHz: number; besideHz: number[]; rateHz: number; afterMark: number }
  /** Searches a recording from its first sample, for whichever of these bearers it holds. */
  | { kind: 'search'; bearers: BearerId[]; rateHz: number; settings: BearerSettings }
  | { kind: 'idle' };

export type Request =
  | { type: 'job'; number: number; job: Job }
  | { type: 'configure'; settings: BearerSettings }
  | { type: 'combine'; block: Uint8Array }
  /** The input has ended. */
  | { type: 'flush' };

export type Finding =
  | ReceiverEvent
  /** By the distance from the channel, which is 0 for its own. */
  | { type: 'measured'; aboveNoiseDb: Map<number, number> }
  /** A search has settled on a bearer. */
  | { type: 'detected'; bearer: BearerId }
  /** A bearer threw, and was started afresh. */
  | { type: 'fault'; message: string };

export interface Report {
  /** The number of the job that it belongs to. */
  job: number;
  seconds: number;
  finding: Finding;
}

/** A demodulator on the far side of a ring. */
export interface DemodulatorLink {
  send(request: Request): void;
  /** Resolves once all that is in the ring has been demodulated and reported. */
  drained(): Promise<void>;
  close(): Promise<void>;
}
