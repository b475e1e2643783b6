import type { Picture } from './slide.js';

/** The largest copy that fits, over black. Each pixel is the mean of those that it covers. */
export function resizeToFit(source: Picture, maxWidth: number, maxHeight: number): Picture {
  const ratio = Math.min(maxWidth / source.width, maxHeight / source.height);
  const [width, height] = [source.width, source.height].map((size) => Math.max(1, Math.round(size * ratio)));
  const rgba = new Uint8Array(4 * width * height).fill(255);
  for (let y = 0; y < height; y++) {
    const top = Math.floor((y * source.height) / height);
    const bottom = Math.max(top + 1, Math.floor(((y + 1) * source.height) / height));
    for (let x = 0; x < width; x++) {
      const left = Math.floor((x * source.width) / width);
      const right = Math.max(left + 1, Math.floor(((x + 1) * source.width) / width));
      for (let channel = 0; channel < 3; channel++) {
        rgba[4 * (y * width + x) + channel] = mean(source, channel, left, right, top, bottom);
      }
    }
  }
  return { width, height, rgba };
}

function mean(
  { width, rgba }: Picture,
  channel: number,
  left: number,
  right: number,
  top: number,
  bottom: number,
): number {
  let sum = 0;
  for (let y = top; y < bottom; y++) {
    for (let at = 4 * (y * width + left); at < 4 * (y * width + right); at += 4)
      sum += rgba[at + channel] * rgba[at + 3];
  }
  return Math.round(sum / (255 * (right - left) * (bottom - top)));
}
