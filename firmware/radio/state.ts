/** The one state that the display, the browser, the serial link and ZeroMQ all see. It is plain JSON. */
import type { Cancel } from '../../hal/clock.js';
import type { AnnouncementKind } from '../bearers/alternatives.js';
import type { BearerId, Quality, Scope, Service, SyncState } from '../bearers/bearer.js';
import type { DataObject, FileObject, JournalinePage, TextMessage } from '../data/content.js';

export type { AnnouncementKind, BearerId, FileObject, JournalinePage, Quality, Scope, SyncState, TextMessage };

export const PRESET_COUNT = 8;
export const MAX_VOLUME = 100;

export interface Station extends Service {
  /** Unique in the list, and stable while the station keeps its identity. */
  key: string;
  bearer: BearerId;
  hz: number;
}

export interface Settings {
  /** Move to another frequency or system when that one is better. */
  following: boolean;
  /** As a last resort, play a related programme. */
  followRelated: boolean;
  traffic: boolean;
  news: boolean;
  weather: boolean;
  /** Treat the next test alarm as a real one. */
  testAlarms: boolean;
  /** Raise the volume with the vehicle's speed. */
  speedVolume: boolean;
}

export interface Reception {
  bearer: BearerId;
  hz: number;
  sync: SyncState;
  quality?: Quality;
  /** 0 to 5, for a signal meter. */
  bars: number;
  details: Record<string, string>;
  audioFrames: { good: number; bad: number };
}

export interface Source {
  bearer: BearerId;
  hz: number;
}

export interface Following {
  /** `home` while on the channel that the listener chose, `away` on an alternative, `searching` while neither plays. */
  phase: 'home' | 'away' | 'searching';
  /** What a second tuner holds ready. */
  standby?: Source & { marginDb?: number };
  alternatives: Source[];
}

export interface UpdateStatus {
  phase: 'downloading' | 'ready' | 'failed';
  version: string;
  /** 0 to 1. */
  progress: number;
}

/** A part that did not change keeps its identity from one state to the next. */
export interface RadioState {
  power: 'on' | 'standby';
  volume: number;
  muted: boolean;
  /** What the listener chose. */
  station?: Station;
  /** What the audio comes from now. */
  reception?: Reception;
  text?: TextMessage;
  /** Names the picture that `RadioControl.slide` holds; `serial` changes with it. */
  slide?: { name: string; mime: string; serial: number };
  /** Changes whenever a page arrives. Absent while the station has sent none. */
  journalineSerial?: number;
  stations: Station[];
  /** Button 1 is first. */
  presets: (Station | null)[];
  scan?: { kind: 'scan' | 'seek'; hz: number; progress: number; found: number };
  following?: Following;
  announcement?: { kind: AnnouncementKind; label: string };
  /** To the minute. */
  time?: { utcMs: number; localOffsetMinutes?: number };
  settings: Settings;
  /** Standing faults, in words for the listener. */
  notices: string[];
  update?: UpdateStatus;
}

export type SwitchReason = 'afs' | 'following' | 'announcement' | 'alarm' | 'return';

export type RadioEvent =
  | { type: 'state'; state: RadioState }
  | { type: 'switch'; reason: SwitchReason; from: Source; to: Source }
  /** A slide, file or page of the station that is heard, as it arrives. */
  | { type: 'object'; service: string; object: DataObject }
  /** What is being heard: stereo at the output rate, after the volume. Valid only during the call. */
  | { type: 'audio'; samples: Int16Array };

/** Everything that can be watched. */
export interface RadioView {
  readonly state: RadioState;
  subscribe(listener: (event: RadioEvent) => void): Cancel;
  /** Scopes cost CPU, so they are computed only while someone watches. */
  watchScope(listener: (scope: Scope) => void): Cancel;
  slide(): FileObject | undefined;
  journalinePage(id: number): JournalinePage | undefined;
}
