/** The process really dies inside the AAC library, and is started again as the service manager would. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { MAX_CRASHES } from '../../../../firmware/radio/memory/crash-guard.js';
import { connect } from '../../../../firmware/remote/client.js';
import { eventually, startSkywave } from '../../../support/processes.js';
import { scratch } from '../../../support/skywave.js';

const POISON = ['--import', new URL('./poison.js', import.meta.url).href];
const AIR = `
board = { tuner = [{ type = "si5351", quadrature = "johnson", device = "card" }] }
firstStation = { frequency = 6175, bearer = "drm" }
[[station]]
frequency = 6175
drm = { interleaving = "short", service = [{ id = "BAD001", stereo = true, programme = { toneHz = 440 } }] }
[[station]]
frequency = 7320
drm = { interleaving = "short", service = [{ id = "A10001", programme = { toneHz = 880 } }] }
`;

function radioIn(folder: string) {
  const air = join(folder, 'air.toml');
  writeFileSync(air, AIR);
  return (node: string[], ...flags: string[]) =>
    startSkywave(['run', '--air', air, '--state', folder, '--fast', '--json', ...flags], { node });
}

t.test('after one crash, the station plays again', async (t) => {
  const start = radioIn(scratch(t));
  t.equal((await start(POISON, '--seconds', '5').ended).signal, 'SIGSEGV');
  const { stdout } = await start([], '--seconds', '5').ended;
  const { selected, audioFrames } = JSON.parse(stdout.trim().split('\n').at(-1));
  t.ok(selected === 'BAD001' && audioFrames.good > 50);
});

t.test('a station that always crashes is left alone, and another can be chosen', async (t) => {
  const folder = scratch(t);
  const start = radioIn(folder);
  for (let crash = 0; crash < MAX_CRASHES; crash++)
    t.equal((await start(POISON, '--seconds', '5').ended).signal, 'SIGSEGV');

  const endpoint = `ipc://${folder}/control`;
  const radio = start(POISON, '--control', endpoint);
  const client = await connect(endpoint, { timeoutMs: 120_000 });
  t.teardown(() => (client.close(), radio.stop()));
  await eventually(async () => /failed several times/.test((await client.status()).notices));
  await client.send({ type: 'tune', hz: 7320e3 });
  await eventually(async () => (await client.status()).reception?.audioFrames.good > 50);
  t.match(await client.status(), { station: { id: 'A10001' }, notices: { length: 0 } });
  t.equal((await radio.stop()).status, 0);
});
