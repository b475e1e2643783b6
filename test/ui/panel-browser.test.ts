import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { systemClock } from '../../hal/clock.js';
import { servePanel } from '../../ui/panel/server.js';
import { launchChromium, needsChromium } from '../support/chromium.js';
import { showsText } from '../support/display-text.js';
import { bench, png, station, STATIONS } from './fixtures.js';

const TOKEN = 'a-token-for-the-test';

async function until(condition: () => unknown): Promise<void> {
  while (!(await condition())) await delay(20);
}

/** Notes each piece of sound that the page starts. */
function recordSound() {
  const { start } = AudioBufferSourceNode.prototype;
  globalThis.played = [];
  AudioBufferSourceNode.prototype.start = function (when) {
    globalThis.played.push([0, 1].map((channel) => this.buffer.getChannelData(channel)[0]));
    start.call(this, when);
  };
}

t.test('the panel in Chromium', needsChromium, async (t) => {
  const { radio, front, log, set } = await bench();
  const events = [];
  const input = (event) => (events.push(event), front.input(event));
  const options = { radio, display: front, input, clock: systemClock, log, token: TOKEN };
  let server = await servePanel({ ...options, port: 0 });
  const browser = await launchChromium();
  t.teardown(() => Promise.all([browser.close(), server.close()]));
  const page = await browser.newPage();
  const errors = [];
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.addInitScript(recordSound);
  await page.goto(`${server.url}?token=${TOKEN}`);
  const button = (name: string | RegExp) => page.getByRole('button', { name });
  const next = async (list: unknown[]) => (await until(() => list.length > 0), list.splice(0));

  await t.test('shows the pixels of the display', async (t) => {
    await page.locator('#label', { hasText: 'Harbour FM' }).waitFor();
    t.equal(page.url(), server.url, 'the token has left the address');
    const read = () =>
      page.locator('#display').evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return Array.from(
          { length: 128 * 64 },
          (_, i) => data[(canvas.width / 32) * (canvas.width * (i >> 7) + (i & 127))],
        );
      });
    const image = async () => ({
      kind: 'pixels',
      width: 128,
      height: 64,
      rgba: (await read()).flatMap((red) => [red, 0, 0, 0]),
    });
    await until(async () => showsText(await image(), 'Harbour FM'));
    t.ok(showsText(await image(), 'Shipping news'));
  });

  await t.test('has keys and a knob for the pointer', async (t) => {
    await button('Button 2: Радио Маяк').click();
    t.same(await next(events), [{ type: 'press', key: 'preset-2' }]);
    await button('Button 4: empty').hover();
    await page.mouse.down();
    t.same(await next(events), [{ type: 'hold', key: 'preset-4' }]);
    await page.mouse.up();
    const { x, y, width } = await button('Knob').boundingBox();
    await page.mouse.move(x + width / 2, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + width - 10, y + width / 2 + 5);
    await page.mouse.up();
    await until(() => events.some(({ type }) => type === 'turn'));
    t.same(events.splice(0).at(-1), { type: 'turn', detents: 5 }, 'a quarter turn, and no push');
  });

  await t.test('works by keyboard', async (t) => {
    await button('Knob').focus();
    const keys = {
      ArrowLeft: { type: 'turn', detents: -1 },
      Enter: { type: 'press', key: 'select' },
      Escape: { type: 'press', key: 'back' },
      'Shift+Digit5': { type: 'hold', key: 'preset-5' },
    };
    for (const [key, event] of Object.entries(keys)) {
      await page.keyboard.press(key);
      t.same(await next(events), [event], key);
    }
    radio.commands.length = 0;
    await button(/^北京电台/).press('Enter');
    t.same(await next(radio.commands), [{ type: 'select', id: STATIONS[4].key }]);
    await page.getByLabel('Frequency').pressSequentially('98,8 MHz\n');
    t.same([await next(radio.commands), events], [[{ type: 'tune', hz: 98_800_000 }], []], 'typing presses no keys');
    await page.getByLabel('Weather').press('Space');
    t.same(await next(radio.commands), [{ type: 'set', setting: 'weather', on: true }]);
    t.notMatch(
      await page.locator('main').ariaSnapshot(),
      /- (button|slider|checkbox|textbox|img)(?! ")/,
      'all have names',
    );
  });

  await t.test('plays the sound', async (t) => {
    await button('Listen here').click();
    const samples = new Int16Array(1920).map((_, i) => (i % 2 ? -8192 : 16_384));
    await until(() => (radio.emit({ type: 'audio', samples }), page.evaluate(() => globalThis.played.length)));
    t.same(await page.evaluate(() => globalThis.played[0]), [0.5, -0.25]);
  });

  await t.test('draws the scopes', async (t) => {
    const db = Array.from({ length: 64 }, (_, i) => -Math.abs(i - 32));
    const scope = {
      spectrum: { fromHz: -1e4, toHz: 1e4, db },
      constellation: [1, 1, -1, 1],
      impulse: { fromMs: -2, toMs: 6, db },
    };
    const hasTrace = (canvas) =>
      canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.some((red, i) => i % 4 === 0 && red > 240);
    for (const name of ['Spectrum', 'Constellation', 'Impulse response']) {
      const canvas = page.getByRole('img', { name });
      await t.resolves(
        until(() => (radio.scopeWatchers.forEach((watcher) => watcher(scope)), canvas.evaluate(hasTrace))),
        name,
      );
    }
  });

  await t.test('shows slides, Journaline, following and updates', async (t) => {
    radio.setSlide(png(32, 24, () => [0, 90, 200]));
    await page.getByAltText('Slide: cover.png').waitFor();
    await button('Tides').click();
    await page.getByRole('cell', { name: '06:12' }).waitFor();
    await set({
      following: { phase: 'home', standby: { bearer: 'fm', hz: 98.8e6 }, alternatives: [] },
      update: { phase: 'ready', version: '1.2.0', progress: 1 },
    });
    await page.getByText('FM 98.8 MHz · ready').waitFor();
    await button('Restart now').click();
    t.same(await next(radio.commands), [{ type: 'install' }]);
  });

  await t.test('keeps text from the air as text, and fits a phone', async (t) => {
    const markup = `<img src=x id=injected>${'W'.repeat(80)}`;
    const hostile = station(markup, 999);
    radio.pages = [{ id: 0, kind: 'menu', title: markup, items: [{ label: markup, target: 1 }] }];
    const announcement = { kind: 'alarm', label: markup };
    await set({ station: hostile, stations: [hostile], presets: [hostile], text: { text: markup }, announcement });
    await page.getByRole('heading', { name: markup }).waitFor();
    t.match(await page.getByRole('alert').textContent(), `EMERGENCY · ${markup}`);
    t.equal(await page.locator('#injected').count(), 0);
    await page.setViewportSize({ width: 320, height: 640 });
    t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    t.same(errors, [], 'no script error and no breach of the policy so far');
  });

  await t.test('comes back after the radio restarts', async (t) => {
    await server.close();
    await page.getByText('does not answer').waitFor();
    await set({ station: STATIONS[1], announcement: undefined });
    server = await servePanel({ ...options, port: Number(new URL(server.url).port) });
    await page.locator('#label', { hasText: 'आकाशवाणी' }).waitFor();
    t.notOk(await page.getByRole('alert').isVisible());
  });
});
