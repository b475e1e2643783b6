/** The binary messages of the panel's protocol. */
import type { DisplayImage } from '../../drivers/displays/display.js';
import { smallGlyph } from '../text/small-font.js';
import { BINARY, BINARY_HEADER_BYTES, PIXEL } from './protocol.js';

/** The 5 x 8 dots of a character, and the gap to the next. */
const CELL = { width: 6, height: 9 };

function binary(kind: number, width: number, height: number, content: Uint8Array): Buffer {
  const header = Buffer.alloc(BINARY_HEADER_BYTES);
  [kind, width, height].forEach((word, i) => header.writeUInt16LE(word, 2 * i));
  return Buffer.concat([header, content]);
}

export function audioMessage(samples: Int16Array): Buffer {
  return binary(BINARY.audio, 0, 0, new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
}

function characterMessage({ lines, glyphs, lit }: Extract<DisplayImage, { kind: 'characters' }>): Buffer {
  const [width, height] = [lines[0].length * CELL.width, lines.length * CELL.height];
  const pixels = new Uint8Array(width * height).map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const [column, row] = [x % CELL.width, y % CELL.height];
    if (!lit || column === CELL.width - 1 || row === CELL.height - 1) return PIXEL.dark;
    const character = lines[Math.floor(y / CELL.height)][Math.floor(x / CELL.width)];
    const own = glyphs[character.charCodeAt(0)];
    return (own ? own[row] >> (4 - column) : smallGlyph(character)[column] >> row) & 1 ? PIXEL.lit : PIXEL.cell;
  });
  return binary(BINARY.monochrome, width, height, pixels);
}

export function displayMessage(image: DisplayImage): Buffer {
  if (image.kind === 'characters') return characterMessage(image);
  const { width, height, colour, rgba } = image;
  if (colour) return binary(BINARY.colour, width, height, rgba);
  const lit = (at: number): number => ((rgba[at] | rgba[at + 1] | rgba[at + 2]) > 127 ? PIXEL.lit : PIXEL.dark);
  const pixels = new Uint8Array(width * height).map((_, i) => lit(4 * i));
  return binary(BINARY.monochrome, width, height, pixels);
}
