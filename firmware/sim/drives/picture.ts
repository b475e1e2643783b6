/** Draws a drive as SVG: the level of each transmitter, the source that the radio chose, and the gaps in its sound. */
import { printable } from '../../../hal/printable.js';

export interface Transmission {
  name: string;
  snrDbAt(seconds: number): number;
}

export interface Span {
  fromSeconds: number;
  toSeconds: number;
}

export interface Drive {
  title: string;
  seconds: number;
  transmissions: readonly Transmission[];
  /** What was heard. `reason` is that of the switch which began it. */
  stints: readonly (Span & { transmission: Transmission; reason?: string })[];
  announcements: readonly (Span & { kind: string })[];
  gaps: readonly Span[];
}

const WIDTH = 900;
const PLOT = { left: 84, right: 730, top: 44, bottom: 244 };
const LANE = { source: 262, announcement: 306, sound: 332, height: 18 };
const AXIS_Y = 368;
const MOST_DB = 40;
const COLOURS = ['#0072b2', '#009e73', '#999999', '#cc79a7', '#e69f00', '#56b4e9', '#7b5ea7', '#8c6d31'];
const INK = { text: '#222222', grid: '#e3e3e3', sound: '#cfe3d4', gap: '#d11a1a', announcement: '#f0e442' };

const escape = (text: string): string => printable(text).replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(name: string, attributes: Record<string, string | number>, text?: string): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => `${key}="${typeof value === 'number' ? Number(value.toFixed(1)) : value}"`,
  );
  return `<${name} ${written.join(' ')}${text === undefined ? '/>' : `>${escape(text)}</${name}>`}`;
}

const label = (x: number, y: number, text: string, anchor = 'start'): string =>
  element('text', { x, y, 'text-anchor': anchor }, text);

const yOf = (db: number): number =>
  PLOT.bottom - ((PLOT.bottom - PLOT.top) * Math.min(MOST_DB, Math.max(0, db))) / MOST_DB;

class Picture {
  constructor(private readonly drive: Drive) {}

  axes(): string[] {
    const { seconds } = this.drive;
    const decade = 10 ** Math.floor(Math.log10(seconds / 10));
    const step = [1, 2, 5, 10].map((factor) => factor * decade).find((one) => seconds / one <= 12) ?? seconds;
    const times = Array.from({ length: Math.floor(seconds / step) + 1 }, (_, tick) =>
      Number((tick * step).toPrecision(6)),
    );
    return [
      ...[0, 10, 20, 30, 40].flatMap((db) => [
        element('path', { d: `M${PLOT.left} ${yOf(db)}H${PLOT.right}`, stroke: INK.grid }),
        label(PLOT.left - 8, yOf(db) + 4, db === MOST_DB ? `S/N ${db} dB` : `${db}`, 'end'),
      ]),
      ...times.flatMap((time) => [
        element('path', { d: `M${this.xOf(time).toFixed(1)} ${PLOT.top}V${PLOT.bottom}`, stroke: INK.grid }),
        label(this.xOf(time), AXIS_Y, `${time} s`, 'middle'),
      ]),
    ];
  }

  /** Each level is a thin line, and a thick one while it is listened to. */
  levels(): string[] {
    const { transmissions, stints, seconds } = this.drive;
    return [
      ...transmissions.map((one) => this.curve(one, { fromSeconds: 0, toSeconds: seconds }, 1.2)),
      ...stints.map((stint) => this.curve(stint.transmission, stint, 4.5)),
      ...transmissions.flatMap((one, row) => [
        element('rect', { x: PLOT.right + 16, y: PLOT.top + 18 * row, width: 14, height: 8, fill: this.colourOf(one) }),
        label(PLOT.right + 36, PLOT.top + 18 * row + 8, one.name),
      ]),
    ];
  }

  lanes(): string[] {
    const { stints, announcements, gaps, seconds } = this.drive;
    const startSeconds = gaps.at(0)?.fromSeconds === 0 ? gaps[0].toSeconds : 0;
    const later = gaps.filter(({ fromSeconds }) => fromSeconds > 0);
    const lostSeconds = later.reduce((sum, gap) => sum + gap.toSeconds - gap.fromSeconds, 0);
    const verdict =
      later.length === 0 ? 'no gap over 20 ms' : `gaps: ${later.length}, ${lostSeconds.toFixed(2)} s in all`;
    return [
      label(PLOT.left - 8, LANE.source + 13, 'source', 'end'),
      ...stints.flatMap((stint) => [
        this.bar(stint, LANE.source, this.colourOf(stint.transmission)),
        ...(stint.reason ? [label(this.xOf(stint.fromSeconds), LANE.source + 32, stint.reason, 'middle')] : []),
      ]),
      ...announcements.flatMap((span) => [
        this.bar(span, LANE.announcement, INK.announcement),
        label(this.xOf(span.toSeconds) + 4, LANE.announcement + 13, span.kind),
      ]),
      label(PLOT.left - 8, LANE.sound + 13, 'sound', 'end'),
      this.bar({ fromSeconds: startSeconds, toSeconds: seconds }, LANE.sound, INK.sound),
      ...later.map((gap) => this.bar(gap, LANE.sound, INK.gap)),
      label(PLOT.right + 16, LANE.sound + 13, startSeconds >= seconds - 0.1 ? 'none' : verdict),
    ];
  }

  private xOf(seconds: number): number {
    return PLOT.left + ((PLOT.right - PLOT.left) * seconds) / this.drive.seconds;
  }

  private colourOf(transmission: Transmission): string {
    return COLOURS[this.drive.transmissions.indexOf(transmission) % COLOURS.length];
  }

  private curve(transmission: Transmission, { fromSeconds, toSeconds }: Span, width: number): string {
    const steps = Math.max(1, Math.ceil((this.xOf(toSeconds) - this.xOf(fromSeconds)) / 2));
    const points = Array.from({ length: steps + 1 }, (_, step) => {
      const seconds = fromSeconds + ((toSeconds - fromSeconds) * step) / steps;
      return `${this.xOf(seconds).toFixed(0)},${yOf(transmission.snrDbAt(seconds)).toFixed(1)}`;
    });
    return element('polyline', {
      points: points.join(' '),
      fill: 'none',
      stroke: this.colourOf(transmission),
      'stroke-width': width,
    });
  }

  /** At least a pixel wide, so that the shortest gap shows. */
  private bar({ fromSeconds, toSeconds }: Span, y: number, fill: string): string {
    const x = this.xOf(fromSeconds);
    return element('rect', { x, y, width: Math.max(1, this.xOf(toSeconds) - x), height: LANE.height, fill });
  }
}

export function drawDrive(drive: Drive): string {
  const picture = new Picture(drive);
  const height = Math.max(AXIS_Y + 14, PLOT.top + 18 * drive.transmissions.length);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="${INK.text}">`,
    element('rect', { width: WIDTH, height, fill: '#ffffff' }),
    element('text', { x: PLOT.left, y: 24, 'font-size': 15, 'font-weight': 'bold' }, drive.title),
    ...picture.axes(),
    ...picture.levels(),
    ...picture.lanes(),
    '</svg>\n',
  ].join('\n');
}
