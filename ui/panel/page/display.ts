import { PIXEL } from '../protocol.js';
import { byId } from './dom.js';

/** A monochrome pixel is drawn this large, less a hairline, as on the glass. */
const DOT = 8;
const canvas = byId<HTMLCanvasElement>('display');

function prepare(width: number, height: number, colour: boolean): CanvasRenderingContext2D {
  Object.assign(canvas, { width, height, className: colour ? 'colour' : '' });
  return canvas.getContext('2d') as CanvasRenderingContext2D;
}

export function showMonochrome(width: number, height: number, pixels: Uint8Array): void {
  const context = prepare(width * DOT, height * DOT, false);
  pixels.forEach((pixel, at) => {
    if (pixel === PIXEL.dark) return;
    context.fillStyle = pixel === PIXEL.lit ? '#ffc861' : '#241c10';
    context.fillRect((at % width) * DOT, Math.floor(at / width) * DOT, DOT - 1, DOT - 1);
  });
}

export function showColour(width: number, height: number, rgba: Uint8Array): void {
  const opaque = new Uint8ClampedArray(rgba).map((value, at) => (at % 4 === 3 ? 255 : value));
  prepare(width, height, true).putImageData(new ImageData(opaque, width, height), 0, 0);
}
