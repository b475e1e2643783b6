import { PIXEL } from '../protocol.js';
import { byId } from './dom.js';

const canvas = byId<HTMLCanvasElement>('display');

function prepare(width: number, height: number, colour: boolean): CanvasRenderingContext2D {
  Object.assign(canvas, { width, height, className: colour ? 'colour' : '' });
  return canvas.getContext('2d') as CanvasRenderingContext2D;
}

export function showMonochrome(width: number, height: number, pixels: Uint8Array): void {
  const dot = Math.max(1, Math.round((canvas.clientWidth * devicePixelRatio) / width));
  // The hairline between pixels would shimmer where they are small.
  const side = dot >= 4 ? dot - 0.5 : dot;
  const context = prepare(width * dot, height * dot, false);
  pixels.forEach((pixel, at) => {
    if (pixel === PIXEL.dark) return;
    context.fillStyle = pixel === PIXEL.lit ? '#ffc861' : '#241c10';
    context.fillRect((at % width) * dot, Math.floor(at / width) * dot, side, side);
  });
}

export function showColour(width: number, height: number, rgba: Uint8Array): void {
  const opaque = new Uint8ClampedArray(rgba).map((value, at) => (at % 4 === 3 ? 255 : value));
  prepare(width, height, true).putImageData(new ImageData(opaque, width, height), 0, 0);
}
