import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS =
  'disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync';

const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.SKYWAVE_CHROMIUM ?? onPath.find((path) => existsSync(path));

/** Options for a test that needs a browser: `t.test('name', needsChromium, ...)`. */
export const needsChromium = {
  skip: executablePath ? false : 'install Chromium, or set SKYWAVE_CHROMIUM to its path',
  timeout: 300_000,
};

export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: FLAGS.split(' ').map((flag) => `--${flag}`) });
}
