import type { Display } from '../../drivers/displays/display.js';
import type { InputEvent } from '../../drivers/inputs/input.js';
import type { RadioControl } from '../../firmware/radio/commands.js';
import type { Clock } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';
import type { DisplaySource } from '../display-source.js';

export interface FrontPanelOptions {
  radio: RadioControl;
  displays: readonly Display[];
  clock: Clock;
  log: Log;
}

export interface FrontPanel extends DisplaySource {
  input(event: InputEvent): void;
  close(): Promise<void>;
}

export function openFrontPanel(options: FrontPanelOptions): FrontPanel {
  void options;
  return { input: () => {}, image: () => undefined, watch: () => () => {}, close: async () => {} };
}
