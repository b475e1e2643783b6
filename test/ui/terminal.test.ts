import { PassThrough } from 'node:stream';
import t from 'tap';
import { terminalPicture } from '../../ui/terminal/picture.js';
import { openTerminalView } from '../../ui/terminal/terminal-view.js';
import { bench, display } from './fixtures.js';
import { stripVTControlCharacters as plain } from 'node:util';

async function terminal(isTTY: boolean) {
  process.env.TERM = 'xterm';
  const { front, clock, set } = await bench([display('character', 16, 2)]);
  const stdin = Object.assign(new PassThrough(), {
    isTTY,
    isRaw: false,
    setRawMode: (isRaw) => Object.assign(stdin, { isRaw }),
  });
  const stdout = Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY, columns: 80, rows: 24 });
  const events = [];
  const [input, quit] = [(event) => events.push(event), () => events.push('quit')];
  const view = openTerminalView({ display: front, clock, stdin, stdout, input, quit, caption: 'Panel: here' });
  return { view, stdin, stdout, events, clock, set };
}

t.test('a terminal shows the display, takes keys, and is left as it was', async (t) => {
  const { view, stdin, stdout, events, clock, set } = await terminal(true);
  t.match(plain(stdout.read()), /Harbour FM[^]*q quit[^]*Panel: here/);
  await set({ text: { text: 'Gale \x1b[2J 8' } });
  await clock.advance(100);
  t.match(stdout.read(), 'Gale  [2J 8', 'text from the air is no escape sequence');
  stdin.write('\x1b[C\r3h33x\x03');
  await clock.advance(0);
  t.same(events, [
    { type: 'turn', detents: 1 },
    { type: 'press', key: 'select' },
    { type: 'press', key: 'preset-3' },
    { type: 'hold', key: 'preset-3' },
    { type: 'press', key: 'preset-3' },
    'quit',
  ]);
  t.ok(stdin.isRaw);
  view.close();
  t.ok(!stdin.isRaw && stdin.isPaused() && stdout.read().endsWith('\x1b[?25h'));
});

t.test('a pipe gets only the caption and the printed lines', async (t) => {
  const { view, stdin, stdout } = await terminal(false);
  view.print('Playing\x1b]0;x\x07');
  view.close();
  t.same([stdout.read(), stdin.isRaw], ['Panel: here\nPlaying ]0;x\n', false]);
});

t.test('pixels become half blocks, or Braille where those do not fit', async (t) => {
  const rgba = new Uint8Array(4 * 4 * 4);
  for (const lit of [0, 5, 10, 15]) rgba.fill(255, 4 * lit, 4 * lit + 4);
  const image = { kind: 'pixels', width: 4, height: 4, colour: false, rgba };
  t.same(terminalPicture(image, 80, 24).map(plain), ['╭──────╮', '│ ▀▄   │', '│   ▀▄ │', '╰──────╯']);
  t.equal(plain(terminalPicture(image, 6, 24)[1]), '│ ⠑⢄ │');
  t.match(terminalPicture({ ...image, colour: true }, 80, 24)[1], '\x1b[38;2;255;255;255;48;2;0;0;0m▀');
});
