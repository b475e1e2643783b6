/** What a screen wants shown, whatever the display. It is plain data, so that an unchanged view is not drawn again. */
import type { Direction } from './text/typeset.js';

export interface PlayingView {
  kind: 'playing';
  label: string;
  text: string;
  direction?: Direction;
  /** 0 to 5. */
  bars: number;
  /** Such as `DRM 6175 kHz`. */
  source: string;
  codec: string;
  clock: string;
  /** Short marks, such as `P1` and `MUTE`. */
  flags: string[];
  /** What the radio is doing by itself: following, or fetching an update. */
  activity: string;
  /** The source that a second tuner holds ready, for displays with a line to spare. */
  reserve: string;
  /** Names an announcement or an alarm. */
  banner?: { text: string; urgent: boolean };
  slideSerial?: number;
}

export interface Row {
  label: string;
  value?: string;
}

export interface ListView {
  kind: 'list';
  title: string;
  rows: Row[];
  cursor: number;
}

/** Running text. Small print is for figures and messages of our own. */
export interface PageView {
  kind: 'page';
  title: string;
  paragraphs: Row[];
  /** How far the listener has scrolled. Without it, a page that does not fit scrolls by itself. */
  line?: number;
  smallPrint?: boolean;
}

/** One large value, with a bar if `share` is given. */
export interface GaugeView {
  kind: 'gauge';
  title: string;
  value: string;
  hint?: string;
  share?: number;
}

interface SlideView {
  kind: 'slide';
  name: string;
  slideSerial: number;
}

export interface StandbyView {
  kind: 'standby';
  clock: string;
  activity: string;
}

export type View = PlayingView | ListView | PageView | GaugeView | SlideView | StandbyView;

export function message(title: string, text: string): PageView {
  return { kind: 'page', title, paragraphs: [{ label: text }], smallPrint: true };
}

/** For a display with one line for both: what the radio is doing comes before the text, except in an announcement. */
export function briefText({ banner, activity, text }: PlayingView): string {
  return banner || !activity ? text : [activity, text].filter(Boolean).join(' - ');
}
