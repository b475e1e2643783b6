/** The front of the radio: keys and knob in, screens out. */
import type { Display, MonochromeDisplay } from '../../drivers/displays/display.js';
import type { InputEvent } from '../../drivers/inputs/input.js';
import type { RadioControl } from '../../firmware/radio/commands.js';
import type { Clock } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';
import type { DisplaySource } from '../display-source.js';
import { Memo } from '../memo.js';
import type { Painter } from '../paint/painter.js';
import { PixelPainter } from '../paint/pixel-painter.js';
import { decodeSlide, type Slide } from '../paint/slide.js';
import { DisplayOutput } from './display-output.js';
import { Navigator } from './navigator.js';

export interface FrontPanelOptions {
  radio: RadioControl;
  /** The caller opens and closes them. */
  displays: readonly Display[];
  clock: Clock;
  log: Log;
}

/** As a source, it mirrors its first display. */
export interface FrontPanel extends DisplaySource {
  input(event: InputEvent): void;
  close(): void;
}

/** Gives a radio without a display something to mirror. */
const UNSEEN_DISPLAY: MonochromeDisplay = {
  kind: 'monochrome',
  name: 'none',
  width: 128,
  height: 64,
  show: () => Promise.resolve(),
  setPower: () => Promise.resolve(),
  close: () => Promise.resolve(),
};

/** Only a character display needs the transliteration tables. */
async function painterFor(display: Display): Promise<Painter> {
  if (display.kind !== 'character') return new PixelPainter(display);
  return new (await import('../paint/character-painter.js')).CharacterPainter(display);
}

export async function openFrontPanel({ radio, clock, log, ...options }: FrontPanelOptions): Promise<FrontPanel> {
  const displays = options.displays.length > 0 ? options.displays : [UNSEEN_DISPLAY];
  const painters = await Promise.all(displays.map(painterFor));
  const watchers = new Set<() => void>();
  const slides = new Memo<Slide>(1);
  const slide = (serial: number): Slide | undefined => {
    const file = radio.slide();
    return file && slides.get(String(serial), () => decodeSlide(file.body));
  };
  const outputs = displays.map((display, index) => {
    const shown = (): void => void (index === 0 && watchers.forEach((changed) => changed()));
    return new DisplayOutput(display, painters[index], { clock, log, slide, shown });
  });

  let phase: 'idle' | 'due' | 'closed' = 'idle';
  let drawn = '';
  const draw = (): void => {
    if (phase === 'closed') return;
    phase = 'idle';
    const view = navigator.view();
    const content = JSON.stringify(view);
    if (content !== drawn) outputs.forEach((output) => output.show(view));
    drawn = content;
  };
  // One key may change the state several times. Only the outcome is drawn.
  const changed = (): void => {
    if (phase !== 'idle') return;
    phase = 'due';
    queueMicrotask(draw);
  };
  const lastLine = (): number => Math.max(...outputs.map((output) => output.lastLine));
  const navigator = new Navigator(radio, clock, { changed, lastLine });
  const unsubscribe = radio.subscribe((event) => event.type === 'state' && navigator.follow(event.state));
  navigator.follow(radio.state);

  return {
    input: (event) => navigator.input(event),
    image: () => outputs[0].image(),
    watch(watcher) {
      watchers.add(watcher);
      return () => watchers.delete(watcher);
    },
    close() {
      phase = 'closed';
      unsubscribe();
      navigator.close();
      outputs.forEach((output) => output.close());
    },
  };
}
