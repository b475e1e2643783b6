/** What a client may ask of a radio, and what it may be told. The same on ZeroMQ and on the serial link. */
import type { Command } from '../radio/commands.js';
import type {
  FileObject,
  JournalinePage,
  RadioState,
  Reception,
  Source,
  Station,
  SwitchReason,
  TextMessage,
} from '../radio/state.js';

export const TOPICS = ['state', 'stations', 'text', 'quality', 'slide', 'object', 'switch', 'audio'] as const;
export type Topic = (typeof TOPICS)[number];

export const WHEEL_KEYS = ['volume-up', 'volume-down', 'mute', 'next', 'previous', 'power', 'cancel'] as const;
export type WheelKey = (typeof WHEEL_KEYS)[number];

/** The radio's commands, and the two whose meaning depends on what the radio is doing. */
export type RemoteCommand =
  Command | { type: 'key'; key: WheelKey; held?: boolean } | { type: 'ignition'; on: boolean };

export type Query =
  | { type: 'status' | 'ping' }
  | { type: 'stations'; from?: number; count?: number }
  | { type: 'page'; page: number }
  | { type: 'subscribe'; topics: readonly Topic[] };

/** The state without the station list, which can be long. */
export type Status = Omit<RadioState, 'stations'>;

/** A field that is absent has gone. `seq` counts a subscription's events, and skips where some were dropped. */
export type RemoteEvent = { seq: number } & (
  | { event: 'state'; state: Status }
  | { event: 'stations'; stations: Station[] }
  | { event: 'text'; text?: TextMessage }
  | { event: 'quality'; reception?: Reception }
  | { event: 'slide'; name?: string; mime?: string; body?: Uint8Array }
  | { event: 'object'; service: string; object: JournalinePage | Omit<FileObject, 'body'>; body?: Uint8Array }
  | { event: 'switch'; reason: SwitchReason; from: Source; to: Source }
  /** `body` is stereo, as little-endian 16-bit samples. */
  | { event: 'audio'; rateHz: number; body: Uint8Array }
);

export function statusOf(state: RadioState): Status {
  const status: Status & Partial<RadioState> = { ...state };
  delete status.stations;
  return status;
}
