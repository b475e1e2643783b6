/** What the radio drives: a tuner with everything behind it, up to sound. */
import type { BearerEvent, BearerId, BearerSettings } from '../bearers/bearer.js';

export interface Channel {
  bearer: BearerId;
  hz: number;
}

/** A bearer's events once its audio is decoded. Their arrays belong to the listener. */
export type ReceiverEvent =
  | Exclude<BearerEvent, { type: 'audio' | 'pcm' }>
  /** Stereo at the output rate. `good` is false for a concealed frame; `analogue` sound has no frames to count. */
  | { type: 'sound'; samples: Int16Array; state: 'good' | 'concealed' | 'analogue'; host?: boolean }
  /** Something that the listener should be told, such as a missing codec library. */
  | { type: 'notice'; message: string };

/** `seconds` is the input consumed since the last `tune`. */
export type ReceiverListener = (event: ReceiverEvent, seconds: number) => void;

export interface Receiver {
  readonly name: string;
  canReceive(channel: Channel): boolean;
  open(listener: ReceiverListener): Promise<void>;
  /** No event of the channel before is delivered after this call. */
  tune(channel: Channel, settings: BearerSettings): Promise<void>;
  configure(settings: BearerSettings): void;
  /** A quick look at the energy on a channel, in dB above the noise beside it. Ends what was being received. */
  measure(channel: Channel): Promise<number>;
  /**
   * The same look, for all of `othersHz` that the tuner takes in along with `channel`: the result holds their energies
   * and that of `channel`, by frequency. Images may make a neighbour look busy, but a busy one never looks empty.
   */
  measureAround?(channel: Channel, othersHz: readonly number[]): Promise<Map<number, number>>;
  /** Present where the tuner can move within a `pause`. `move` does not restart the bearer or its time. */
  readonly hop?: { settleMs: number; move(hz: number, mark: 'probe' | 'back' | 'handover'): Promise<void> };
  /** Takes the `soft` values of another receiver on the same multiplex. */
  combine?(block: Uint8Array): void;
  /** Stops receiving until the next `tune`. */
  idle(): void;
  /** Grows for as long as input really flows through the receiver. */
  readonly progress: number;
  close(): Promise<void>;
}
