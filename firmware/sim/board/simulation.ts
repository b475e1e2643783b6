/** What commands and tests can do with a virtual board, besides using it as `Hardware`. */
import type { DisplayImage } from '../../../drivers/displays/display.js';
import type { Key } from '../../../drivers/inputs/input.js';
import type { Cancel } from '../../../hal/clock.js';
import type { Air } from '../air/air.js';
import type { Fault } from './faults.js';

export type { Fault };

export interface RunOptions {
  /** Signal time to run for. Without it, the run lasts until `stop` or the end of the air. */
  seconds?: number;
  /** Lifts real-time pacing. */
  fast?: boolean;
  /** How often samples are delivered. Longer steps wake worker threads less, but blur the timing of a retune. */
  stepMs?: number;
  /** Awaited after each step's samples are delivered. Time stands still until the demodulators have caught up. */
  drain?: () => Promise<void>;
}

/** The glass of a display, as its chip's memory and registers make it. */
export interface Glass {
  image(): DisplayImage;
  /** Tells of each write that may have changed the image. */
  watch(listener: () => void): Cancel;
}

/** A hand on the front panel. It makes GPIO edges, with contact bounce. */
export interface Hand {
  /** A key that the board lacks does nothing. */
  set(key: Key, down: boolean): void;
  /** Clockwise is positive. The edges follow over the next few milliseconds. */
  turn(detents: number): void;
}

export interface Simulation {
  readonly air: Air;
  /** Drivers wait on the board's clock, so their `open`, `tune` and `show` finish only while this runs. */
  run(options: RunOptions): Promise<void>;
  /** Ends the run after the present step. */
  stop(): void;
  /** In the order of the board's displays. */
  readonly glasses: readonly Glass[];
  readonly hand: Hand;
  /** What reaches the loudspeaker: stereo at the output rate, valid only during the call. */
  listen(listener: (period: Int16Array) => void): Cancel;
  inject(fault: Fault, seconds: number): void;
  /** When the watchdog was last fed, by the board's clock. */
  readonly fedAtMs: number | undefined;
}
