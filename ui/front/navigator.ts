/** Decides which screen is up, and what each key does. It draws nothing. */
import type { InputEvent, Key } from '../../drivers/inputs/input.js';
import { Refusal, type Command, type RadioControl } from '../../firmware/radio/commands.js';
import type { RadioState } from '../../firmware/radio/state.js';
import type { Cancel, Clock } from '../../hal/clock.js';
import { message, type View } from '../view.js';
import { isAlarm } from '../wording.js';
import { changeVolume, playingScreen, scanScreen, standbyScreen } from './home.js';
import { mainMenu, recallPreset, receptionPage, stationList, storePreset, updateScreen } from './menus.js';
import type { Controls, Screen } from './screen.js';

const FLASH_MS = 1500;
const READING_MS_PER_CHARACTER = 70;
const IDLE_MS = 30_000;
/** Journaline pages may link in circles. Beyond this depth, the way back forgets its oldest steps. */
const MAX_OPEN_SCREENS = 32;

/** The displays, as far as the navigator cares. */
interface Audience {
  changed(): void;
  lastLine(): number;
}

export class Navigator implements Controls {
  private screens: Screen[] = [];
  private flashed?: { view: View; cancel: Cancel };
  private cancelIdle?: Cancel;
  private known: RadioState;
  /** A scan that was asked for here ends in the station list, unless something else is chosen meanwhile. */
  private awaitsScan = false;

  constructor(
    readonly radio: RadioControl,
    private readonly clock: Clock,
    private readonly audience: Audience,
  ) {
    this.known = { ...radio.state, notices: [] };
  }

  view(): View {
    return this.flashed?.view ?? this.screen().view();
  }

  input(event: InputEvent): void {
    const onMessage = this.flashed?.view.kind === 'page';
    this.endFlash();
    // A push on a message only clears it, since the listener cannot see what else it would do.
    if (onMessage && event.type === 'press' && ['select', 'back'].includes(event.key)) return this.audience.changed();
    if (this.radio.state.power === 'standby') this.wake(event);
    else if (event.type === 'turn') this.screen().turn(event.detents);
    else if (event.type === 'hold') this.hold(event.key);
    else this.press(event.key);
    this.restartIdle();
    this.audience.changed();
  }

  /** Puts up what the listener should know of a new state. */
  follow(state: RadioState): void {
    const before = this.known;
    this.known = state;
    const scanEnded = before.scan?.kind === 'scan' && !state.scan;
    const notice = state.notices.find((text) => !before.notices.includes(text));
    if (state.power !== before.power || (isAlarm(state) && !isAlarm(before))) {
      this.endFlash();
      this.home();
    } else if (state.power === 'on' && !isAlarm(state) && this.screens.length === 0) {
      if (scanEnded && this.awaitsScan) this.open(stationList(this));
      else if (state.update?.phase === 'ready' && before.update?.phase !== 'ready') this.open(updateScreen(this));
      else if (notice) this.flash(message('Notice', gist(notice)));
    }
    if (scanEnded) this.awaitsScan = false;
    this.audience.changed();
  }

  close(): void {
    this.endFlash();
    this.cancelIdle?.();
  }

  lastLine(): number {
    return this.audience.lastLine();
  }

  send(command: Command): boolean {
    if (!['cancel', 'volume', 'mute'].includes(command.type)) this.awaitsScan = command.type === 'scan';
    try {
      this.radio.send(command);
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.flash(message('Not possible', error.message));
      return false;
    }
  }

  open(screen: Screen): void {
    this.screens = [...this.screens, screen].slice(-MAX_OPEN_SCREENS);
    this.restartIdle();
  }

  back(): void {
    const { scan, announcement } = this.radio.state;
    if (scan || (announcement && this.screens.length === 0)) this.send({ type: 'cancel' });
    else this.screens.pop();
  }

  home(): void {
    this.screens = [];
  }

  flash(view: View): void {
    this.endFlash();
    const characters = view.kind === 'page' ? view.paragraphs[0].label.length : 0;
    const cancel = this.clock.after(FLASH_MS + READING_MS_PER_CHARACTER * characters, () => {
      this.endFlash();
      this.audience.changed();
    });
    this.flashed = { view, cancel };
  }

  private screen(): Screen {
    const { state } = this.radio;
    if (state.power === 'standby' && !isAlarm(state)) return standbyScreen(this);
    if (state.scan && !isAlarm(state)) return scanScreen(this, state.scan);
    return this.screens.at(-1) ?? playingScreen(this);
  }

  /** Only the keys that plainly ask for sound end standby. */
  private wake(event: InputEvent): void {
    if (event.type === 'turn') return;
    const slot = presetSlot(event.key);
    if (slot || event.key === 'power' || event.key === 'select') this.send({ type: 'power', on: true });
    if (slot) recallPreset(this, slot);
  }

  private press(key: Key): void {
    const { scan, muted } = this.radio.state;
    const actions: Partial<Record<Key, () => unknown>> = {
      power: () => this.send({ type: 'power', on: false }),
      menu: () => this.toggle(mainMenu),
      info: () => this.toggle(receptionPage),
      back: () => this.back(),
      select: () => this.screen().push(),
      up: () => this.move(-1),
      down: () => this.move(1),
      next: () => this.send({ type: 'step', direction: 'up' }) && this.home(),
      previous: () => this.send({ type: 'step', direction: 'down' }) && this.home(),
      'volume-up': () => changeVolume(this, 2),
      'volume-down': () => changeVolume(this, -2),
      mute: () => this.send({ type: 'mute', on: !muted }),
      scan: () => this.send({ type: scan ? 'cancel' : 'scan' }) && this.home(),
    };
    const action = actions[key];
    if (action) action();
    else recallPreset(this, presetSlot(key));
  }

  private hold(key: Key): void {
    const { scan, announcement } = this.radio.state;
    const atRest = this.screens.length === 0 && !scan && !announcement;
    if (presetSlot(key)) storePreset(this, presetSlot(key));
    else if (key === 'select') this.press(atRest ? 'power' : 'back');
    else if (key === 'back') this.home();
    else if (key !== 'next' && key !== 'previous') this.press(key);
    else if (this.send({ type: 'seek', direction: key === 'next' ? 'up' : 'down' })) this.home();
  }

  /** Down goes down a list, but a dial goes up with the up key. */
  private move(rows: number): void {
    if (this.radio.state.scan) return;
    const screen = this.screens.at(-1);
    if (screen) screen.turn(screen.view().kind === 'gauge' ? -rows : rows);
    else this.open(stationList(this));
  }

  private toggle(screen: (controls: Controls) => Screen): void {
    if (this.screens.length > 0) this.home();
    else if (!this.radio.state.scan) this.open(screen(this));
  }

  private endFlash(): void {
    this.flashed?.cancel();
    this.flashed = undefined;
  }

  private restartIdle(): void {
    this.cancelIdle?.();
    this.cancelIdle = this.clock.after(IDLE_MS, () => {
      if (this.screens.at(-1)?.stays) return;
      this.home();
      this.audience.changed();
    });
  }
}

/** A notice names the thing, then the cause and the cure. Those can wait in the menu. */
const gist = (notice: string): string => notice.split(': ')[0];

/** 0 for a key that is no station button. */
function presetSlot(key: Key): number {
  return Number(/^preset-(\d)$/.exec(key)?.[1] ?? 0);
}
