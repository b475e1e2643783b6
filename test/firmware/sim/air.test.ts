import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readAirFile } from '../../../firmware/cli/board/air-file.js';
import { TunerReceiver } from '../../../firmware/cli/pipeline/tuner-receiver.js';
import { Arena } from '../../../firmware/dsp/arena.js';
import { openAir } from '../../../firmware/sim/air/air.js';
import { antennaIn } from '../../../firmware/sim/air/antenna.js';
import { Converter, type SamplesKernel } from '../../../firmware/sim/air/converter.js';
import { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { Random } from '../../../firmware/sim/random.js';
import { fidelityDb, saturate, tone } from '../../support/fixed-point.js';
import { writeWav } from '../../support/recordings.js';
import { needsSignals, signalPath } from '../../support/signals.js';
import { scratch } from '../../support/skywave.js';
import { takeAll, toneDb, virtualBoard } from '../../support/virtual-board.js';

const airOf = (toml: string, folder = '.') => openAir(readAirFile({ toml }).description, folder);
const near = (t, found: number, wanted: number, within: number) =>
  t.ok(Math.abs(found - wanted) <= within, `${found} is about ${wanted}`);
const powerDb = (iq) => 10 * Math.log10(iq.reduce((sum, x) => sum + x * x, 0) / (iq.length / 2));

function sample(air, centreHz: number, seconds: number, frames = 9600, rateHz = 48_000) {
  const iq = new Float32Array(2 * frames);
  antennaIn(air, 1).listen(rateHz).render(centreHz, seconds, iq);
  return iq;
}

t.test('the kernels equal their plain twins', async (t) => {
  const arena = new Arena();
  const kernel = arena.load<SamplesKernel>(new URL('../../../firmware/sim/air/kernels/samples.wasm', import.meta.url));
  const random = new Random(1);
  const [re, im, pairs] = [64, 64, 128].map((length) => arena.int16(length).map(() => random.uint32()));
  const [reAt, imAt, pairsAt] = [re, im, pairs].map((values) => arena.int16(values.length));
  const bytes = arena.uint8(128);
  for (const [factor, shift] of [
    [16_384, 14],
    [9001, 25],
    [12_345, 3],
    [3, 0],
  ]) {
    [re, im, pairs].forEach((values, i) => [reAt, imAt, pairsAt][i].set(values));
    kernel.addScaled(reAt.byteOffset, imAt.byteOffset, pairsAt.byteOffset, 64, factor, shift);
    kernel.toBytes(pairsAt.byteOffset, bytes.byteOffset, 64);
    const sums = [...pairs].map((x, at) =>
      saturate(x + saturate(Math.floor(((at % 2 ? im : re)[at >> 1] * factor) / 2 ** shift + 0.5))),
    );
    t.same([...pairsAt], sums);
    t.same(
      [...bytes],
      sums.map((x) => (x >> 8) + 128),
    );
  }
});

t.test('timers fire in order at their own moments, with their promises between them', async (t) => {
  const clock = new VirtualClock();
  const fired: string[] = [];
  const note = (name: string) => () => fired.push(`${name}@${clock.nowMs()}`);
  clock.after(5, note('b'));
  clock.after(5, note('c'));
  clock.after(3, note('never'))();
  clock.after(1, () => Promise.resolve().then(() => clock.after(1.5, note('a'))));
  clock.after(11, note('later'));
  await clock.advance(10);
  t.same([fired, clock.nowMs()], [['a@2.5', 'b@5', 'c@5'], 10]);
});

t.test('a station stands above the noise by what its file says', async (t) => {
  const air = await airOf(`station = [
    { frequency = 6175, snrDb = 20, drm.service = [{ id = "1", payloadSeed = 1 }] },
    { frequency = "100 MHz", snrDb = 30, carrier = {} }]`);
  const noiseDb = powerDb(sample(air, 9e6, 0));
  near(t, noiseDb, 10 * Math.log10(4 * 4.8), 0.2);
  // Mode B at 10 kHz has 207 carriers, 46 7/8 Hz apart.
  near(t, powerDb(sample(air, 6170e3, 1)) - (noiseDb + 10 * Math.log10((207 * 46.875) / 48_000)), 20.2, 0.4);
  near(t, toneDb(sample(air, 100.2e6, 0, 9600, 1.024e6), 1.024e6, -200e3), 30 + 10 * Math.log10(10 / 200), 0.2);
});

t.test('levels follow their points, cycles and hours', async (t) => {
  const { stations } = await airOf(`
    start = 2026-03-15T23:00:00Z
    station = [
      { frequency = 999, snrDb = [[10, 30], [20, 10], [20, 25]], repeatSeconds = 100, carrier = {} },
      { frequency = 999, onAir = [[5, 10], ["23:30", "0:30"]], carrier = {} }]`);
  t.same(
    [0, 15, 19, 20, 99, 115].map((seconds) => stations[0].snrDbAt(seconds)),
    [30, 20, 12, 25, 25, 20],
  );
  const isOn = (seconds) => stations[1].snrDbAt(seconds) === 35;
  t.same([4, 5, 10, 1799, 1800, 5399, 5400, 86_400 + 1800].map(isOn), [
    false,
    true,
    false,
    false,
    true,
    true,
    false,
    true,
  ]);
});

t.test('fading starts at its point', async (t) => {
  const air = await airOf('station = [{ frequency = 6175, snrDb = 50, fading = [[10, 4]], carrier = {} }]');
  const spreadDb = (from: number) => {
    const levels = [0, 1, 2, 3, 4, 5].map((second) => toneDb(sample(air, 6170e3, from + second, 480), 48_000, 5000));
    return Math.max(...levels) - Math.min(...levels);
  };
  t.ok(spreadDb(0) < 0.1 && spreadDb(10) > 4);
});

t.test('a tuner that looks away briefly, or shares a station with another, finds it unbroken', async (t) => {
  const toml = 'station = [{ frequency = 6175, snrDb = 80, drm.service = [{ id = "1", payloadSeed = 1 }] }]';
  const shared = await airOf(toml);
  const converters = [await airOf(toml), shared, shared].map((air) =>
    Object.assign(new Converter(air, 48_000, 1), { clockPpm: 100 }),
  );
  const render = (index: number, block: number) =>
    converters[index].render((480 * block) / 48_004.8, 480, [{ centreHz: 6175e3, gainAt: () => 0.2 }]).slice();
  for (let block = 0; block < 50; block++) {
    const [alone, steady] = [render(0, block), render(1, block)];
    if (block > 40 && block < 46) continue;
    const restless = render(2, block);
    if (block === 46) t.ok(fidelityDb(steady, alone) > 50 && fidelityDb(restless, alone) > 50);
  }
});

t.test('a programme can be named, and delayed by its station', async (t) => {
  const read = (name: string) =>
    readAirFile({
      toml: `programmes.Jazz = { music = 3, delaySeconds = 1 }
    [[station]]
    frequency = 999
    delaySeconds = 2
    am.programme = "${name}"`,
    });
  t.same(read('jazz').description.station[0].am.programme, { music: 3, delaySeconds: 3 });
  t.throws(() => read('rock'), /line 5: station\[1\].am.programme: "rock" is not in \[programmes\].*Jazz/);
});

t.test("a user's recording comes at its frequency, in a loop, without its mirror image", async (t) => {
  const folder = scratch(t);
  writeWav(join(folder, 'iq.wav'), 12_000, tone(1200, 2000 / 12_000, 900));
  writeWav(
    join(folder, 'real.wav'),
    48_000,
    tone(48_000, 13_000 / 48_000, 20_000).filter((_, at) => at % 2 === 0),
    1,
  );
  writeWav(join(folder, 'silent.wav'), 48_000, new Int16Array(9600));
  const heard = async (keys: string) =>
    sample(await airOf(`station = [{ frequency = 6175, snrDb = 50, recording = { ${keys} } }]`, folder), 6170e3, 7.05);
  for (const [keys, hz] of [
    ['file = "iq.wav"', 2000],
    ['file = "iq.wav", swapIq = true', -2000],
    ['file = "real.wav"', 1000],
  ]) {
    const iq = await heard(keys);
    near(t, toneDb(iq, 48_000, 5000 + hz), powerDb(iq), 0.1);
  }
  await t.rejects(heard('file = "silent.wav"'), { name: 'InputError', message: /only silence/ });
  await t.rejects(heard('file = "real.wav", centreHz = 30000'), /no room for a signal around 30000 Hz/);
  await t.rejects(heard('file = "none.wav"'), /cannot read .*none.wav: no such file/);
});

t.test('the same air gives the same samples, and another seed other ones', async (t) => {
  const digests: string[] = [];
  for (const seed of [1, 1, 2]) {
    const { tuners, run } = await virtualBoard(
      `seed = ${seed}\nstation = [{ frequency = 999, fading = 3, carrier = {} }]`,
    );
    await tuners[0].open();
    await Promise.all([tuners[0].tune(999e3, 10e3), run(0.3)]);
    digests.push(createHash('md5').update(takeAll(tuners[0].ring).iq).digest('hex'));
  }
  t.same([digests[0] === digests[1], digests[0] === digests[2]], [true, false]);
});

t.test('planned faults come at their times, and the sound card keeps its own time', async (t) => {
  const { tuners, run, playback, simulation } = await virtualBoard(`
    clocks.playbackPpm = 1000
    fault = [{ kind = "overrun", atSeconds = 1, repeatSeconds = 4 }]`);
  let frames = 0;
  simulation.listen((period) => (frames += period.length / 2));
  await playback.start(() => undefined);
  await tuners[0].open();
  await Promise.all([tuners[0].tune(999e3, 10e3), run(20, async () => void takeAll(tuners[0].ring))]);
  t.equal(tuners[0].ring.overruns, 5);
  near(t, frames, 20 * 48_048, 480);
});

/** Listens through the real driver and demodulator, until `enough`. */
async function receive(board, bearer, hz: number, seconds: number, enough?) {
  const options = { clock: board.clock, log: board.log, inline: true };
  const receiver = board.tuners
    .map((tuner) => new TunerReceiver(tuner, options))
    .find((one) => one.canReceive({ bearer, hz }));
  const heard = { labels: [], good: 0, concealed: 0, analogue: 0 };
  await receiver.open((event) => {
    if (event.type === 'services') heard.labels = event.services.map(({ label }) => label);
    if (event.type === 'sound') heard[event.state]++;
    if (enough?.(heard)) board.simulation.stop();
  });
  await Promise.all([receiver.tune({ bearer, hz }, {}), board.run(seconds, () => receiver.drained())]);
  await receiver.close();
  return heard;
}

t.test('each system of the demo plays through its driver', async (t) => {
  const board = await virtualBoard(
    readFileSync(new URL('../../../firmware/sim/air/demo.toml', import.meta.url), 'utf8'),
  );
  for (const [bearer, hz, label] of [
    ['drm', 6175e3, 'Skywave World'],
    ['drm', 11_830e3, 'רדיו הגל'],
    ['am', 999e3, 'Valley AM'],
    ['fm', 98.8e6, 'CITY FM'],
    ['dab', 222.064e6, 'City Classics'],
  ]) {
    const plays = ({ labels, good, analogue }) => labels.includes(label) && good + analogue > 10;
    t.ok(plays(await receive(board, bearer, hz, 20, plays)), label);
  }
  t.same(board.log.lines, []);
});

t.test('a run ends with its air, unless it is told how long to last', async (t) => {
  const { simulation, clock, run } = await virtualBoard('seconds = 2');
  await simulation.run({ fast: true });
  t.equal(clock.nowMs(), 2000);
  await run(3);
  t.equal(clock.nowMs(), 5000);
});

t.test('the Kuwait recording plays through the Si5351 driver', needsSignals, async (t) => {
  const file = JSON.stringify(signalPath('drm/kuwait-15110-B-10k.au'));
  const board = await virtualBoard(`station = [{ frequency = "15110 kHz", recording.file = ${file} }]`);
  const { labels, good, concealed } = await receive(board, 'drm', 15_110e3, 15);
  t.same(labels, ['DRM_radio_kuwait']);
  t.ok(good > 250 && concealed < good / 10, `${good} good frames, ${concealed} concealed`);
});
