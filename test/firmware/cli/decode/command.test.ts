import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { ObjectFolder, safeFileName } from '../../../../firmware/cli/decode/object-folder.js';
import { realSignalPicker } from '../../../../firmware/cli/decode/real-signal.js';
import { fillRandom, tone } from '../../../support/fixed-point.js';
import { fc, holds } from '../../../support/property.js';
import { readRecording, writeWav } from '../../../support/recordings.js';
import { MAIN, scratch, skywave } from '../../../support/skywave.js';

const folder = scratch(t);
const at = (name: string) => join(folder, name);
const TEXT = 'red \u001b[31m \u009b2J alert';
writeFileSync(
  at('station.toml'),
  `[drm]\ninterleaving = "short"\n[[drm.service]]\nid = "A10001"\nlabel = "One"\nprogramme = { music = 1 }\ntexts = [${JSON.stringify(TEXT)}]`,
);
skywave(['transmit', at('station.toml'), '--out', at('if.wav'), '--seconds', '7', '--if', '12000']);

t.test('a real IF on the right channel plays, whatever is on the left', async (t) => {
  const { rateHz, iq } = readRecording(at('if.wav'));
  const hum = fillRandom(new Int16Array(iq.length), 1, 800);
  writeWav(
    at('right.wav'),
    rateHz,
    hum.map((x, i) => (i & 1 ? iq[i - 1] : x)),
  );
  const { status, stdout } = skywave(['decode', at('right.wav')]);
  t.equal(status, 0);
  t.match(stdout, /Signal +DRM, mode B.*\n[^]* good frames, 0 concealed\n[^]*> A10001 +One/);
  t.match(stdout, /text: red .* alert/);
  t.notOk(stdout.includes('\u001b') || stdout.includes('\u009b'), 'text from the air cannot steer the terminal');
});

t.test('a file cut short plays as far as it goes, from standard input too', async (t) => {
  const whole = readFileSync(at('if.wav'));
  const { status, summary } = skywave(['decode', '-', '--json'], { input: whole.subarray(0, 5 * 96_000 + 45) });
  t.equal(status, 0);
  t.match(summary, { event: 'summary', inputSeconds: 5, bearer: 'drm', selected: 'A10001', audioFrames: { bad: 0 } });
  t.ok(summary.audioFrames.good > 30);
});

t.test('a terminal gets a progress bar', async (t) => {
  const command = `"${process.execPath}" "${MAIN}" decode "${at('if.wav')}" --seconds 4`;
  t.match(execFileSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8' }), /█+░+ +\d+ %/);
});

t.test('without the AAC library, one message says so and the rest works', async (t) => {
  const env = { ...process.env, SKYWAVE_FDK: at('absent.so') };
  const { status, stderr, summary } = skywave(['decode', at('if.wav'), '--json'], { env });
  t.match(stderr, /^skywave: no AAC audio: [^\n]*\n$/);
  t.match([status, summary], [0, { services: [{ label: 'One' }], audioFrames: { good: 0 } }]);
});

t.test('noise and silence give "no signal found"', async (t) => {
  for (const [rateHz, level] of [
    [48_000, 0],
    [12_001, 3000],
    [250_000, 3000],
  ]) {
    const file = writeWav(at('nothing.wav'), rateHz, fillRandom(new Int16Array(2 * 3 * rateHz), 2, level));
    const { status, stderr, summary } = skywave(['decode', file, '--json']);
    t.match(stderr, /^skywave: no signal found[^\n]*\n$/);
    t.same([status, summary.event, summary.bearer, summary.services], [1, 'summary', null, []]);
  }
});

t.test('bad input gives one line and exit 2, and destroys nothing', async (t) => {
  writeFileSync(at('empty.wav'), '');
  const before = readFileSync(at('if.wav'));
  for (const [args, cause] of [
    [[at('empty.wav'), '--wav', at('kept.wav')], /it is empty/],
    [[at('station.toml')], /unknown format/],
    [[at('if.wav'), '--wav', at('if.wav')], /is the input itself/],
    [[at('if.wav'), '--wav', at('no/such.wav')], /cannot write/],
    [[at('if.wav'), '--bearer', 'DAB'], /DAB needs a sample rate/],
    [['udp://nowhere'], /is not like udp/],
  ]) {
    const { status, stderr, stdout } = skywave(['decode', ...args]);
    t.same([status, stdout, stderr.split('\n').length], [2, '', 2]);
    t.match(stderr, cause);
  }
  t.equal(skywave(['decode', at('if.wav'), '--rate', 'fast']).status, 2);
  t.notOk(existsSync(at('kept.wav')));
  t.ok(before.equals(readFileSync(at('if.wav'))));
});

t.test('RSCI goes out and comes in by UDP', async (t) => {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  const packets = [];
  socket.on('message', (packet) => packets.push(packet));
  const start = (...args) =>
    spawn(process.execPath, [MAIN, 'decode', ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  await once(start(at('if.wav'), '--rsci', `udp://127.0.0.1:${port}`), 'exit');
  await new Promise((resolve) => socket.close(resolve));

  const listener = start(`udp://:${port}`, '--json');
  const sender = createSocket('udp4');
  let output = '';
  listener.stdout.on('data', (text) => (output += text));
  for (let sent = 0; !output.includes('"selected"') && sent < 5000; sent++) {
    sender.send(packets[sent % packets.length], port, '127.0.0.1');
    await sleep(20);
  }
  sender.close();
  listener.kill('SIGINT');
  t.same(await once(listener, 'close'), [0, null]);
  t.match(JSON.parse(output.trim().split('\n').at(-1)), { event: 'summary', services: [{ id: 'A10001' }] });
});

t.test('only a lopsided or doubled signal is taken for a real one', async (t) => {
  const picked = (pairs: Int16Array) => (realSignalPicker()(pairs), pairs);
  const iq = tone(1000, 0.1, 9000);
  const carrier = iq.map((x, i) => (i & 1 ? 7 : 12_000 + x / 2));
  t.same(picked(iq.slice()), iq);
  t.same(picked(carrier.slice()), carrier);
  t.same(
    picked(iq.map((_, i) => iq[i & ~1])),
    iq.map((x, i) => (i & 1 ? 0 : x)),
  );
});

t.test('objects never replace a file or follow a link', async (t) => {
  const objects = new ObjectFolder(at('objects'));
  const save = (name: string, text: string) => objects.save({ type: 'slide', name, mime: '', body: Buffer.from(text) });
  symlinkSync(at('outside'), at('objects/link.png'));
  t.equal(save('../../a.png', 'first'), at('objects/a.png'));
  t.equal(save('a.png', 'first'), at('objects/a.png'));
  t.match(save('a.png', 'second'), /objects\/a-[\da-f]{10}\.png$/);
  t.match(save('link.png', 'third'), /objects\/link-[\da-f]{10}\.png$/);
  t.same(
    [readFileSync(at('objects/a.png'), 'utf8'), readdirSync(at('objects')).length, existsSync(at('outside'))],
    ['first', 4, false],
  );
});

const namePart = fc.oneof(
  fc.constantFrom('..', '/', '\\', '\0', '-', ' '),
  fc.string({ unit: 'binary', maxLength: 99, size: 'max' }),
);
holds(
  t,
  'any name from the air becomes one plain file name',
  fc.property(fc.array(namePart), (parts) => {
    const name = safeFileName(parts.join(''));
    return /^[^.\-/][^/\\\s\p{C}]*$/u.test(name) && Buffer.byteLength(name) < 240;
  }),
);
