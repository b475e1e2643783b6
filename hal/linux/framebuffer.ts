import { open, readFile, realpath } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf } from '../errors.js';
import type { Framebuffer, FramebufferLayout } from '../framebuffer.js';

const CURES: Record<string, string> = {
  ENOENT: 'there is none: check its cable, its overlay and "path"',
  EACCES: 'permission denied: add this user to the group "video"',
};

async function readLayout(folder: string): Promise<FramebufferLayout> {
  const read = (name: string): Promise<string> => readFile(join(folder, name), 'utf8');
  // The virtual size may hold a second page, so the video mode is preferred where the driver names one.
  const sizes = `${await read('modes').catch(() => '')} ${await read('virtual_size')}`;
  const [width, height] = /(\d+)[x,](\d+)/.exec(sizes)?.slice(1).map(Number) ?? [];
  const bitsPerPixel = Number(await read('bits_per_pixel'));
  const strideBytes = Number(await read('stride'));
  if (bitsPerPixel !== 16 && bitsPerPixel !== 32)
    throw new Error(`it has ${bitsPerPixel} bits a pixel: set 16 or 32 with fbset -depth`);
  if (!(height > 0 && strideBytes >= (width * bitsPerPixel) / 8)) throw new Error(`${folder} gives no usable size`);
  return { width, height, strideBytes, bitsPerPixel };
}

export async function openFramebuffer(path: string, sysfs = '/sys/class/graphics'): Promise<Framebuffer> {
  const explain = (error: unknown): never => {
    throw new Error(
      `cannot use the screen ${path}: ${CURES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
    );
  };
  const layout = await realpath(path)
    .then((device) => readLayout(join(sysfs, basename(device))))
    .catch(explain);
  const file = await open(path, 'r+').catch(explain);
  return {
    layout,
    write: async (offsetBytes, bytes) => void (await file.write(bytes, 0, bytes.length, offsetBytes).catch(explain)),
    close: () => file.close(),
  };
}
