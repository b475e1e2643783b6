import type { DisplayImage } from '../../../../drivers/displays/display.js';
import type { Framebuffer, FramebufferLayout } from '../../../../hal/framebuffer.js';
import { GlassModel } from './glass.js';

/** A colour screen with the kernel's framebuffer in front of it. */
export class FramebufferModel extends GlassModel {
  plugged = true;
  private readonly memory: Buffer;

  constructor(private readonly layout: FramebufferLayout) {
    super();
    this.memory = Buffer.alloc(layout.height * layout.strideBytes);
  }

  open(path: string): Framebuffer {
    const demandPresence = (): void => {
      if (!this.plugged) throw new Error(`there is no screen at ${path}: check its cable`);
    };
    demandPresence();
    return {
      layout: this.layout,
      write: async (offsetBytes, bytes) => {
        demandPresence();
        this.memory.set(bytes, offsetBytes);
        this.changed();
      },
      close: async () => undefined,
    };
  }

  image(): DisplayImage {
    const { width, height, strideBytes, bitsPerPixel } = this.layout;
    const { memory } = this;
    const rgba = new Uint8Array(4 * width * height).fill(255);
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0, from = y * strideBytes; x < width; x++, from += bitsPerPixel / 8, to += 4) {
        const word = memory[from] | (memory[from + 1] << 8);
        rgba[to] = bitsPerPixel === 32 ? memory[from + 2] : ((word >> 11) * 255) / 31;
        rgba[to + 1] = bitsPerPixel === 32 ? memory[from + 1] : (((word >> 5) & 63) * 255) / 63;
        rgba[to + 2] = bitsPerPixel === 32 ? memory[from] : ((word & 31) * 255) / 31;
      }
    }
    return { kind: 'pixels', width, height, colour: true, rgba };
  }

  protected reset(): void {
    this.memory.fill(0);
  }
}
