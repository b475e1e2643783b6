import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { connect } from '../../firmware/cli/library.js';
import { noise, put, TestRadio, Workshop } from '../firmware/update/workshop.js';
import { eventually, startSkywave } from '../support/processes.js';
import { fc } from '../support/property.js';
import { MAIN } from '../support/skywave.js';
import type { Section } from './section.js';

const KILLS = 200;
/** The real radio is slow to start, so it runs after one kill in this many; with `--full`, after each. */
const REAL_RADIO_EVERY = 20;
const AIR =
  'board.tuner = [{ type = "si5351", quadrature = "johnson", device = "adc" }]\n[[station]]\nfrequency = 999\nsnrDb = 40\nam.programme.toneHz = 440';

/** A version checks that each of its files is its own, and reads the presets. Given a control link, it runs the real radio. */
function release(shop: Workshop, version: string): string {
  const files = Array.from({ length: 60 }, (_, i) => [`dist/${i % 9}/${i}`, noise(`${i % 3 && version} ${i}`, 30_000)]);
  return shop.pack(version, { files: Object.fromEntries(files), then: MAIN });
}

/** Starts it through the launcher, and asks the radio itself for its first button. */
async function firstPreset(radio: TestRadio, air: string) {
  const endpoint = `ipc://${radio.root}/control`;
  const run = ['--air', air, '--no-panel', '--json', '--control', endpoint];
  const launcher = startSkywave(['update', 'launch', '--root', radio.root, '--patience', '120', '--', ...run]);
  const client = await connect(endpoint, { timeoutMs: 120e3 });
  try {
    return (await client.status()).presets[0]?.label;
  } finally {
    client.close();
    await launcher.stop();
  }
}

export default {
  title: `the updater is killed at ${KILLS} random moments, and the radio is started after each`,
  slow: true,
  async run({ scratch, full }) {
    const shop = await Workshop.open(scratch);
    const air = join(put(scratch, { 'air.toml': AIR }), 'air.toml');
    const model = await shop.radio();
    for (const version of ['1.0.0', '1.5.0']) {
      model.slots.beginTrial();
      model.slots.confirm();
      await shop.serve(release(shop, version));
      await model.fetch();
    }
    await shop.serve(release(shop, '2.0.0'));
    const radio = new TestRadio(join(scratch, 'victim'), shop);

    /** Time counts from the updater's first sign of work, since nothing is at stake while Node loads. */
    async function fetchFor(ms?: number) {
      rmSync(radio.root, { recursive: true, force: true });
      cpSync(model.root, radio.root, { recursive: true });
      const trustOf = ({ root }) => readFileSync(join(root, 'trust.json'), 'utf8');
      const run = startSkywave(['update', 'fetch', '--root', radio.root, '--from', shop.endpoint, '--timeout', '120']);
      await eventually(() => existsSync(radio.slots.path('verifying')) || trustOf(radio) !== trustOf(model));
      const startMs = performance.now();
      if (ms !== undefined) await Promise.race([run.ended, delay(ms).then(() => run.child.kill('SIGKILL'))]);
      return { wasKilled: (await run.ended).signal === 'SIGKILL', tookMs: performance.now() - startMs };
    }

    const rows = ['1.5.0', '1.0.0', '2.0.0'].map((started) => ({
      started,
      kills: 0,
      'with presets': 0,
      'then finished': 0,
    }));
    let { tookMs: wholeMs } = await fetchFor();
    for (const share of fc.sample(fc.noBias(fc.nat(999)), { seed: 1, numRuns: 10 * KILLS })) {
      const done = rows.reduce((sum, { kills }) => sum + kills, 0);
      if (done === KILLS) break;
      const { wasKilled, tookMs } = await fetchFor((wholeMs * share) / 1000);
      // The machine's pace changes, and the kills are to go on reaching the very end.
      wholeMs = wasKilled ? 1.02 * wholeMs : 1.1 * tookMs;
      if (!wasKilled) continue;
      const isReal = full || done % REAL_RADIO_EVERY === 0;
      if (isReal) console.error(`${done} of ${KILLS}`);
      const preset = isReal
        ? await firstPreset(radio, air)
        : await radio.boot().then(() => radio.runs.at(-1)?.split(' ')[1]);
      const row = rows.find(({ started }) => radio.runs.at(-1)?.startsWith(started));
      if (!row || radio.slots.rolledBack.length > 0) throw new Error('a damaged version was started');
      // The rest of a trial is not waited for.
      radio.slots.confirm();
      await radio.fetch();
      row.kills++;
      row['with presets'] += Number(preset === 'Favourite');
      row['then finished'] += Number((radio.slots.staged ?? radio.slots.active).version === '2.0.0');
    }
    shop.close();
    return rows;
  },
} satisfies Section;
