import { sleep } from '../../hal/clock.js';
import type { Hardware } from '../../hal/hardware.js';
import type { I2cAddress, I2cDevice } from '../../hal/i2c.js';
import type { Log } from '../../hal/log.js';
import type { CharacterDisplay } from './display.js';
import { changedSpan, KeptPanel } from './kept-panel.js';

export interface Hd44780Options extends I2cAddress {
  columns: number;
  rows: number;
}

/** The PCF8574's port. Its upper four bits carry a nibble. */
const PORT = { data: 0x01, enable: 0x04, backlight: 0x08 } as const;

const FOUR_BITS_TWO_LINES = 0x28;
const DISPLAY_OFF = 0x08;
const DISPLAY_ON = 0x0c;
const CLEAR = 0x01;
const MOVE_RIGHT = 0x06;
const GLYPH_ADDRESS = 0x40;
const TEXT_ADDRESS = 0x80;
const GLYPH_COUNT = 8;
const GLYPH_ROWS = 8;
/** Short writes, so that a tuner on the same bus never waits long for its turn. */
const PIECE_CHARACTERS = 6;

/** The address of a row's first character. Four rows are two long lines, each folded once. */
function rowAddress(row: number, columns: number): number {
  return (row % 2) * 0x40 + (row >> 1) * columns;
}

/** Runs of the controller's memory, by the command that addresses each. */
type Picture = Map<number, Uint8Array>;

/** An HD44780 character display behind a PCF8574. The bus is slow enough to serve as the delay between bytes. */
export class Hd44780 extends KeptPanel<Picture> implements CharacterDisplay {
  readonly kind = 'character';
  readonly columns: number;
  readonly rows: number;
  private readonly device: I2cDevice;
  private shown: Picture = new Map();
  private lit = false;

  constructor(hardware: Hardware, log: Log, options: Hd44780Options) {
    super('HD44780', hardware.clock, log);
    this.columns = options.columns;
    this.rows = options.rows;
    this.device = hardware.i2c('PCF8574 of the HD44780', options);
  }

  show(lines: readonly string[], glyphs: readonly (readonly number[])[] = []): Promise<void> {
    const picture: Picture = new Map();
    for (const [code, rows] of glyphs.slice(0, GLYPH_COUNT).entries()) {
      picture.set(GLYPH_ADDRESS + GLYPH_ROWS * code, Uint8Array.from(rows.slice(0, GLYPH_ROWS)));
    }
    for (let row = 0; row < this.rows; row++) {
      const codes = Uint8Array.from({ length: this.columns }, (_, column) => codeOf(lines[row]?.[column] ?? ' '));
      picture.set(TEXT_ADDRESS + rowAddress(row, this.columns), codes);
    }
    return this.present(picture);
  }

  protected async setUp(): Promise<void> {
    this.shown = new Map();
    this.lit = false;
    await sleep(this.clock, 50);
    // Three times "eight bits" reaches a known state from any other, even from the middle of a byte.
    for (const nibble of [3, 3, 3, 2]) {
      await this.device.write(Uint8Array.of(nibble << 4, (nibble << 4) | PORT.enable, nibble << 4));
      await sleep(this.clock, 5);
    }
    await this.send(0, [FOUR_BITS_TWO_LINES, DISPLAY_OFF, CLEAR]);
    await sleep(this.clock, 2);
    await this.send(0, [MOVE_RIGHT]);
  }

  /** The port comes out of a power cut all high, whereas we always leave `enable` low. */
  protected async refresh(): Promise<boolean> {
    const [port] = await this.device.query(new Uint8Array(), 1);
    return (port & PORT.enable) === 0;
  }

  protected async draw(picture: Picture, on: boolean): Promise<void> {
    for (const [address, bytes] of picture) {
      const span = changedSpan(bytes, this.shown.get(address));
      if (!span) continue;
      await this.send(0, [address + span.from]);
      for (let at = span.from; at < span.to; at += PIECE_CHARACTERS) {
        await this.send(PORT.data, [...bytes.subarray(at, Math.min(at + PIECE_CHARACTERS, span.to))]);
      }
      this.shown.set(address, bytes);
    }
    if (on !== this.lit) await this.light(on);
  }

  protected shutDown(): Promise<void> {
    return this.light(false);
  }

  private light(on: boolean): Promise<void> {
    this.lit = on;
    return this.send(0, [on ? DISPLAY_ON : DISPLAY_OFF]);
  }

  /** The register is selected before `enable` first rises. Each nibble is taken when it falls. */
  private send(register: number, bytes: number[]): Promise<void> {
    const rest = register | (this.lit ? PORT.backlight : 0);
    const nibbles = bytes.flatMap((byte) => [byte & 0xf0, (byte << 4) & 0xf0]);
    const pulses = nibbles.flatMap((nibble) => [rest | nibble | PORT.enable, rest | nibble]);
    return this.device.write(Uint8Array.of(rest, ...pulses));
  }
}

/** The character ROMs agree on ASCII, except that the common one has a yen sign and an arrow for `\` and `~`. */
function codeOf(character: string): number {
  const code = ({ '\\': '/', '~': '-' }[character] ?? character).charCodeAt(0);
  return code < GLYPH_COUNT || (code >= 0x20 && code < 0x7f) ? code : '?'.charCodeAt(0);
}
