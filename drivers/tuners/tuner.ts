import type { SampleRing } from '../../hal/ring.js';

export interface Band {
  fromHz: number;
  toHz: number;
}

/** What was really set. */
export interface Tuning {
  rateHz: number;
  /** Where the wanted frequency lies, from the centre of the samples. */
  offsetHz: number;
}

/**
 * A front end that delivers I/Q. It logs and recovers from its own faults; while it is down, no samples flow.
 * The driver marks each move in the ring, at the first sample that may come from the new frequency.
 */
export interface Tuner {
  readonly name: string;
  readonly bands: readonly Band[];
  /** The widest channel that it can deliver. */
  readonly maxBandwidthHz: number;
  /** From a call to `hop` until the samples are good. */
  readonly settleMs: number;
  readonly ring: SampleRing;
  /** The rate that `tune` will give for a channel of this width. */
  rateFor(bandwidthHz: number): number;
  open(): Promise<void>;
  /** Marks `tuned`. */
  tune(hz: number, bandwidthHz: number): Promise<Tuning>;
  /** A quick move that loses no sample and keeps the rate. Absent where a tuner cannot tell when it has moved. */
  hop?(hz: number, mark: 'probe' | 'back' | 'handover'): Promise<void>;
  close(): Promise<void>;
}
