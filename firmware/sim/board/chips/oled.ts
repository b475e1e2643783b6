import type { DisplayImage } from '../../../../drivers/displays/display.js';
import type { OledOptions } from '../../../../drivers/displays/oled.js';
import { Random } from '../../random.js';
import type { I2cChip } from '../i2c-bus.js';
import { GlassModel } from './glass.js';

const WIDTH = 128;
const PAGES = 8;
const HORIZONTAL = 0;
const PAGE_MODE = 2;

const ONE_ARGUMENT = [0x81, 0xa8, 0xd3, 0xd5, 0xd9, 0xda, 0xdb];
const CHIPS = {
  ssd1306: { columns: 128, supply: 0x8d, supplyOn: 0x14, arguments: { 0x8d: 1, 0x20: 1, 0x21: 2, 0x22: 2 } },
  sh1106: { columns: 132, supply: 0xad, supplyOn: 0x8b, arguments: { 0xad: 1 } },
};

const RESET_STATE = {
  on: false,
  inverse: false,
  allLit: false,
  columnsReversed: false,
  rowsReversed: false,
  startLine: 0,
  page: 0,
  column: 0,
};

/** An SSD1306 or SH1106, and the glass that it drives. */
export class OledModel extends GlassModel implements I2cChip {
  private readonly chip: { columns: number; supply: number; supplyOn: number; arguments: Record<number, number> };
  private memory: Uint8Array = new Uint8Array();
  private state = { ...RESET_STATE };
  /** The arguments that each command with any was last given. */
  private readonly settings = new Map<number, number[]>();
  private unfinished: number[] = [];

  constructor(private readonly wiring: Pick<OledOptions, 'chip' | 'height' | 'upsideDown'>) {
    super();
    this.chip = CHIPS[wiring.chip];
    this.reset();
  }

  /** A control byte says whether commands or pixels follow, and with bit 7, that another comes after one byte. */
  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const control = bytes[at++];
      for (const end = control & 0x80 ? Math.min(at + 1, bytes.length) : bytes.length; at < end; at++) {
        if (control & 0x40) this.store(bytes[at]);
        else this.collect(bytes[at]);
      }
    }
    this.changed();
  }

  read(length: number): Uint8Array {
    return new Uint8Array(length).fill(this.state.on ? 0 : 0x40);
  }

  image(): DisplayImage {
    const { height } = this.wiring;
    const rgba = new Uint8Array(4 * WIDTH * height);
    const pixels = new Uint32Array(rgba.buffer);
    const shines = this.state.on && this.settings.get(this.chip.supply)?.[0] === this.chip.supplyOn;
    for (let i = 0; i < pixels.length; i++) {
      pixels[i] = shines && this.isLit(i % WIDTH, Math.floor(i / WIDTH)) ? 0xffffffff : 0xff000000;
    }
    return { kind: 'pixels', width: WIDTH, height, colour: false, rgba };
  }

  /** Memory comes up holding anything at all. */
  protected reset(): void {
    this.memory = new Random(1).bytes(PAGES * this.chip.columns);
    this.state = { ...RESET_STATE };
    this.settings.clear();
    this.unfinished = [];
  }

  /** Modules are built so that the picture is upright with both directions reversed. */
  private isLit(x: number, y: number): boolean {
    const { columnsReversed, rowsReversed, startLine, inverse, allLit } = this.state;
    const { height, upsideDown } = this.wiring;
    const { columns } = this.chip;
    const column = (columns - WIDTH) / 2 + (columnsReversed === upsideDown ? WIDTH - 1 - x : x);
    const line = rowsReversed === upsideDown ? height - 1 - y : y;
    if (line > (this.settings.get(0xa8)?.[0] ?? 63)) return false;
    const row = (line + startLine + (this.settings.get(0xd3)?.[0] ?? 0)) % (8 * PAGES);
    return allLit || (((this.memory[(row >> 3) * columns + column] >> (row & 7)) & 1) === 1) !== inverse;
  }

  private get addressing(): number {
    return this.settings.get(0x20)?.[0] ?? PAGE_MODE;
  }

  private store(byte: number): void {
    const { state } = this;
    if (state.column < this.chip.columns) this.memory[state.page * this.chip.columns + state.column] = byte;
    if (this.addressing === PAGE_MODE) return void state.column++;
    const column = (): boolean => this.advance('column', this.settings.get(0x21) ?? [0, WIDTH - 1]);
    const page = (): boolean => this.advance('page', this.settings.get(0x22) ?? [0, PAGES - 1]);
    const [first, second] = this.addressing === HORIZONTAL ? [column, page] : [page, column];
    if (first()) second();
  }

  /** True if it wraps. */
  private advance(axis: 'column' | 'page', [first, last]: number[]): boolean {
    const wraps = this.state[axis] >= last;
    this.state[axis] = wraps ? first : this.state[axis] + 1;
    return wraps;
  }

  private collect(byte: number): void {
    const [command, ...values] = (this.unfinished = [...this.unfinished, byte]);
    if (values.length < (ONE_ARGUMENT.includes(command) ? 1 : (this.chip.arguments[command] ?? 0))) return;
    this.unfinished = [];
    if (values.length === 0) return this.obey(command);
    this.settings.set(command, values);
    if (command === 0x21) this.state.column = values[0];
    if (command === 0x22) this.state.page = values[0] % PAGES;
  }

  private obey(command: number): void {
    const { state } = this;
    const flag = (command & 1) === 1;
    const paged = this.addressing === PAGE_MODE;
    if (command < 0x10 && paged) state.column = (state.column & 0xf0) | command;
    else if (command < 0x20 && paged) state.column = (state.column & 0x0f) | ((command & 0x0f) << 4);
    else if ((command & 0xf8) === 0xb0 && paged) state.page = command & 7;
    else if ((command & 0xc0) === 0x40) state.startLine = command & 0x3f;
    else if ((command & 0xf0) === 0xc0) state.rowsReversed = (command & 8) !== 0;
    else if ((command & 0xfe) === 0xa0) state.columnsReversed = flag;
    else if ((command & 0xfe) === 0xa4) state.allLit = flag;
    else if ((command & 0xfe) === 0xa6) state.inverse = flag;
    else if ((command & 0xfe) === 0xae) state.on = flag;
  }
}
