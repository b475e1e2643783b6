import { sleep } from '../../hal/clock.js';
import type { Hardware } from '../../hal/hardware.js';
import type { I2cAddress, I2cDevice } from '../../hal/i2c.js';
import type { Log } from '../../hal/log.js';
import type { MonochromeDisplay } from './display.js';
import { changedSpan, KeptPanel } from './kept-panel.js';

export interface OledOptions extends I2cAddress {
  chip: 'ssd1306' | 'sh1106';
  height: 32 | 64;
  upsideDown: boolean;
  /** 0 to 255. */
  contrast: number;
}

const WIDTH = 128;
const COMMANDS = 0x00;
const PIXELS = 0x40;
const DISPLAY_OFF = 0xae;
const DISPLAY_ON = 0xaf;
const SUPPLY_RISE_MS = 100;
/** Short writes, so that a tuner on the same bus never waits long for its turn. */
const PIECE_BYTES = 32;

interface Chip {
  setUp: number[];
  /** The commands that make the next pixels go to a column of a page. */
  moveTo(page: number, column: number): number[];
}

const CHIPS: Record<OledOptions['chip'], Chip> = {
  // Charge pump, precharge, horizontal addressing.
  ssd1306: {
    setUp: [0x8d, 0x14, 0xd9, 0xf1, 0x20, 0x00],
    moveTo: (page, column) => [0x21, column, WIDTH - 1, 0x22, page, page],
  },
  // Converter, precharge, pump voltage. Its memory has 132 columns, of which the glass shows the middle.
  sh1106: {
    setUp: [0xad, 0x8b, 0xd9, 0x1f, 0x33],
    moveTo: (page, column) => [0xb0 + page, (column + 2) & 0x0f, 0x10 | ((column + 2) >> 4)],
  },
};

/** An SSD1306 or SH1106 on I2C. A picture is its pages: bytes of eight pixels, with the top one in bit 0. */
export class Oled extends KeptPanel<Uint8Array[]> implements MonochromeDisplay {
  readonly kind = 'monochrome';
  readonly width = WIDTH;
  readonly height: number;
  private readonly device: I2cDevice;
  private shown: Uint8Array[] = [];
  private lit: boolean | undefined;

  constructor(
    hardware: Hardware,
    log: Log,
    private readonly options: OledOptions,
  ) {
    super(options.chip.toUpperCase(), hardware.clock, log);
    this.height = options.height;
    this.device = hardware.i2c(this.name, options);
  }

  show(pixels: Uint8Array): Promise<void> {
    return this.present(Array.from({ length: this.height / 8 }, (_, page) => packPage(pixels, page)));
  }

  protected async setUp(): Promise<void> {
    await this.command(DISPLAY_OFF);
    await this.refresh();
    await sleep(this.clock, SUPPLY_RISE_MS);
  }

  /** The chip cannot be read, so it is simply told everything again. */
  protected async refresh(): Promise<boolean> {
    const { chip, height, upsideDown, contrast } = this.options;
    const timing = [0xd5, 0x80];
    const rows = [0xa8, height - 1, 0xd3, 0x00, 0x40, 0xda, height === 64 ? 0x12 : 0x02];
    const orientation = upsideDown ? [0xa0, 0xc0] : [0xa1, 0xc8];
    const levels = [0x81, contrast, 0xdb, 0x40];
    const showMemory = [0xa4, 0xa6];
    this.shown = [];
    this.lit = undefined;
    await this.command(...timing, ...rows, ...orientation, ...levels, ...showMemory, ...CHIPS[chip].setUp);
    return true;
  }

  protected async draw(pages: Uint8Array[], on: boolean): Promise<void> {
    for (const [page, bytes] of pages.entries()) {
      const span = changedSpan(bytes, this.shown[page]);
      if (!span) continue;
      await this.command(...CHIPS[this.options.chip].moveTo(page, span.from));
      for (let at = span.from; at < span.to; at += PIECE_BYTES) {
        await this.device.write(Uint8Array.of(PIXELS, ...bytes.subarray(at, Math.min(at + PIECE_BYTES, span.to))));
      }
    }
    this.shown = pages;
    if (on !== this.lit) await this.command(on ? DISPLAY_ON : DISPLAY_OFF);
    this.lit = on;
  }

  protected shutDown(): Promise<void> {
    return this.command(DISPLAY_OFF);
  }

  private command(...bytes: number[]): Promise<void> {
    return this.device.write(Uint8Array.of(COMMANDS, ...bytes));
  }
}

function packPage(pixels: Uint8Array, page: number): Uint8Array {
  const bytes = new Uint8Array(WIDTH);
  for (let row = 0; row < 8; row++) {
    const start = (8 * page + row) * WIDTH;
    for (let x = 0; x < WIDTH; x++) if (pixels[start + x]) bytes[x] |= 1 << row;
  }
  return bytes;
}
