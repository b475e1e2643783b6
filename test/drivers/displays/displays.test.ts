import t from 'tap';
import { FramebufferDisplay } from '../../../drivers/displays/framebuffer.js';
import { Oled } from '../../../drivers/displays/oled.js';
import { Random } from '../../../firmware/sim/random.js';
import { FramebufferModel } from '../../../firmware/sim/board/chips/framebuffer.js';
import { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { keptLog, virtualBoard } from '../../support/virtual-board.js';

async function withDisplay(keys: string) {
  const board = await virtualBoard(`board = { tuner = [{ type = "rtl_tcp" }], display = [{ ${keys} }] }`);
  const [display] = board.displays;
  const [glass] = board.simulation.glasses;
  return { ...board, display, glass, show: (...picture) => board.finish(() => display.show(...picture)) };
}

const speckles = (seed: number, length = 128 * 64) => new Random(seed).bytes(length).map((byte) => byte & 1);
const litPixels = ({ rgba }) => rgba.filter((_, at) => at % 4 === 0).map((red) => red & 1);
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

/** The transfers that a display's driver makes, in hex. */
function record(board, address: number): string[] {
  const transfers: string[] = [];
  const chip = board.hardware.bus(1).chips.get(address);
  const write = chip.write.bind(chip);
  chip.write = (bytes) => (transfers.push(Buffer.from(bytes).toString('hex')), write(bytes));
  return transfers;
}

for (const keys of [
  'type = "ssd1306"',
  'type = "sh1106"',
  'type = "ssd1306", height = 32',
  'type = "sh1106", upsideDown = true',
]) {
  t.test(`the glass shows each picture, with ${keys}`, async (t) => {
    const { show, glass, display, finish } = await withDisplay(keys);
    for (const seed of [1, 2]) {
      await show(speckles(seed, 128 * display.height));
      t.ok(same(litPixels(glass.image()), speckles(seed, 128 * display.height)));
    }
    await finish(() => display.setPower(false));
    t.notOk(litPixels(glass.image()).includes(1));
    await finish(() => display.setPower(true));
    t.ok(same(litPixels(glass.image()), speckles(2, 128 * display.height)));
    await display.close();
    t.notOk(litPixels(glass.image()).includes(1), 'and is dark once closed, though the clock has stopped');
  });
}

for (const [chip, supply, expected] of [
  ['ssd1306', '8d14', ['0021157f220202', '4008']],
  ['sh1106', 'ad8b', ['00b20711', '4008']],
]) {
  t.test(`the ${chip} starts as its data sheet says, and is then sent only what has changed`, async (t) => {
    const board = await withDisplay(`type = "${chip}"`);
    const transfers = record(board, 0x3c);
    const pixels = new Uint8Array(128 * 64);
    await board.show(pixels);
    t.same([transfers[0], transfers.at(-1)], ['00ae', '00af']);
    t.match(transfers[1], new RegExp(`^00d580a83fd30040da12a1c881cfdb40a4a6${supply}`));
    transfers.length = 0;
    pixels[19 * 128 + 21] = 1;
    await board.show(pixels);
    t.same(transfers, expected);
  });
}

t.test('a whole OLED picture takes the bus for under 30 ms', async (t) => {
  const { show, display, finish, clock } = await withDisplay('type = "ssd1306"');
  await show(speckles(1));
  const tookMs = await finish(async () => {
    const startMs = clock.nowMs();
    await display.show(speckles(2));
    return clock.nowMs() - startMs;
  });
  t.ok(tookMs > 23 && tookMs < 30);
});

t.test('the driver of the wrong OLED chip does not get its picture', async (t) => {
  const { hardware, glass, finish, log } = await withDisplay('type = "sh1106"');
  const wrong = new Oled(hardware, log, {
    chip: 'ssd1306',
    bus: 1,
    address: 0x3c,
    height: 64,
    upsideDown: false,
    contrast: 9,
  });
  await finish(() => wrong.show(speckles(1)));
  t.notOk(same(litPixels(glass.image()), speckles(1)));
});

t.test('the HD44780 shows lines and glyphs on all four rows', async (t) => {
  const board = await withDisplay('type = "hd44780", columns = 20, rows = 4');
  const transfers = record(board, 0x27);
  const bar = [1, 3, 7, 15, 31, 0, 21, 10];
  await board.show(['Skywave', 'a line that is too long for the glass', 'caf\u00e9 \u0001'], [bar.toReversed(), bar]);
  const { lines, glyphs, lit } = board.glass.image();
  t.same(
    lines,
    ['Skywave', 'a line that is too l', 'caf? \u0001', ''].map((line) => line.padEnd(20)),
  );
  t.same([glyphs[1], lit], [bar, true]);
  t.same(transfers.slice(0, 4), ['303430', '303430', '303430', '202420']);
  transfers.length = 0;
  await board.show(['Skywave', 'a line that is too l', 'cafA \u0001'], [bar.toReversed(), bar]);
  t.same(transfers, ['089c987c78', '094d491d19'], 'one changed character is the address 0x97 and the byte 0x41');
  await board.finish(() => board.display.setPower(false));
  t.match(board.glass.image(), { lit: false, lines: [/^ +$/] });
});

const colours = Uint8Array.from({ length: 4 * 64 * 64 }, (_, at) =>
  at % 4 === 3 || ((at / 4) >> (at % 4)) & 1 ? 255 : 0,
);

for (const [keys, picture, shows] of [
  ['type = "ssd1306"', speckles(3), (image) => same(litPixels(image), speckles(3))],
  ['type = "hd44780"', ['Hello'], (image) => image.lines[0].trim() === 'Hello' && image.lit],
  ['type = "framebuffer", width = 64, height = 64', colours, (image) => same(image.rgba, colours)],
]) {
  t.test(`a lost display comes back, with ${keys}`, async (t) => {
    const { show, glass, simulation, run, log } = await withDisplay(keys);
    await show(picture);
    t.ok(shows(glass.image()));
    simulation.inject('display', 0.5);
    await run(1);
    t.notOk(shows(glass.image()));
    await run(5);
    t.ok(shows(glass.image()), 'even when no write noticed that it was gone');
    simulation.inject('display', 6);
    await t.rejects(show(picture.slice(1)), /no answer from|no screen/);
    await run(6);
    await show(picture);
    t.ok(shows(glass.image()));
    t.match(log.lines, [/^warn: .*(no answer|no screen)/]);
  });
}

async function onScreen(layout, size?) {
  const screen = new FramebufferModel(layout);
  const hardware = { clock: new VirtualClock(), framebuffer: async (path) => screen.open(path) };
  const display = await FramebufferDisplay.create(hardware, keptLog(), { path: '/dev/fb0', size });
  const at = (x, y) => [
    ...screen
      .image()
      .rgba.subarray(4 * (y * layout.width + x))
      .subarray(0, 3),
  ];
  return { display, at };
}

t.test('a picture is magnified and centred on a larger screen of 32 bits', async (t) => {
  const { display, at } = await onScreen(
    { width: 20, height: 12, strideBytes: 96, bitsPerPixel: 32 },
    { width: 4, height: 3 },
  );
  const rgba = new Uint8Array(48);
  rgba.set([10, 20, 30], 4 * 5);
  await display.show(rgba);
  t.same([at(5, 4), at(6, 4), at(9, 7), at(10, 7), at(9, 8)], [[0, 0, 0], [10, 20, 30], [10, 20, 30], [0, 0, 0], [0, 0, 0]]); // prettier-ignore
});

t.test('a picture too large for its screen is cut off, and a television is drawn at a third', async (t) => {
  const small = await onScreen({ width: 2, height: 2, strideBytes: 4, bitsPerPixel: 16 }, { width: 64, height: 64 });
  await small.display.show(colours);
  t.same(small.at(1, 1), [255, 0, 0]);
  const { display } = await onScreen({ width: 1920, height: 1080, strideBytes: 3840, bitsPerPixel: 16 });
  t.same([display.width, display.height], [640, 360]);
});
