import type { RadioState } from '../../../firmware/radio/state.js';
import { messageOf } from '../../../hal/errors.js';
import { parseFrequency } from '../../../hal/frequency.js';
import { BINARY, BINARY_HEADER_BYTES, type Report } from '../protocol.js';
import { wireControls } from './controls.js';
import { showColour, showMonochrome } from './display.js';
import { byId, setText } from './dom.js';
import { JournalineBrowser } from './journaline.js';
import { Link } from './link.js';
import { showScope } from './scopes.js';
import { Sound } from './sound.js';
import { showState } from './state-view.js';

const REFUSAL_MS = 5000;
/** Scopes that the radio has stopped sending are cleared, so that they are not taken for live ones. */
const SCOPE_STALE_MS = 3000;

const link = new Link();
const journaline = new JournalineBrowser(link);
let state: RadioState | undefined;
let sound: Sound | undefined;
let refusalTimer: number | undefined;
let scopeTimer: number | undefined;

function showRefusal(message: string): void {
  setText('refusal', message);
  clearTimeout(refusalTimer);
  refusalTimer = window.setTimeout(() => setText('refusal', ''), REFUSAL_MS);
}

function applyChanges({ changes }: Extract<Report, { type: 'state' }>): void {
  const before = state;
  const parts = Object.entries({ ...before, ...changes }).filter(([, value]) => value !== null);
  state = Object.fromEntries(parts) as unknown as RadioState;
  if (state.station?.key !== before?.station?.key) journaline.restart();
  showState(link, state, (...names) => !before || names.some((name) => name in changes));
}

function report(message: Report): void {
  if (message.type === 'state') applyChanges(message);
  else if (message.type === 'page') journaline.show(message.id, message.page);
  else if (message.type === 'refusal') showRefusal(message.message);
  else {
    showScope(message.scope);
    clearTimeout(scopeTimer);
    scopeTimer = window.setTimeout(() => showScope({}), SCOPE_STALE_MS);
  }
}

function binary(message: ArrayBuffer): void {
  const [kind, width, height] = new Uint16Array(message, 0, BINARY_HEADER_BYTES / 2);
  if (kind === BINARY.audio) sound?.play(new Int16Array(message, BINARY_HEADER_BYTES));
  else
    (kind === BINARY.colour ? showColour : showMonochrome)(width, height, new Uint8Array(message, BINARY_HEADER_BYTES));
}

function connected(is: boolean): void {
  byId('offline').hidden = is;
  state = undefined;
}

/** Browsers allow sound only after a click. */
function toggleSound(): void {
  sound?.close();
  sound = sound ? undefined : new Sound();
  byId('sound').ariaPressed = String(Boolean(sound));
  link.want({ audio: Boolean(sound) });
}

function tune(event: Event): void {
  event.preventDefault();
  try {
    link.command({ type: 'tune', hz: parseFrequency(byId<HTMLInputElement>('frequency').value) });
  } catch (error) {
    showRefusal(messageOf(error));
  }
}

const watchScopeWhileVisible = (): void => link.want({ scope: !document.hidden });

byId('sound').onclick = toggleSound;
byId('tune').onsubmit = tune;
byId('scan').onclick = () => link.command({ type: state?.scan ? 'cancel' : 'scan' });
byId('install').onclick = () => link.command({ type: 'install' });
byId('end-announcement').onclick = () => link.command({ type: 'cancel' });
byId('volume').oninput = () => link.command({ type: 'volume', level: byId<HTMLInputElement>('volume').valueAsNumber });
document.onvisibilitychange = watchScopeWhileVisible;
wireControls(link);
watchScopeWhileVisible();
showScope({});
link.connect({ connected, report, binary });
