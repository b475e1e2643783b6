import { once } from 'node:events';
import { createServer } from 'node:net';
import t from 'tap';
import { RtlTcpTuner } from '../../../drivers/tuners/rtl-tcp/rtl-tcp.js';
import { SampleStream } from '../../../drivers/tuners/rtl-tcp/sample-stream.js';
import { linuxHardware } from '../../../hal/linux/hardware.js';
import { SampleRing } from '../../../hal/ring.js';
import { fc, holds } from '../../support/property.js';
import { keptLog, takeAll, toneDb, until, virtualBoard } from '../../support/virtual-board.js';

const GREETING = Buffer.from('52544c30000000050000001d', 'hex');
const RATE_HZ = 1_024_000;

async function dongle(stations: [string, number][], keys = '') {
  const board = await virtualBoard(`
    clocks = { oscillatorPpm = 0 }
    station = [${stations.map(([hz, snrDb]) => `{ frequency = "${hz}", snrDb = ${snrDb}, carrier = {} }`)}]
    [[board.tuner]]
    type = "rtl_tcp"
    ${keys}`);
  const [tuner] = board.tuners;
  await tuner.open();
  const listen = async (seconds = 0.45) => (await board.run(seconds), takeAll(tuner.ring));
  return { ...board, tuner, listen };
}

const start = (iq) => iq.subarray(0, 8192);
const end = (iq) => iq.subarray(-8192);
const hears = (iq, hz) => toneDb(iq, RATE_HZ, hz) > toneDb(iq, RATE_HZ, hz + 3000) + 20;
const rms = (iq) => Math.sqrt(iq.reduce((sum, sample) => sum + sample * sample, 0) / iq.length) / 256;

t.test('the rate follows the bandwidth, and only a wide channel lies on DC', async (t) => {
  const { tuner } = await dongle([]);
  t.same(await tuner.tune(222.064e6, 1536e3), { rateHz: 2_048_000, offsetHz: 0 });
  for (const bandwidthHz of [10e3, 200e3, 400e3]) {
    const { rateHz, offsetHz } = await tuner.tune(90e6 + 20 * bandwidthHz, bandwidthHz);
    t.equal(rateHz, RATE_HZ);
    t.ok(Math.abs(offsetHz) > bandwidthHz / 2 && Math.abs(offsetHz) + bandwidthHz / 2 <= 0.4 * rateHz);
  }
});

for (const keys of ['hf = "direct-q"', 'hf = "direct-i"', 'hf = "built-in"\ncrystalPpm = -47', 'hf = "upconverter"']) {
  t.test(`HF and VHF are both heard with ${keys.replace('\n', ', ')}`, async (t) => {
    const { tuner, listen } = await dongle([['6175 kHz', 30], ['98.8 MHz', 40]], keys); // prettier-ignore
    for (const hz of [6175e3, 98.8e6, 6175e3]) {
      const { offsetHz } = await tuner.tune(hz, 10e3);
      t.ok(hears(start((await listen()).iq), offsetHz));
    }
  });
}

t.test('samples from before a retune are dropped, at whatever point of a buffer it comes', async (t) => {
  const { tuner, listen } = await dongle([['98.8 MHz', 40]], 'gain = 28');
  for (let step = 0; step < 7; step++) {
    const { offsetHz } = await tuner.tune(98.8e6, 200e3);
    t.ok(hears(start((await listen(0.32 + 0.02 * step)).iq), offsetHz));
    await tuner.tune(104e6, 200e3);
    t.ok(rms(start((await listen(0.33)).iq)) < 2);
  }
});

t.test('a neighbouring channel is reached without moving the dongle or losing a sample', async (t) => {
  const { tuner, listen } = await dongle([['6180 kHz', 30]], 'hf = "direct-q"');
  await tuner.tune(6175e3, 10e3);
  await listen();
  const { offsetHz } = await tuner.tune(6180e3, 10e3);
  const { iq, frames } = await listen(0.13);
  t.equal(frames, 131_072);
  t.ok(hears(start(iq), offsetHz));
});

t.test('gain control brings a strong and a weak band into the converter', async (t) => {
  const { tuner, listen } = await dongle([['98.8 MHz', 75]]);
  for (const hz of [98.8e6, 104e6]) {
    await tuner.tune(hz, 200e3);
    for (let second = 0; second < 4; second++) await listen();
    const level = rms(end((await listen()).iq));
    t.ok(level > 4 && level < 40, `${level.toFixed(1)} steps at ${hz} Hz`);
  }
});

t.test("the dongle's own gain control is used when asked for", async (t) => {
  const { tuner, listen } = await dongle([['98.8 MHz', 70]], 'gain = "tuner"');
  await tuner.tune(98.8e6, 200e3);
  t.ok(Math.abs(rms(start((await listen()).iq)) - 33) < 10);
});

t.test('a server that vanishes is logged, and found again on the same station', async (t) => {
  const { tuner, listen, simulation, log } = await dongle([['98.8 MHz', 40]]);
  const { offsetHz } = await tuner.tune(98.8e6, 200e3);
  await listen();
  simulation.inject('rtl_tcp', 1);
  const down = await listen(1);
  const back = await listen(1.3);
  t.equal(down.frames, 0);
  t.ok(hears(start(back.iq), offsetHz));
  t.same([...down.marks, ...back.marks], [{ kind: 'gap', frames: 0, at: 0 }]);
  t.match(log.lines, [/^warn: lost rtl_tcp at 127.0.0.1:1234/, /^info: RTL-SDR works again/]);
});

holds(
  t,
  'I and Q keep their places however TCP splits them, and whatever is dropped',
  fc.property(
    fc.uint8Array({ minLength: 2, maxLength: 200 }),
    fc.array(fc.nat(20)),
    fc.nat(50),
    (samples, cuts, stale) => {
      const ring = SampleRing.create(256, 250);
      const stream = new SampleStream(ring);
      let rest = Buffer.concat([GREETING, samples]);
      let toDrop = stale;
      for (const cut of [...cuts, 1000]) {
        const piece = stream.afterGreeting(rest.subarray(0, cut))!;
        stream.take(piece, Math.min(toDrop, piece.length));
        toDrop = Math.max(0, toDrop - piece.length);
        rest = rest.subarray(cut);
      }
      const got = [...takeAll(ring).iq].map((sample) => sample / 256 + 127.5);
      const whole = [...samples.subarray(0, samples.length & ~1)];
      const dropped = whole.length - got.length;
      return (
        String(got) === String(whole.slice(dropped)) && dropped >= Math.min(stale, whole.length) && dropped <= stale + 1
      );
    },
  ),
  2000,
);

/** The driver on Linux, against a server of the test's own. */
async function overTcp(t, serve) {
  const server = createServer((socket) => serve(socket.on('error', () => undefined))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const log = keptLog();
  const options = { name: 'dongle', bands: [], host: '127.0.0.1', port: server.address().port, settleMs: 0 };
  const settings = { hf: 'direct-q', upconverterHz: 0, gain: 20.7, crystalPpm: -3, biasTee: true } as const;
  const tuner = new RtlTcpTuner(await linuxHardware(), log, { ...options, ...settings });
  t.teardown(async () => (await tuner.close(), server.close()));
  await tuner.open();
  return { tuner, log };
}

t.test('over a real socket it sends the commands of rtl_tcp, and again after reconnecting', async (t) => {
  const heard: string[] = [];
  const { tuner } = await overTcp(t, (socket) => {
    const index = heard.push('') - 1;
    socket.write(GREETING);
    socket.on('data', (bytes) => {
      heard[index] += bytes.toString('hex');
      if (heard[index].length < 80) return;
      if (index === 0) socket.destroy();
      else socket.write(Buffer.alloc(2 ** 19, Buffer.of(255, 0)));
    });
  });
  await tuner.tune(222_064_000, 1536e3);
  await until(() => tuner.ring.filledFrames > 0);
  const commands = '0900000000 05fffffffd 0e00000001 0800000000 0300000001 04000000cf 02001f4000 010d3c6d80';
  t.same(heard, Array(2).fill(commands.replaceAll(' ', '')));
  t.same([...takeAll(tuner.ring).iq.subarray(0, 2)], [32_640, -32_640]);
});

t.test('it hangs up with an orderly end even amid samples, since a bare reset stalls rtl_tcp', async (t) => {
  let far;
  const { tuner } = await overTcp(t, (socket) => (far = socket.resume()));
  await until(() => far);
  const ending = new Promise((resolve) => far.on('end', () => resolve('end')).on('error', ({ code }) => resolve(code)));
  far.write(Buffer.concat([GREETING, Buffer.alloc(1000)]));
  await tuner.close();
  t.equal(await ending, 'end');
});

t.test('a server that is not rtl_tcp is named as the cause', async (t) => {
  const { tuner, log } = await overTcp(t, (socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'));
  await tuner.tune(98.8e6, 200e3);
  await until(() => log.lines.length > 0);
  t.match(log.lines[0], /what answers is not rtl_tcp at 127.0.0.1:\d+: correct "host" and "port"/);
  t.equal(tuner.ring.filledFrames, 0);
});
