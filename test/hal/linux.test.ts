/** The real back end, on what any Linux machine can offer: ALSA's plugins, a pty, a socket and folders like sysfs. */
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { VirtualClock } from '../../firmware/sim/board/virtual-clock.js';
import { alsaPlayback, startCapture } from '../../hal/linux/alsa.js';
import { filesIn } from '../../hal/linux/files.js';
import { openFramebuffer } from '../../hal/linux/framebuffer.js';
import { findGpioBase } from '../../hal/linux/gpio.js';
import { LinuxI2cBus } from '../../hal/linux/i2c.js';
import { loadAddon } from '../../hal/linux/native.js';
import { openSerial } from '../../hal/linux/serial.js';
import { systemdWatchdog } from '../../hal/linux/systemd.js';
import { SampleRing } from '../../hal/ring.js';
import { scratch } from '../support/skywave.js';
import { takeAll, until } from '../support/virtual-board.js';

const folder = scratch(t);
const at = (name: string) => join(folder, name);

function put(files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
}

function socat(t, ...addresses: string[]) {
  const child = spawn('socat', addresses);
  t.teardown(() => child.kill());
  return child;
}

const ramp = Int16Array.from({ length: 2 * 48_000 }, (_, i) => 7 * i);
put({
  'in.raw': new Uint8Array(ramp.buffer),
  'asound.conf': `
    pcm.adc { type file slave.pcm { type null } file "/dev/null" infile "${at('in.raw')}" }
    pcm.dac { type file slave.pcm { type null } file "${at('out.raw')}" }`,
});
process.env.ALSA_CONFIG_PATH = at('asound.conf');

t.test('ALSA captures whole periods straight into the shared ring', async (t) => {
  const clock = new VirtualClock();
  const ring = SampleRing.create(48_000);
  const sink = { room: () => ring.writable(), filled: () => ring.commit(512), overrun: t.fail, lost: t.fail };
  const capture = await startCapture(clock, { device: 'adc', rateHz: 48_000, periodFrames: 512 }, sink);
  await clock.advance(500);
  await capture.close();
  await clock.advance(100);
  const { iq, frames } = takeAll(ring);
  t.ok(Math.abs(frames - 24_000) <= 512);
  t.equal(Buffer.compare(Buffer.from(iq.buffer), Buffer.from(ramp.buffer, 0, 4 * frames)), 0);
});

t.test('ALSA plays every period once and in order, a buffer ahead of real time', async (t) => {
  const clock = new VirtualClock();
  const playback = alsaPlayback(clock, 'dac', t.fail);
  let played = 0;
  await playback.start((period) => period.set(ramp.subarray(played, (played += period.length))));
  await clock.advance(500);
  await playback.close();
  t.ok(Math.abs(played / 2 - 0.7 * 48_000) <= 1920);
  t.equal(Buffer.compare(readFileSync(at('out.raw')), Buffer.from(ramp.buffer, 0, 2 * played)), 0);
});

t.test('a missing sound card is named, with the cure', async (t) => {
  const started = alsaPlayback(new VirtualClock(), 'nowhere', t.fail).start(t.fail);
  await t.rejects(started, /no sound card "nowhere" for playback: .*aplay -L/);
});

t.test('a serial port carries every byte both ways, and tells when it is unplugged', async (t) => {
  const far = socat(t, `pty,raw,echo=0,link=${at('tty')}`, '-');
  await until(() => existsSync(at('tty')));
  const heard: number[] = [];
  let reason;
  const port = await openSerial(
    { path: at('tty'), baud: 9600 },
    { data: (bytes) => heard.push(...bytes), lost: (error) => (reason = error) },
  );
  const everyByte = [...Array(256).keys()];
  far.stdout.pipe(far.stdin);
  port.write(Uint8Array.from(everyByte));
  await until(() => heard.length >= 256);
  t.same(heard, everyByte);
  await t.rejects(openSerial({ path: at('tty'), baud: 9600 }, {}), /another program has it/);
  far.kill();
  await until(() => reason);
  t.match(reason.message, /lost the serial port .*tty: plug it in again/);
  await port.close();
  await t.rejects(
    openSerial({ path: at('none'), baud: 9600 }, {}),
    /cannot open the serial port .*none: it is not there/,
  );
});

t.test('systemd hears of readiness, life and the end on its socket', async (t) => {
  let heard = '';
  socat(t, '-u', `unix-recv:${at('notify')}`, '-').stdout.on('data', (text) => (heard += text));
  await until(() => existsSync(at('notify')));
  process.env.NOTIFY_SOCKET = at('notify');
  const watchdog = await systemdWatchdog();
  watchdog.ready();
  watchdog.feed();
  watchdog.stopping();
  await until(() => heard.includes('STOPPING'));
  t.equal(heard, 'READY=1WATCHDOG=1STOPPING=1');
});

t.test("the GPIO base is that of the header's chip, among others", async (t) => {
  put({
    'gpio/gpiochip512/label': 'gpio-brcmstb@107d508500\n',
    'gpio/gpiochip571/label': 'pinctrl-rp1\n',
    'gpio/gpiochip571/base': '571\n',
    'gpio/export': '',
  });
  t.equal(await findGpioBase(at('gpio')), 571);
  await t.rejects(findGpioBase(at('none')), /has no GPIO chip labelled pinctrl-bcm2835/);
});

t.test("a framebuffer's layout comes from sysfs, and writes land in place", async (t) => {
  const sysfs = { modes: 'U:4x2p-0\n', virtual_size: '4,4\n', bits_per_pixel: '16\n', stride: '16\n' };
  put({
    fb1: new Uint8Array(32),
    ...Object.fromEntries(Object.entries(sysfs).map(([name, text]) => [`graphics/fb1/${name}`, text])),
  });
  const screen = await openFramebuffer(at('fb1'), at('graphics'));
  t.same(screen.layout, { width: 4, height: 2, strideBytes: 16, bitsPerPixel: 16 });
  await screen.write(16, Uint8Array.of(1, 2));
  await screen.close();
  t.same([...readFileSync(at('fb1')).subarray(15, 19)], [0, 1, 2, 0]);
  put({ 'graphics/fb1/bits_per_pixel': '8\n' });
  await t.rejects(openFramebuffer(at('fb1'), at('graphics')), /it has 8 bits a pixel: set 16 or 32/);
  await t.rejects(openFramebuffer(at('fb2'), at('graphics')), /fb2: there is none/);
});

t.test('I2C exchanges never interleave, and each errno gets its cure', async (t) => {
  const steps: string[] = [];
  let errno = 0;
  const raw = {
    async i2cWrite(address, length) {
      if (errno) throw Object.assign(new Error(), { errno, code: '' });
      steps.push(`write ${length} to ${address}`);
      await delay(2);
      return { bytesWritten: Math.min(length, 200) };
    },
    i2cRead: async (address, length, buffer) => (
      steps.push(`read from ${address}`),
      buffer.fill(9),
      { bytesRead: length }
    ),
  };
  const bus = new LinuxI2cBus(async () => raw);
  const [first, second] = [8, 9].map((address) => bus.device('chip', { bus: 1, address }));
  const [reply] = await Promise.all([first.query(Uint8Array.of(1), 2), second.write(new Uint8Array(129))]);
  t.same([...reply, ...steps], [9, 9, 'write 1 to 8', 'read from 8', 'write 129 to 9']);
  await t.rejects(first.write(new Uint8Array(201)), { fault: 'garbled' });
  for (const [number, fault] of [
    [121, 'no-answer'],
    [-121, 'no-answer'],
    [-2, 'no-bus'],
    [13, 'forbidden'],
    [16, 'claimed'],
    [-5, 'garbled'],
  ]) {
    errno = number;
    await t.rejects(first.write(Uint8Array.of(1)), { fault, message: /the chip at 0x08 on I2C bus 1/ });
  }
});

t.test('a native module that was not built gets a clear message', async (t) => {
  const loaded = loadAddon('i2c-bus', 'I2C', () => import(at('i2c-bus.js')));
  await t.rejects(loaded, {
    name: 'InputError',
    message: /^I2C needs the package i2c-bus, which is not built here .*build-essential/,
  });
});

t.test('stored files are written, replaced and read, in a folder made on demand', async (t) => {
  const files = filesIn(at('state/deep'));
  t.same([await files.read('a'), await files.rename('a', 'b')], [undefined, false]);
  await files.write('a', Buffer.from('one'));
  t.ok(await files.rename('a', 'b'));
  t.same([String(await files.read('b')), readdirSync(at('state/deep'))], ['one', ['b']]);
  await t.rejects(filesIn(at('in.raw/state')).write('a', Buffer.of()), /cannot write .*not a folder/);
});
