/** What decoding an input gives, whether to the command or to a program. */
import type { RawFormat } from '../../../drivers/recordings/raw.js';
import type { BearerId, BearerSettings } from '../../bearers/bearer.js';
import type { ReceiverEvent } from '../../radio/receiver.js';

export interface DecodeOptions extends Pick<BearerSettings, 'monitor' | 'deemphasisUs'> {
  /** An id or a label. By default, the first audio service. */
  service?: string;
  /** By default it is detected. */
  bearer?: BearerId;
  /** For raw I/Q. */
  format?: RawFormat;
  rateHz?: number;
  /** What a recording's two channels hold: I and Q, or a real signal on one of them. By default it is detected. */
  channel?: 'iq' | 'left' | 'right';
  /** Stops after this much of the input. */
  seconds?: number;
  /** Ends the decoding as if the input had ended. */
  signal?: AbortSignal;
}

export type DecodeEvent =
  | ReceiverEvent
  /** Comes first. */
  | { type: 'input'; description: string }
  | { type: 'detected'; bearer: BearerId }
  /** `fraction` is unknown for a stream. */
  | { type: 'progress'; fraction?: number };

/** `t` is the seconds of input consumed. */
export type TimedEvent = DecodeEvent & { t: number };
