/** Spectrum, constellation and impulse response. */
import type { Scope } from '../../../firmware/radio/state.js';
import { byId } from './dom.js';

const TRACE = '#f8b448';
const GRID = '#2b261f';
const LEGEND = '#aca290';
const AXIS_HEIGHT = 18;
const DB_PER_LINE = 10;
/** Keeps the trace clear of the legend. */
const HEADROOM_DB = 7;
/** The corners of 64-QAM at unit power are at 1.08. */
const CONSTELLATION_REACH = 1.6;

interface Plot {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
}

/** Clears a canvas, and gives it one pixel for each of the screen's. */
function begin(id: string): Plot {
  const canvas = byId<HTMLCanvasElement>(id);
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: '10px system-ui, sans-serif', textAlign: 'center', fillStyle: LEGEND });
  return { context, width, height };
}

function rule({ context }: Plot, x: number, y: number, width: number, height: number): void {
  context.fillStyle = GRID;
  context.fillRect(Math.round(x), Math.round(y), width, height);
  context.fillStyle = LEGEND;
}

function nothing({ context, width, height }: Plot): void {
  context.fillText('Nothing to show', width / 2, height / 2);
}

/** Marks the axis at round numbers, about 70 pixels apart. */
function axis(plot: Plot, from: number, to: number, unit: string): void {
  const rough = ((to - from) * 70) / plot.width;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  for (let tick = Math.ceil(from / step); tick * step < to; tick++) {
    const x = ((tick * step - from) / (to - from)) * plot.width;
    rule(plot, x, 0, 1, plot.height - AXIS_HEIGHT);
    const label = `${Number((tick * step).toPrecision(6))} ${unit}`;
    if (x > 22 && x < plot.width - 22) plot.context.fillText(label, x, plot.height - 5);
  }
}

function trace(plot: Plot, db: number[], from: number, to: number, unit: string, rangeDb: number): void {
  const { context, width } = plot;
  const floor = plot.height - AXIS_HEIGHT;
  const topDb = DB_PER_LINE * Math.ceil((Math.max(...db.filter(Number.isFinite)) + HEADROOM_DB) / DB_PER_LINE);
  if (!(to > from && Number.isFinite(topDb))) return nothing(plot);
  for (let down = DB_PER_LINE; down <= rangeDb; down += DB_PER_LINE) rule(plot, 0, (floor * down) / rangeDb, width, 1);
  axis(plot, from, to, unit);
  context.fillText(`${DB_PER_LINE} dB/div`, width - 30, 12);
  // JSON carries minus infinity as null.
  const yOf = (level: number | null): number => floor * Math.min(1, (topDb - (level ?? -Infinity)) / rangeDb);
  db.forEach((level, i) => context.lineTo((i * width) / (db.length - 1), yOf(level)));
  context.strokeStyle = TRACE;
  context.stroke();
  context.lineTo(width, floor);
  context.lineTo(0, floor);
  context.fillStyle = `${TRACE}26`;
  context.fill();
}

function cells(plot: Plot, iq: number[]): void {
  const { context, width, height } = plot;
  const scale = Math.min(width, height) / (2 * CONSTELLATION_REACH);
  rule(plot, width / 2, 0, 1, height);
  rule(plot, 0, height / 2, width, 1);
  context.fillStyle = `${TRACE}b0`;
  for (let at = 0; at < iq.length; at += 2) {
    context.fillRect(width / 2 + iq[at] * scale - 1, height / 2 - iq[at + 1] * scale - 1, 2, 2);
  }
}

export function showScope({ spectrum, constellation, impulse }: Scope): void {
  if (spectrum) trace(begin('spectrum'), spectrum.db, spectrum.fromHz / 1e3, spectrum.toHz / 1e3, 'kHz', 70);
  else nothing(begin('spectrum'));
  if (constellation) cells(begin('constellation'), constellation);
  else nothing(begin('constellation'));
  if (impulse) trace(begin('impulse'), impulse.db, impulse.fromMs, impulse.toMs, 'ms', 50);
  else nothing(begin('impulse'));
}
