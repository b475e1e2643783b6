import type { Framebuffer, FramebufferLayout } from '../../hal/framebuffer.js';
import type { Hardware } from '../../hal/hardware.js';
import type { Log } from '../../hal/log.js';
import type { ColourDisplay } from './display.js';
import { changedSpan, KeptPanel } from './kept-panel.js';

export interface Size {
  width: number;
  height: number;
}

export interface FramebufferOptions {
  path: string;
  /** Of the picture. Without it, the screen's own, divided down to what is quick to draw. */
  size?: Size;
}

/** The size of the commonest small screens, which serves while the real one cannot be asked. */
export const USUAL_SIZE: Size = { width: 320, height: 240 };
const MAX_WIDTH = 800;

/** A colour screen. The picture is magnified by a whole factor, and centred. */
export class FramebufferDisplay extends KeptPanel<Uint8Array> implements ColourDisplay {
  readonly kind = 'colour';
  private screen: Framebuffer | undefined;
  private shown: Uint8Array | undefined;

  static async create(hardware: Hardware, log: Log, { path, size }: FramebufferOptions): Promise<FramebufferDisplay> {
    const { width, height } = size ?? (await pictureSize(hardware, path).catch(() => USUAL_SIZE));
    return new FramebufferDisplay(hardware, log, path, width, height);
  }

  private constructor(
    private readonly hardware: Hardware,
    log: Log,
    private readonly path: string,
    readonly width: number,
    readonly height: number,
  ) {
    super(`framebuffer ${path}`, hardware.clock, log);
  }

  show(rgba: Uint8Array): Promise<void> {
    return this.present(Uint8Array.from(rgba));
  }

  protected async setUp(): Promise<void> {
    await this.screen?.close().catch(() => undefined);
    this.screen = this.shown = undefined;
    this.screen = await this.hardware.framebuffer(this.path);
    await blank(this.screen);
  }

  protected async refresh(): Promise<boolean> {
    this.shown = undefined;
    return true;
  }

  /** Writes the rows from the first changed one to the last. */
  protected async draw(picture: Uint8Array, on: boolean): Promise<void> {
    const rgba = on ? picture : new Uint8Array(picture.length);
    const span = changedSpan(rgba, this.shown);
    if (!span || !this.screen) return;
    const { layout } = this.screen;
    const scale = Math.max(1, Math.floor(Math.min(layout.width / this.width, layout.height / this.height)));
    const top = Math.max(0, (layout.height - scale * this.height) >> 1);
    const rowBytes = 4 * this.width;
    const firstRow = Math.floor(span.from / rowBytes);
    const rowCount = Math.min(Math.ceil(span.to / rowBytes), layout.height) - firstRow;
    const bytes = new Uint8Array(Math.max(0, rowCount) * scale * layout.strideBytes);
    const line = new Uint8Array(layout.strideBytes);
    for (let row = 0; row < rowCount; row++) {
      packLine(rgba.subarray((firstRow + row) * rowBytes, (firstRow + row + 1) * rowBytes), scale, layout, line);
      for (let copy = 0; copy < scale; copy++) bytes.set(line, (row * scale + copy) * layout.strideBytes);
    }
    if (bytes.length > 0) await this.screen.write((top + firstRow * scale) * layout.strideBytes, bytes);
    this.shown = rgba;
  }

  protected async shutDown(): Promise<void> {
    const { screen } = this;
    this.screen = undefined;
    if (screen) await blank(screen).finally(() => screen.close());
  }
}

async function pictureSize(hardware: Hardware, path: string): Promise<Size> {
  const screen = await hardware.framebuffer(path);
  await screen.close();
  const scale = Math.ceil(screen.layout.width / MAX_WIDTH);
  return { width: Math.floor(screen.layout.width / scale), height: Math.floor(screen.layout.height / scale) };
}

function blank(screen: Framebuffer): Promise<void> {
  return screen.write(0, new Uint8Array(screen.layout.height * screen.layout.strideBytes));
}

function packLine(rgba: Uint8Array, scale: number, layout: FramebufferLayout, line: Uint8Array): void {
  const count = Math.min(rgba.length / 4, layout.width);
  const narrow = layout.bitsPerPixel === 16;
  const pixels = new (narrow ? Uint16Array : Uint32Array)(line.buffer as ArrayBuffer, 0, layout.width);
  let x = (layout.width - scale * count) >> 1;
  for (let at = 0; at < 4 * count; at += 4) {
    const red = rgba[at];
    const green = rgba[at + 1];
    const blue = rgba[at + 2];
    const pixel = narrow
      ? ((red >> 3) << 11) | ((green >> 2) << 5) | (blue >> 3)
      : 0xff000000 | (red << 16) | (green << 8) | blue;
    for (let copy = 0; copy < scale; copy++) pixels[x++] = pixel;
  }
}
