/** An example head unit. Its buttons are the lines of standard input, and its display is standard output. */
import { createInterface } from 'node:readline';
import { pino } from 'pino';
import { systemClock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import { formatFrequency } from '../../../hal/frequency.js';
import { openSerial } from '../../../hal/linux/serial.js';
import { printable } from '../../../hal/printable.js';
import type { SerialAddress } from '../../../hal/stream.js';
import type { RemoteEvent, Status } from '../../remote/protocol.js';
import { HeadEnd } from '../../remote/serial/head-end.js';
import { Port } from './port.js';
import { commandFrom } from './words.js';

const PING_MS = 2000;

function displayOf({ power, station, reception, scan, volume, muted, text, announcement }: Status): string {
  if (power === 'standby') return 'Standby';
  const dial = scan ?? reception;
  const title = scan ? 'Searching' : (announcement?.label ?? station?.label);
  return [title, dial && formatFrequency(dial.hz), muted ? 'muted' : `volume ${volume}`, text?.text]
    .filter(Boolean)
    .join(' | ');
}

class HeadUnit {
  readonly end: HeadEnd;
  private shown = '';
  /** The number of the next event, or undefined when the display may be out of date. */
  private expected?: number;

  constructor(port: Port) {
    this.end = new HeadEnd(port, systemClock, (event) => this.hear(event));
  }

  /** Tells the radio that the head unit is still there, and subscribes again if either end has lost the thread. */
  async keepInTouch(): Promise<void> {
    try {
      const { subscribed } = await this.end.request({ type: 'ping' });
      if (subscribed && this.expected !== undefined) return;
      this.expected = 0;
      await this.end.request({ type: 'subscribe', topics: ['state'] });
    } catch (error) {
      this.show(messageOf(error));
      this.expected = undefined;
    }
  }

  async press(words: string[]): Promise<void> {
    try {
      await this.end.request(commandFrom(words));
    } catch (error) {
      console.error(printable(messageOf(error)));
      process.exitCode = 1;
    }
  }

  async refresh(): Promise<void> {
    this.show(displayOf((await this.end.request({ type: 'status' })).state as Status));
  }

  private hear(event: RemoteEvent): void {
    this.expected = event.seq === this.expected ? event.seq + 1 : undefined;
    if (event.event === 'state') this.show(displayOf(event.state));
  }

  private show(line: string): void {
    if (line !== this.shown) console.log(printable(line));
    this.shown = line;
  }
}

export async function runHeadUnit(address: SerialAddress): Promise<void> {
  const port = new Port(address, openSerial, systemClock, pino({ base: null }, process.stderr));
  const unit = new HeadUnit(port);
  await port.open(unit.end);
  let pinging: Promise<void> | undefined;
  const ping = (): Promise<void> => (pinging ??= unit.keepInTouch().finally(() => (pinging = undefined)));
  const timer = setInterval(ping, PING_MS);
  try {
    await ping();
    for await (const line of createInterface({ input: process.stdin })) {
      if (line.trim()) await unit.press(line.trim().split(/\s+/));
    }
    await unit.refresh();
  } finally {
    clearInterval(timer);
    await pinging;
    await port.close();
  }
}
