/** Now playing, on a graphic display. */
import { fitsSmallFont } from '../text/small-font.js';
import { briefText, type PlayingView } from '../view.js';
import type { Box, TextStyle } from './canvas.js';
import { inset, LINE_HEIGHT, SMALL_LINE_HEIGHT, splitTop, type Layout } from './layout.js';
import type { PageLine } from './page-lines.js';
import type { Picture } from './slide.js';

const METER_BARS = 5;
const SLIDE_ASPECT = 4 / 3;
const WIDE_ENOUGH_TO_DOUBLE = 300;
/** How long each screenful of a text stays, where it is wrapped and not scrolled. */
const SCREENFUL_MS = 4000;

/** Returns the space to its right. */
function meter({ canvas, roomy }: Layout, bars: number, box: Box): Box {
  const [pitch, tallest] = roomy ? [4, 12] : [3, 7];
  const foot = box.y + ((box.height + tallest) >> 1);
  for (let bar = 0; bar < METER_BARS; bar++) {
    const height = bar < bars ? Math.ceil((tallest * (bar + 1)) / METER_BARS) : 1;
    canvas.fill(
      { x: box.x + bar * pitch, y: foot - height, width: pitch - 1, height },
      bar < bars ? 'accent' : 'faint',
    );
  }
  const taken = (METER_BARS + 1) * pitch;
  return { ...box, x: box.x + taken, width: box.width - taken };
}

/** The meter, `label` and the clock; or the banner of an announcement in their place. */
function statusLine(layout: Layout, view: PlayingView, box: Box, label: string): void {
  const { canvas, caption, margin } = layout;
  if (view.banner) {
    canvas.fill(box, view.banner.urgent ? 'alarm' : 'accent');
    canvas.text(view.banner.text, box, { ...caption, ink: 'paper', align: 'centre' });
    return;
  }
  const rest = meter(layout, view.bars, inset(box, margin));
  const crowded = canvas.measure(`${label} ${view.clock}`, caption) > rest.width;
  layout.row({ label, value: crowded ? '' : view.clock }, rest, caption, { ...caption, ink: 'text' });
}

/** Wrapped where three lines fit, and otherwise scrolled along one. */
function stationText(layout: Layout, { text, direction }: PlayingView, box: Box): void {
  const { canvas } = layout;
  if (box.height < 3 * LINE_HEIGHT) return canvas.text(text, box, { direction, scrolls: true });
  const wrapped = (zoom: number): PageLine[] => layout.wrap([{ label: text }], box.width, { zoom });
  const zoom = box.width >= WIDE_ENOUGH_TO_DOUBLE && wrapped(2).length * 2 * LINE_HEIGHT <= box.height ? 2 : 1;
  const [lines, height] = [wrapped(zoom), zoom * LINE_HEIGHT];
  const visible = Math.floor(box.height / height);
  const first = visible * canvas.motion.step(text, Math.ceil(lines.length / visible), SCREENFUL_MS);
  lines.slice(first, first + visible).forEach((line, i) => {
    canvas.text(
      line.label,
      { ...box, y: box.y + i * height, height },
      { zoom, direction: direction ?? line.direction },
    );
  });
}

/** 32 rows hold status, label and small text; a text that needs the large font takes the status line's room. */
function shallow(layout: Layout, view: PlayingView): void {
  const { canvas, whole } = layout;
  const text = briefText(view);
  const small = fitsSmallFont(text);
  const [status, below] = splitTop(whole, small || view.banner ? SMALL_LINE_HEIGHT : 0);
  const [label, textBox] = splitTop(below, small || !view.banner ? LINE_HEIGHT : 0);
  if (status.height) statusLine(layout, view, status, [...view.flags, view.source].join(' '));
  if (label.height) canvas.text(view.label, label, { scrolls: true });
  canvas.text(text, textBox, { size: 'small', direction: view.direction, scrolls: true });
}

function compact(layout: Layout, view: PlayingView): void {
  const { canvas, whole, caption } = layout;
  const note = view.activity || view.reserve;
  const [status, belowStatus] = splitTop(whole, SMALL_LINE_HEIGHT);
  const [middle, footer] = splitTop(belowStatus, belowStatus.height - (note ? 2 : 1) * SMALL_LINE_HEIGHT - 1);
  const [label, text] = splitTop(middle, note ? LINE_HEIGHT + 3 : LINE_HEIGHT + 8);
  statusLine(layout, view, status, view.flags.join(' '));
  canvas.text(view.label, label, { ink: 'accent', scrolls: true });
  stationText(layout, view, text);
  canvas.fill({ ...footer, height: 1 }, 'faint');
  const [activity, source] = splitTop({ ...footer, y: footer.y + 2 }, note ? SMALL_LINE_HEIGHT : 0);
  canvas.text(note, activity, { ...caption, scrolls: true });
  const crowded = canvas.measure(`${view.source} ${view.codec}`, caption) > source.width + 1;
  const row = { label: view.source, value: crowded ? '' : view.codec };
  layout.row(row, { ...source, width: source.width + 1, height: SMALL_LINE_HEIGHT }, caption);
}

/** Beside the text, or above it on an upright display. Returns the space that is left. */
function placeSlide({ canvas, margin }: Layout, picture: Picture, box: Box): Box {
  const upright = box.height > box.width;
  const width = Math.floor(Math.min(box.width * (upright ? 1 : 0.6), box.height * SLIDE_ASPECT));
  const height = Math.floor(width / SLIDE_ASPECT);
  canvas.picture(picture, { ...box, width, height });
  if (upright) return splitTop(box, height + margin)[1];
  return { ...box, x: box.x + width + margin, width: box.width - width - margin };
}

function roomy(layout: Layout, view: PlayingView, picture?: Picture): void {
  const { canvas, whole, caption, margin } = layout;
  const [status, belowStatus] = splitTop(whole, 24);
  const [middle, footer] = splitTop(inset(belowStatus, margin), belowStatus.height - 22);
  const [label, content] = splitTop(middle, middle.height >= 150 ? 44 : 36);
  statusLine(layout, view, status, view.source);
  canvas.fill({ ...belowStatus, height: 1 }, 'track');
  layout.headline(view.label, label, { ink: 'accent' });
  stationText(layout, view, picture ? placeSlide(layout, picture, content) : content);
  const activity: TextStyle = { ...caption, ink: view.activity ? 'accent' : 'faint', scrolls: true };
  layout.row(
    { label: view.activity || view.reserve || view.codec, value: view.flags.join(' ') },
    footer,
    activity,
    caption,
  );
}

export function paintPlaying(layout: Layout, view: PlayingView, picture?: Picture): void {
  if (layout.roomy) roomy(layout, view, picture);
  else if (layout.shallow) shallow(layout, view);
  else compact(layout, view);
}
