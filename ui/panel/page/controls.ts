/** The keys and the knob, by pointer and by keyboard. They send what real ones would. */
import type { Key } from '../../../drivers/inputs/input.js';
import { eventFor } from '../../keyboard.js';
import { byId } from './dom.js';
import type { Link } from './link.js';

const HOLD_MS = 700;
const DEGREES_PER_DETENT = 18;
const WHEEL_PIXELS_PER_DETENT = 50;

const knob = byId('knob');
let knobDegrees = 0;

function turn(link: Link, detents: number): void {
  if (detents === 0) return;
  knobDegrees += detents * DEGREES_PER_DETENT;
  (knob.firstElementChild as HTMLElement).style.rotate = `${knobDegrees}deg`;
  link.input({ type: 'turn', detents });
}

/** Makes a button send a press, or a hold after a while or with Shift. Returns a way to call off the present touch. */
export function wireKey(link: Link, button: HTMLElement, key: Key): () => void {
  let timer: number | undefined;
  let spent = false;
  const callOff = (): void => {
    clearTimeout(timer);
    spent = true;
  };
  button.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    clearTimeout(timer);
    spent = false;
    timer = window.setTimeout(() => {
      spent = true;
      link.input({ type: 'hold', key });
    }, HOLD_MS);
  });
  for (const end of ['pointerup', 'pointerleave', 'pointercancel'])
    button.addEventListener(end, () => clearTimeout(timer));
  button.addEventListener('contextmenu', (event) => event.preventDefault());
  button.addEventListener('click', (event) => {
    const byKeyboard = event.detail === 0;
    if (byKeyboard || !spent) link.input({ type: event.shiftKey ? 'hold' : 'press', key });
  });
  return callOff;
}

function wireKnob(link: Link): void {
  const callOffPush = wireKey(link, knob, 'select');
  const degreesOf = ({ clientX, clientY }: PointerEvent): number => {
    const { x, y, width, height } = knob.getBoundingClientRect();
    return (Math.atan2(clientY - y - height / 2, clientX - x - width / 2) * 180) / Math.PI;
  };
  let gripDegrees = 0;
  knob.addEventListener('pointerdown', (event) => {
    knob.setPointerCapture(event.pointerId);
    gripDegrees = degreesOf(event);
  });
  knob.addEventListener('pointermove', (event) => {
    if (!knob.hasPointerCapture(event.pointerId)) return;
    const swept = ((((degreesOf(event) - gripDegrees) % 360) + 540) % 360) - 180;
    const detents = Math.trunc(swept / DEGREES_PER_DETENT);
    if (detents !== 0) callOffPush();
    gripDegrees += detents * DEGREES_PER_DETENT;
    turn(link, detents);
  });
  let wheelPixels = 0;
  knob.addEventListener('wheel', (event) => {
    event.preventDefault();
    wheelPixels -= Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), WHEEL_PIXELS_PER_DETENT);
    turn(link, Math.trunc(wheelPixels / WHEEL_PIXELS_PER_DETENT));
    wheelPixels %= WHEEL_PIXELS_PER_DETENT;
  });
}

/** The terminal's keys work here too, except where the browser needs them. */
function shortcut(link: Link, event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches('input')) return;
  const name = /^Digit(\d)$/.exec(event.code)?.[1] ?? event.key.toLowerCase().replace('arrow', '');
  const browsers = name === 'tab' || (name === 'enter' && target.matches('button'));
  if (browsers || ((name === 'up' || name === 'down') && target.closest('.card'))) return;
  const input = eventFor(name, event.shiftKey ? 'hold' : 'press');
  if (!input) return;
  event.preventDefault();
  if (input.type === 'turn') turn(link, input.detents);
  else link.input(input);
}

export function wireControls(link: Link): void {
  wireKnob(link);
  for (const key of document.querySelectorAll<HTMLElement>('[data-key]')) wireKey(link, key, key.dataset.key as Key);
  document.addEventListener('keydown', (event) => shortcut(link, event));
}
