import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { MAIN, scratch, skywave } from '../../../support/skywave.js';

t.test('with no configuration it plays the demo, and remembers it in --state', async (t) => {
  const folder = scratch(t);
  const wav = join(folder, 'out.wav');
  const { status, events, summary } = skywave([
    'run',
    '--fast',
    '--seconds',
    '8',
    '--json',
    '--wav',
    wav,
    '--state',
    folder,
  ]);
  t.equal(status, 0);
  t.match(summary, { event: 'summary', inputSeconds: 8, bearer: 'drm', selected: 'A10001', audioFrames: { bad: 0 } });
  t.ok(summary.firstAudioSeconds < 2.5 && summary.audioFrames.good > 100);
  t.ok(events.some(({ event, type }) => event === 'object' && type === 'journaline'));
  t.ok(Math.abs(statSync(wav).size / 192_000 - 8) < 0.05);
  t.match(JSON.parse(readFileSync(join(folder, 'state.json'), 'utf8')), {
    version: 1,
    last: { id: 'A10001' },
    starts: null,
  });
});

t.test('SIGTERM ends it cleanly, with the summary last', async (t) => {
  const child = spawn(process.execPath, [MAIN, 'run', '--fast', '--json', '--state', scratch(t)]);
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  t.same(await once(child, 'close'), [0, null]);
  t.match(JSON.parse(output.trim().split('\n').at(-1)!), { event: 'summary' });
});

t.test('an empty air is a failure, and a mistake is wrong usage', async (t) => {
  const air = join(scratch(t), 'empty.toml');
  writeFileSync(air, 'board = { version = 1, tuner = [{ type = "si5351", quadrature = "johnson", device = "hw:1" }] }');
  const run = (...args) => skywave(['run', '--fast', '--seconds', '1', '--air', air, ...args]);
  t.match(run(), { status: 1, stderr: /no station was found/ });
  t.match(run('--wav', join(air, 'out.wav')), { status: 2, stderr: /cannot write/ });
  t.match(run('--panel', 'loud'), { status: 2, stderr: /like 8737/ });
});
