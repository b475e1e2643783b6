import type { InputEvent } from '../../drivers/inputs/input.js';
import type { RadioControl } from '../../firmware/radio/commands.js';
import type { Clock } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';
import type { DisplaySource } from '../display-source.js';

export interface PanelOptions {
  radio: RadioControl;
  display: DisplaySource;
  input(event: InputEvent): void;
  clock: Clock;
  log: Log;
  host?: string;
  port?: number;
  token?: string;
}

export interface PanelServer {
  readonly url: string;
  close(): Promise<void>;
}

export async function servePanel(options: PanelOptions): Promise<PanelServer> {
  return { url: `http://${options.host ?? '127.0.0.1'}:${options.port ?? 8737}/`, close: async () => {} };
}
