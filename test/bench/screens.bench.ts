import { bench, display, png } from '../ui/fixtures.js';
import type { Section } from './section.js';

const DISPLAYS = [
  ['monochrome', 128, 64],
  ['character', 20, 4],
  ['colour', 320, 240],
  ['colour', 800, 480],
] as const;
const SENTENCE = 'The new bridge over the sound opened today, two years late. ';

async function cpuMs(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The display takes each picture at once, so that only the drawing is timed. */
async function measure(size: (typeof DISPLAYS)[number]) {
  const glass = { ...display(...size), show: async () => undefined };
  const { radio, clock, front, press, turn, set } = await bench([glass]);
  await set({ text: { text: SENTENCE.repeat(2) } });
  const scrolling = await cpuMs(() => clock.advance(60_000));
  await press('menu');
  const turning = await cpuMs(async () => {
    for (let turns = 0; turns < 200; turns++) await turn(1);
  });
  await press('menu');
  radio.pages = [{ id: 0, kind: 'text', title: 'Long', text: SENTENCE.repeat(68), items: [] }];
  await set({ journalineSerial: 1 });
  await press('menu').then(() => turn(6));
  const page = await cpuMs(() => press('select'));
  await press('menu');
  await set({ journalineSerial: undefined });
  const picture = png(320, 240, (x, y) => [x, y, x ^ y]);
  const slide = await cpuMs(async () => {
    radio.setSlide(picture);
    await press('menu').then(() => turn(6));
    await press('select');
  });
  front.close();
  return {
    Display: glass.name,
    'Key to picture, ms': (turning / 200).toFixed(2),
    'Opening a 4 kB page, ms': page.toFixed(0),
    'Opening a new slide, ms': slide.toFixed(0),
    'Playing with long text, % of a core': (scrolling / 600).toFixed(2),
  };
}

export default {
  title: 'Screens: CPU time for drawing',
  async run() {
    const rows = [];
    for (const size of DISPLAYS) rows.push(await measure(size));
    return rows;
  },
} satisfies Section;
