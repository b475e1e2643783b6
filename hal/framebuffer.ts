export interface FramebufferLayout {
  width: number;
  height: number;
  strideBytes: number;
  /** 16 is little-endian RGB565; 32 is blue, green, red and a spare byte. */
  bitsPerPixel: 16 | 32;
}

export interface Framebuffer {
  readonly layout: FramebufferLayout;
  write(offsetBytes: number, bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
}
