/** Draws panels of percentages against decibels, as SVG. */

export interface Panel {
  title: string;
  decibels: number[];
  /** A percentage for each of `decibels`. */
  curves: number[][];
  note: string;
}

const COLUMNS = 4;
const [WIDTH, HEIGHT] = [270, 220];
const [LEFT, RIGHT, TOP, BOTTOM] = [40, 256, 32, 192];
const COLOURS = ['#0b63c5', '#c8591b'];

const text = (x, y, words, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${words}</text>`;
const rule = (x1, y1, x2, y2) => `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="#e2e2e2"/>`;

function line(points: number[][], index: number): string {
  const dashes = index > 0 ? 'stroke-dasharray="5 3"' : '';
  const dots = points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="2.5" fill="${COLOURS[index]}"/>`);
  return `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[index]}" stroke-width="2" ${dashes}/>${dots.join('')}`;
}

function drawPanel({ title, decibels, curves, note }: Panel): string {
  const [least, most] = [decibels[0], decibels.at(-1)];
  const x = (db) => Math.round(LEFT + ((RIGHT - LEFT) * (db - least)) / (most - least));
  const y = (percent) => Math.round(BOTTOM - ((BOTTOM - TOP) * percent) / 100);
  const ticks = Array.from({ length: Math.floor(most) - Math.ceil(least) + 1 }, (_, i) => Math.ceil(least) + i);
  return [
    text(LEFT, 20, title, 'font-weight="bold" font-size="13"'),
    ...[0, 20, 40, 60, 80, 100].map(
      (percent) =>
        rule(LEFT, y(percent), RIGHT, y(percent)) + text(LEFT - 6, y(percent) + 4, percent, 'text-anchor="end"'),
    ),
    ...ticks.map((db) => rule(x(db), TOP, x(db), BOTTOM) + text(x(db), BOTTOM + 15, db, 'text-anchor="middle"')),
    ...curves.map((percents, index) =>
      line(
        percents.map((percent, i) => [x(decibels[i]), y(percent)]),
        index,
      ),
    ),
    text(
      RIGHT - 3,
      BOTTOM - 12,
      note,
      `text-anchor="end" fill="${COLOURS[0]}" stroke="#fff" stroke-width="4" paint-order="stroke"`,
    ),
  ].join('\n');
}

/** The legend takes the place after the last panel. */
export function drawCurves(panels: Panel[], { names, lines }: { names: string[]; lines: string[] }): string {
  const legend = [
    ...names.map(
      (name, i) =>
        line(
          [
            [20, 40 + 20 * i],
            [56, 40 + 20 * i],
          ],
          i,
        ) + text(64, 44 + 20 * i, name, 'font-size="13"'),
    ),
    ...lines.map((words, i) => text(20, 92 + 16 * i, words)),
  ];
  const cells = [...panels.map(drawPanel), legend.join('\n')].map(
    (cell, i) =>
      `<g transform="translate(${WIDTH * (i % COLUMNS)} ${HEIGHT * Math.floor(i / COLUMNS)})">\n${cell}\n</g>`,
  );
  const size = `0 0 ${COLUMNS * WIDTH} ${Math.ceil(cells.length / COLUMNS) * HEIGHT}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="sans-serif" font-size="11" fill="#222">\n<rect width="100%" height="100%" fill="#fff"/>\n${cells.join('\n')}\n</svg>\n`;
}
