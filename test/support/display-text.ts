import type { DisplayImage } from '../../drivers/displays/display.js';
import { trim, type Columns } from '../../ui/text/columns.js';
import { fitsSmallFont, typesetSmall } from '../../ui/text/small-font.js';
import { transliterate } from '../../ui/text/transliterate.js';
import { typeset } from '../../ui/text/typeset.js';

const MAX_SCALE = 8;

/** Whether the shape appears anywhere in one colour, with no pixel of that colour in its gaps. */
function hasShape({ width, height, rgba }, columns: Columns, scale: number): boolean {
  const all = columns.reduce((rows, column) => rows | column, 0);
  const [top, bottom] = [31 - Math.clz32(all & -all), 32 - Math.clz32(all)];
  const points = columns.flatMap((column, x) =>
    Array.from({ length: bottom - top }, (_, y) => ({ at: scale * (y * width + x), ink: (column >> (top + y)) & 1 })),
  );
  const colourAt = (at: number) => rgba[4 * at] | (rgba[4 * at + 1] << 8) | (rgba[4 * at + 2] << 16);
  const first = points.find(({ ink }) => ink)!.at;
  for (let y = 0; y + scale * (bottom - top) <= height; y++) {
    for (let corner = y * width; corner + scale * columns.length <= (y + 1) * width; corner++) {
      const colour = colourAt(corner + first);
      if (points.every(({ at, ink }) => Number(colourAt(corner + at) === colour) === ink)) return true;
    }
  }
  return false;
}

/** Whether all of `text` is in sight on one line: in either font, at any size, plain or inverted. */
export function showsText(image: DisplayImage | undefined, text: string): boolean {
  if (!image) return false;
  if (image.kind === 'characters') return image.lines.some((line) => line.includes(transliterate(text)));
  const shapes = [typeset(text).columns, ...(fitsSmallFont(text) ? [typesetSmall(text)] : [])].map(trim);
  for (let scale = 1; scale <= MAX_SCALE; scale++)
    if (shapes.some((shape) => hasShape(image, shape, scale))) return true;
  return false;
}
