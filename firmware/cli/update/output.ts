import { pino } from 'pino';
import type { Log } from '../../../hal/log.js';
import { jsonLine } from '../../../hal/printable.js';

export const print = (value: unknown): void => void process.stdout.write(jsonLine(value));

export function openLog(): Log {
  return pino({ base: null }, { write: (record) => process.stderr.write(jsonLine(JSON.parse(record))) });
}

export function onStopSignal(stop: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
}
