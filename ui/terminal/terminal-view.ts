/** The display at the foot of the terminal, with the keyboard as its keys. Other output scrolls by above it. */
import { emitKeypressEvents, type Interface, type Key as Keypress } from 'node:readline';
import type { InputEvent } from '../../drivers/inputs/input.js';
import type { Cancel, Clock } from '../../hal/clock.js';
import { printable } from '../../hal/printable.js';
import type { DisplaySource } from '../display-source.js';
import { eventFor } from '../keyboard.js';
import { terminalPicture } from './picture.js';

const KEY_HELP = [
  '←→ knob  Enter push  Esc back  ↑↓ stations  1-8 recall  h 1-8 store',
  'n/b next/previous  s scan  i info  m mute  p power  q quit',
];
const HOLD_HELP = ['Hold which key?  1-8 store  n/b seek  Enter back, or standby', ''];
const FRAME_MS = 40;
/** How long Esc waits for the rest of a sequence. The default of half a second feels broken. */
const ESCAPE_MS = 50;
const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';
const ERASE_RIGHT = '\x1b[K';
const ERASE_BELOW = '\x1b[J';
const DIM = '\x1b[2m';
const NORMAL = '\x1b[0m';

export interface TerminalOptions {
  display: DisplaySource;
  /** Paces the drawing, so it should be the wall clock. */
  clock: Clock;
  input(event: InputEvent): void;
  quit(): void;
  /** Stays in sight below the display, such as the browser panel's address. */
  caption?: string;
  stdin?: NodeJS.ReadStream;
  stdout?: NodeJS.WriteStream;
}

export interface TerminalView {
  print(line: string): void;
  /** Leaves the terminal as it was found. */
  close(): void;
}

class LiveView implements TerminalView {
  private drawnRows = 0;
  private nextKey: 'press' | 'hold' = 'press';
  private cancelFrame?: Cancel;
  private stopWatching?: Cancel;

  constructor(
    private readonly options: TerminalOptions,
    private readonly stdin: NodeJS.ReadStream,
    private readonly stdout: NodeJS.WriteStream,
  ) {
    this.stopWatching = options.display.watch(this.drawSoon);
    emitKeypressEvents(stdin, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
    stdin.setRawMode(true).on('keypress', this.keypress).resume();
    stdout.on('resize', this.drawSoon).write(HIDE_CURSOR);
    // A terminal that has hung up fails every call, those of `close` included.
    for (const stream of [stdin, stdout]) stream.on('error', () => options.quit());
    process.on('exit', this.close);
    this.draw();
  }

  print(line: string): void {
    if (this.stopWatching) this.draw(`${ERASE_BELOW}${printable(line)}\n`);
    else this.stdout.write(`${printable(line)}\n`);
  }

  readonly close = (): void => {
    if (!this.stopWatching) return;
    this.stopWatching();
    this.stopWatching = undefined;
    this.cancelFrame?.();
    process.off('exit', this.close);
    this.stdin.off('keypress', this.keypress).pause().setRawMode(false);
    this.stdout.off('resize', this.drawSoon).write(this.rewind() + ERASE_BELOW + SHOW_CURSOR);
  };

  /** A terminal does not report for how long a key is down, so `h` makes the next key a long press. */
  private readonly keypress = (text: string | undefined, { name = text ?? '', ctrl }: Keypress): void => {
    if (ctrl ? name === 'c' || name === 'd' : name === 'q') return this.options.quit();
    const event = ctrl ? undefined : eventFor(name, this.nextKey);
    this.nextKey = name === 'h' && this.nextKey === 'press' ? 'hold' : 'press';
    if (event) this.options.input(event);
    this.drawSoon();
  };

  private readonly drawSoon = (): void => {
    this.cancelFrame ??= this.options.clock.after(FRAME_MS, () => {
      this.cancelFrame = undefined;
      if (this.stdout.writableNeedDrain) this.drawSoon();
      else this.draw();
    });
  };

  private draw(above = ''): void {
    const { caption, display } = this.options;
    const [columns, rows] = [this.stdout.columns || 80, this.stdout.rows || 24];
    const help = this.nextKey === 'hold' ? HOLD_HELP : KEY_HELP;
    const footer = [...help.map((line) => DIM + line + NORMAL), ...(caption ? [caption] : [])];
    const image = display.image();
    const picture = image ? terminalPicture(image, columns, rows - footer.length - 1) : [];
    const lines = [...picture, ...footer].slice(0, rows - 1).map((line) => `${line}${ERASE_RIGHT}\n`);
    this.stdout.write(this.rewind() + above + WRAP_OFF + lines.join('') + WRAP_ON + ERASE_BELOW);
    this.drawnRows = lines.length;
  }

  private rewind(): string {
    return this.drawnRows > 0 ? `\r\x1b[${this.drawnRows}A` : '';
  }
}

/** Under a service manager or in a pipe, it only prints, the caption first. */
export function openTerminalView(options: TerminalOptions): TerminalView {
  const { stdout = process.stdout } = options;
  if (stdout.isTTY && process.env.TERM !== 'dumb') {
    const { stdin = process.stdin } = options;
    if (stdin.isTTY) return new LiveView(options, stdin, stdout);
  }
  const print = (line: string): void => void stdout.write(`${printable(line)}\n`);
  if (options.caption) print(options.caption);
  return { print, close: () => undefined };
}
