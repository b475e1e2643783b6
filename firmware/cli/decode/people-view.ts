import { printable } from '../../../hal/printable.js';
import type { TimedEvent } from './events.js';
import { report } from './report.js';
import type { View } from './view.js';

const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

function newsOf(event: TimedEvent, path?: string): string | undefined {
  if (event.type === 'text') return event.text && `text: ${event.text}`;
  if (event.type === 'alarm') return event.on ? `ALARM ${event.text ?? ''}` : undefined;
  if (event.type !== 'object') return undefined;
  const { object } = event;
  return `${object.type}: ${object.type === 'journaline' ? object.title : object.name}${path ? ` -> ${path}` : ''}`;
}

function progressLine(seconds: number, fraction?: number): string {
  if (fraction === undefined) return `${seconds.toFixed(0)} s`;
  const bar = '█'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${(100 * fraction).toFixed(0).padStart(3)} %  ${seconds.toFixed(0)} s`;
}

/** Text and objects as they come, a progress bar on a terminal, and a report at the end. */
export function peopleView(): View {
  let bar = '';
  let lastNews: string | undefined;

  function drawBar(line: string): void {
    if (process.stderr.isTTY && line !== bar) process.stderr.write(CLEAR_LINE + line);
    bar = line;
  }

  return {
    show(event, path) {
      if (event.type === 'progress') return drawBar(progressLine(event.t, event.fraction));
      const news = newsOf(event, path);
      if (event.type === 'notice') {
        drawBar('');
        console.error(`skywave: ${event.message}`);
      } else if (news && news !== lastNews) {
        drawBar('');
        console.log(`${event.t.toFixed(1).padStart(6)} s  ${printable(news)}`);
        lastNews = news;
      }
    },
    finish(summary) {
      drawBar('');
      if (summary.services.length > 0) console.log(`${lastNews ? '\n' : ''}${report(summary)}`);
    },
  };
}
