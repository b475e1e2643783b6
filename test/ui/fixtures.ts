/** A radio whose state the test sets, and displays that keep what they were sent. */
import { PNG } from 'pngjs';
import { Refusal } from '../../firmware/radio/commands.js';
import { VirtualClock } from '../../firmware/sim/board/virtual-clock.js';
import { openFrontPanel } from '../../ui/front/front-panel.js';
import { showsText } from '../support/display-text.js';

export const station = (label: string, kHz: number, more = {}) => ({
  key: `drm:${kHz}`,
  id: kHz.toString(16).toUpperCase().padStart(6, '0'),
  label,
  kind: 'audio',
  bearer: 'drm',
  hz: kHz * 1000,
  codec: 'xHE-AAC',
  ...more,
});

export const STATIONS = [
  station('Harbour FM', 6175),
  station('आकाशवाणी', 7550),
  station('صوت العرب', 9800),
  station('Радио Маяк', 11_620),
  station('北京电台', 13_825),
];

const PAGES = [
  {
    id: 0,
    kind: 'menu',
    title: 'Newsroom',
    items: ['Headlines', 'Tides', 'Sport'].map((label, i) => ({ label, target: i + 1 })),
  },
  {
    id: 1,
    kind: 'text',
    title: 'Bridge opens',
    text: 'The new bridge over the sound opened today, two years late.\nFerries end in May.',
    items: [],
  },
  { id: 2, kind: 'list', title: 'Tides', items: [{ label: 'High\t06:12' }, { label: 'Low\t12:25' }] },
];

export function png(width: number, height: number, colourAt: (x: number, y: number) => number[]) {
  const picture = new PNG({ width, height });
  for (let i = 0; i < width * height; i++)
    picture.data.set([...colourAt(i % width, Math.floor(i / width)), 255], 4 * i);
  return PNG.sync.write(picture);
}

export class ScriptedRadio {
  readonly commands = [];
  readonly listeners = new Set();
  readonly scopeWatchers = new Set();
  pages = PAGES;
  picture;
  refusal?: string;
  state = {
    power: 'on',
    volume: 40,
    muted: false,
    station: STATIONS[0],
    reception: {
      bearer: 'drm',
      hz: 6_175_000,
      sync: 'locked',
      quality: { snrDb: 23.42, marginDb: 8.1, dopplerHz: 0.4 },
      bars: 4,
      details: { mode: 'B', bandwidth: '10 kHz' },
      audioFrames: { good: 262, bad: 1 },
    },
    text: { text: 'Shipping news' },
    stations: STATIONS,
    presets: [STATIONS[0], STATIONS[3], null, null, null, null, null, null],
    time: { utcMs: Date.UTC(2026, 0, 1, 23, 45), localOffsetMinutes: 330 },
    settings: {
      following: true,
      followRelated: false,
      traffic: true,
      news: false,
      weather: false,
      testAlarms: false,
      speedVolume: false,
    },
    notices: [],
  };

  set(changes) {
    this.state = { ...this.state, ...changes };
    this.emit({ type: 'state', state: this.state });
  }

  emit(event) {
    this.listeners.forEach((listener) => listener(event));
  }

  setSlide(body: Uint8Array, mime = 'image/png') {
    this.picture = { type: 'slide', name: 'cover.png', mime, body };
    this.set({ slide: { name: 'cover.png', mime, serial: (this.state.slide?.serial ?? 0) + 1 } });
  }

  send(command) {
    if (this.refusal) throw new Refusal(this.refusal);
    this.commands.push(command);
    if (command.type === 'volume') this.set({ volume: command.level });
    if (command.type === 'mute') this.set({ muted: command.on });
    if (command.type === 'power') this.set({ power: command.on ? 'on' : 'standby' });
    if (command.type === 'set') this.set({ settings: { ...this.state.settings, [command.setting]: command.on } });
  }

  subscribe(listener) {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  watchScope(listener) {
    this.scopeWatchers.add(listener);
    return () => this.scopeWatchers.delete(listener);
  }

  slide() {
    return this.picture;
  }

  journalinePage(id: number) {
    return this.pages.find((page) => page.id === id);
  }
}

export function display(kind: 'monochrome' | 'colour' | 'character', across: number, down: number) {
  return {
    kind,
    name: `${kind} ${across}x${down}`,
    ...(kind === 'character' ? { columns: across, rows: down } : { width: across, height: down }),
    writes: 0,
    broken: false,
    powered: true,
    image: undefined,
    async show(content, glyphs) {
      if (this.broken) throw new Error('no answer');
      this.writes++;
      if (kind === 'character')
        return void (this.image = { kind: 'characters', lines: [...content], glyphs, lit: true });
      const rgba = new Uint8Array(4 * across * down);
      if (kind === 'colour') rgba.set(content);
      else content.forEach((lit, i) => lit && rgba.fill(255, 4 * i, 4 * i + 4));
      this.image = { kind: 'pixels', width: across, height: down, colour: kind === 'colour', rgba };
    },
    async setPower(on: boolean) {
      this.powered = on;
    },
  };
}

export function recordingLog() {
  const lines: string[] = [];
  const note = (_fields, message: string) => void lines.push(message);
  return { lines, debug: note, info: note, warn: note, error: note };
}

/** A front panel with hands on it. Each action lets the display catch up, and takes no signal time. */
export async function bench(displays = [display('monochrome', 128, 64)]) {
  const radio = new ScriptedRadio();
  const clock = new VirtualClock();
  const log = recordingLog();
  const front = await openFrontPanel({ radio, displays, clock, log });
  const act = async (action: () => void) => {
    action();
    await clock.advance(0);
  };
  await clock.advance(0);
  return {
    radio,
    clock,
    log,
    front,
    set: (changes) => act(() => radio.set(changes)),
    press: (key: string) => act(() => front.input({ type: 'press', key })),
    hold: (key: string) => act(() => front.input({ type: 'hold', key })),
    turn: (detents: number) => act(() => front.input({ type: 'turn', detents })),
    shows: (text: string) => showsText(displays[0].image, text),
  };
}
