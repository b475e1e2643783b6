import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { SIGNAL_TABLE } from '../../../firmware/cli/transmit/description.js';
import { Signal, openStations } from '../../../firmware/cli/transmit/signal.js';
import { readTypedFile } from '../../../firmware/cli/typed-file.js';
import { bestLikeness, channelOf } from '../../support/likeness.js';
import { readRecording, writeWav } from '../../support/recordings.js';
import { scratch, skywave } from '../../support/skywave.js';

const EXAMPLES = fileURLToPath(new URL('../../../firmware/cli/transmit/examples', import.meta.url));
const STATION = '[drm]\ninterleaving = "short"\n[[drm.service]]\nid = "A1"\nlabel = "Mine"\n';

function write(folder: string, text: string): string {
  writeFileSync(join(folder, 'station.toml'), text);
  return join(folder, 'station.toml');
}

t.test('every example gives a signal', async (t) => {
  for (const name of readdirSync(EXAMPLES)) {
    const description = readTypedFile(join(EXAMPLES, name), SIGNAL_TABLE);
    const [iq] = new Signal(await openStations(description, EXAMPLES), description, {}).blocks(0.2);
    t.ok(iq.every(Number.isFinite) && iq.some((value) => Math.abs(value) > 0.1), name);
  }
});

t.test('every system looks for a sound file beside its description', async (t) => {
  const folder = scratch(t);
  writeWav(join(folder, 'talk.wav'), 48_000, new Int16Array(48_000).fill(1000), 1);
  for (const name of ['drm', 'simulcast', 'dab', 'fm', 'am', 'hd', 'hd-am']) {
    const text = readFileSync(join(EXAMPLES, `${name}.toml`), 'utf8').replaceAll(/music = \d+/g, 'file = "talk.wav"');
    const description = readTypedFile(write(folder, text), SIGNAL_TABLE);
    const firstBlock = async (from: string) => {
      const [iq] = new Signal(await openStations(description, from), description, {}).blocks(0.01);
      return iq;
    };
    await t.resolves(firstBlock(folder), name);
    await t.rejects(firstBlock(EXAMPLES), /talk\.wav: no such file/, name);
  }
});

t.test('a sound file beside the description is heard again from a real signal at 44.1 kHz', async (t) => {
  const folder = scratch(t);
  const sweep = Int16Array.from({ length: 4 * 48_000 }, (_, i) => 8000 * Math.sin(0.03 * i + 5e-7 * i * i));
  writeWav(join(folder, 'sweep.wav'), 48_000, sweep, 1);
  const [out, heard] = ['signal.wav', 'heard.wav'].map((name) => join(folder, name));
  const path = write(folder, `${STATION}programme = { file = "sweep.wav" }\n[channel]\nsnrDb = 25\n`);
  t.equal(skywave(['transmit', path, '--out', out, '--seconds', '4', '--rate', '44.1k', '--if', '12k']).status, 0);
  t.equal(statSync(out).size, 44 + 2 * 4 * 44_100);

  const { summary, events } = skywave(['decode', out, '--json', '--wav', heard]);
  t.match(summary, { bearer: 'drm', services: [{ id: '0000A1', label: 'Mine' }], audioFrames: { bad: 0 } });
  const { snrDb, offsetHz } = events.findLast(({ event }) => event === 'quality');
  t.ok(Math.abs(snrDb - 25) < 1.5 && Math.abs(offsetHz - 12_000) < 2, `${snrDb} dB at ${offsetHz} Hz`);
  const sound = channelOf(readRecording(heard, { keepLevel: true }).iq).subarray(48_000, 52_800);
  t.ok(bestLikeness(sound, sweep, 13).likeness > 0.99);
});

t.test('raw formats hold one signal, which the seed alone changes, and a neighbour lies at its offset', async (t) => {
  const folder = scratch(t);
  const path = write(
    folder,
    '[carrier]\n[[neighbour]]\noffsetHz = -12000\nlevelDb = -6.02\ncarrier = {}\n[channel]\nsnrDb = 60\n',
  );
  const run = (out: string, ...flags: string[]) =>
    skywave(['transmit', path, '--out', out, '--seconds', '0.1', ...flags], { encoding: 'buffer' }).stdout;
  const floats = new Float32Array(Uint8Array.from(run('-', '--format', 'cf32')).buffer);
  t.equal(floats.length, 2 * 4800);
  // A quarter turn backwards in each sample.
  const magnitudes = [0, 2, 4].map((at) => Math.hypot(floats[at], floats[at + 1]) / Math.hypot(floats[0], floats[1]));
  t.same(
    magnitudes.map((magnitude) => magnitude.toFixed(1)),
    ['1.0', '0.7', '0.3'],
  );
  t.ok(floats[2] > floats[3]);

  run(join(folder, 'a.cu8'));
  t.ok(readFileSync(join(folder, 'a.cu8')).every((byte, i) => Math.abs(byte - 127.5 * (1 + floats[i])) <= 0.5001));
  t.notOk(run('-', '--format', 'cf32', '--seed', '2').equals(Buffer.from(floats.buffer)));
});

t.test('a mistake is named, and no file is harmed', async (t) => {
  const folder = scratch(t);
  const out = writeWav(join(folder, 'out.wav'), 8000, new Int16Array(200));
  for (const [text, flags, message] of [
    [STATION.replace('"short"', '"medium"'), [], /station\.toml line 2: drm\.interleaving: .*long/],
    [`${STATION}kbps = 99\n`, [], /station\.toml: the streams do not fit/],
    [STATION, ['--rate', '8000'], /give --rate 10000 or more/],
    [`${STATION}programme = { file = "out.wav" }\n`, [], /is an input of this signal/],
  ] as const) {
    t.match(skywave(['transmit', write(folder, text), '--out', out, ...flags]), { status: 2, stderr: message });
  }
  t.equal(statSync(out).size, 444);
});
