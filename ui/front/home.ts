/** The screens that the radio's state puts up by itself: now playing, a scan, and standby. */
import { MAX_VOLUME, type RadioState } from '../../firmware/radio/state.js';
import { formatFrequency } from '../../hal/frequency.js';
import type { GaugeView, PlayingView } from '../view.js';
import * as words from '../wording.js';
import { mainMenu } from './menus.js';
import { clamp, type Controls, type Screen } from './screen.js';

const VOLUME_PER_DETENT = 2;

export function changeVolume(controls: Controls, detents: number): void {
  const { volume, muted } = controls.radio.state;
  const level = clamp(volume + VOLUME_PER_DETENT * detents, 0, MAX_VOLUME);
  if (muted && detents > 0) controls.send({ type: 'mute', on: false });
  if (controls.send({ type: 'volume', level })) {
    controls.flash({ kind: 'gauge', title: 'Volume', value: String(level), share: level / MAX_VOLUME });
  }
}

function flagsOf({ station, presets, muted, notices }: RadioState): string[] {
  const slot = 1 + presets.findIndex((preset) => preset && preset.key === station?.key);
  return [muted ? 'MUTE' : '', notices.length > 0 ? '!' : '', slot > 0 ? `P${slot}` : ''].filter(Boolean);
}

function playingView(state: RadioState): PlayingView {
  const { station, reception, announcement, following, update } = state;
  const source = reception ?? station;
  return {
    kind: 'playing',
    label: words.headline(state),
    text: words.subline(state),
    direction: state.text?.text ? state.text.direction : undefined,
    bars: reception?.bars ?? 0,
    source: source ? words.sourceName(source) : '',
    codec: words.codecText(state),
    clock: words.clockText(state),
    flags: flagsOf(state),
    activity: words.followingText(state) || (update ? words.updateText(update) : ''),
    reserve: following?.standby ? `Ready: ${words.sourceName(following.standby)}` : '',
    banner: announcement && { text: words.ANNOUNCEMENT_NAMES[announcement.kind], urgent: words.isAlarm(state) },
    slideSerial: state.slide?.serial,
  };
}

export function playingScreen(controls: Controls): Screen {
  return {
    view: () => playingView(controls.radio.state),
    turn: (detents) => changeVolume(controls, detents),
    push: () => controls.open(mainMenu(controls)),
  };
}

export function scanScreen(controls: Controls, scan: NonNullable<RadioState['scan']>): Screen {
  const view: GaugeView = {
    kind: 'gauge',
    title: scan.kind === 'scan' ? `Scan: ${scan.found} found` : 'Seeking',
    value: formatFrequency(scan.hz),
    hint: 'Push to stop',
    share: scan.progress,
  };
  return {
    view: () => view,
    turn: (detents) => changeVolume(controls, detents),
    push: () => controls.send({ type: 'cancel' }),
  };
}

export function standbyScreen(controls: Controls): Screen {
  const { state } = controls.radio;
  const activity = state.update ? words.updateText(state.update) : '';
  return {
    view: () => ({ kind: 'standby', clock: words.clockText(state), activity }),
    turn: () => undefined,
    push: () => controls.send({ type: 'power', on: true }),
  };
}
