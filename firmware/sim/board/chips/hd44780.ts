import type { DisplayImage } from '../../../../drivers/displays/display.js';
import type { Hd44780Options } from '../../../../drivers/displays/hd44780.js';
import type { Clock } from '../../../../hal/clock.js';
import type { I2cChip } from '../i2c-bus.js';
import { GlassModel } from './glass.js';

const [RS, RW, ENABLE, BACKLIGHT] = [1, 2, 4, 8];
const POWER_UP_MS = 40;
const CLEAR_MS = 1.52;
const SECOND_LINE = 0x40;

const RESET_STATE = { on: false, eightBits: true, twoLines: false, inGlyphs: false, address: 0, direction: 1 };

/** A PCF8574 wired to an HD44780, which ignores what it is sent while it is busy. */
export class Hd44780Model extends GlassModel implements I2cChip {
  private readonly text = new Uint8Array(128);
  private readonly glyphs = new Uint8Array(64);
  private state = { ...RESET_STATE };
  private port = 0xff;
  private highNibble: number | undefined;
  private busyUntilMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly wiring: Pick<Hd44780Options, 'columns' | 'rows'>,
  ) {
    super();
    this.reset();
  }

  write(bytes: Uint8Array): void {
    for (const byte of bytes) {
      const fell = this.port & ENABLE && !(byte & ENABLE);
      if (fell && !(this.port & RW) && this.clock.nowMs() >= this.busyUntilMs) this.latch(this.port);
      this.port = byte;
    }
    this.changed();
  }

  read(length: number): Uint8Array {
    return new Uint8Array(length).fill(this.port);
  }

  image(): DisplayImage {
    const { columns, rows } = this.wiring;
    const { on, twoLines } = this.state;
    const lines = [0, SECOND_LINE, columns, SECOND_LINE + columns].slice(0, rows).map((start) => {
      const isDriven = on && (twoLines || start < SECOND_LINE);
      return isDriven ? String.fromCharCode(...this.text.subarray(start, start + columns)) : ' '.repeat(columns);
    });
    const glyphs = Array.from({ length: 8 }, (_, code) => [...this.glyphs.subarray(8 * code, 8 * code + 8)]);
    return { kind: 'characters', lines, glyphs, lit: (this.port & BACKLIGHT) !== 0 };
  }

  protected reset(): void {
    this.text.fill(0x20);
    this.glyphs.fill(0);
    this.state = { ...RESET_STATE };
    this.port = 0xff;
    this.highNibble = undefined;
    this.busyUntilMs = this.clock.nowMs() + POWER_UP_MS;
  }

  private latch(port: number): void {
    const { highNibble } = this;
    if (!this.state.eightBits && highNibble === undefined) return void (this.highNibble = port & 0xf0);
    const byte = highNibble === undefined ? port & 0xf0 : highNibble | (port >> 4);
    this.highNibble = undefined;
    if (port & RS) this.store(byte);
    else this.obey(byte);
  }

  private store(byte: number): void {
    const { state } = this;
    if (state.inGlyphs) this.glyphs[state.address & 0x3f] = byte & 0x1f;
    else this.text[state.address] = byte;
    state.address = (state.address + state.direction) & 0x7f;
  }

  /** The highest bit that is set names the command. */
  private obey(command: number): void {
    const { state } = this;
    const bit = (mask: number): boolean => (command & mask) !== 0;
    if (command >= 0x40) Object.assign(state, { inGlyphs: !bit(0x80), address: command & (bit(0x80) ? 0x7f : 0x3f) });
    else if (command >= 0x20) Object.assign(state, { eightBits: bit(0x10), twoLines: bit(0x08) });
    else if (command >= 0x10) state.address = (state.address + (bit(0x04) ? 1 : -1)) & 0x7f;
    else if (command >= 0x08) state.on = bit(0x04);
    else if (command >= 0x04) state.direction = bit(0x02) ? 1 : -1;
    else if (command > 0) {
      if (command === 1) this.text.fill(0x20);
      Object.assign(state, { inGlyphs: false, address: 0 });
      this.busyUntilMs = this.clock.nowMs() + CLEAR_MS;
    }
  }
}
