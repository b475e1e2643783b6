import t from 'tap';
import { Arena } from '../../../firmware/dsp/arena.js';
import { ChannelMeter } from '../../../firmware/dsp/channel-meter.js';
import { IqBalance } from '../../../firmware/dsp/iq-balance.js';
import { fidelityDb, fillRandom, q15mul, saturate, tone } from '../../support/fixed-point.js';

const arena = new Arena();
const kernel = (name: string) => arena.load(new URL(`../../../firmware/dsp/kernels/${name}.wasm`, import.meta.url));

t.test('balancing equals its plain reference', async (t) => {
  const [pairs, sums] = [fillRandom(arena.int16(160), 1), arena.int32(10)];
  const [wanted, wantedSums] = [[], [0, 0, 0, 0, 0]];
  for (let at = 0; at < 160; at += 2) {
    const [i, q] = [pairs[at] - 9000, pairs[at + 1] + 700].map((x) => Math.max(-32767, saturate(x)));
    wanted.push(i, saturate(q + saturate(q15mul(q, 5000) + q15mul(i, -3000))));
    [i, q, i * i, q * q, i * q].forEach((term, index) => (wantedSums[index] += term));
  }
  kernel('iq-balance').balance(pairs.byteOffset, 80, 9000, -700, 5000, -3000, sums.byteOffset);
  t.same([...pairs], wanted);
  t.same([...new BigInt64Array(sums.slice().buffer)].map(Number), wantedSums);
});

t.test('tapering and slice powers equal their plain references', async (t) => {
  const [re, im, powers] = [fillRandom(arena.int16(64), 2), fillRandom(arena.int16(64), 3), arena.int32(8)];
  const tapered = re.map((x, i) => q15mul(x, im[i]));
  kernel('channel-meter').taper(re.byteOffset, im.byteOffset, 64);
  t.same(re, tapered);
  const wanted = new Int32Array(8);
  for (const plane of [re, im])
    for (let i = 0; i < 64; i += 2) wanted[i >> 3] += (plane[i] ** 2 + plane[i + 1] ** 2) >>> 4;
  kernel('channel-meter').slicePowers(re.byteOffset, im.byteOffset, 8, powers.byteOffset);
  t.same(powers, wanted);
});

t.test('DC and an imbalance of 1.5 dB and 8° are removed', async (t) => {
  const clean = tone(48_000, 0.2513, 9000);
  const [gain, skew] = [10 ** (1.5 / 20), (8 * Math.PI) / 180];
  const faulty = clean.map((x, i) =>
    i & 1 ? gain * (x * Math.cos(skew) + clean[i - 1] * Math.sin(skew)) - 400 : x + 900,
  );
  const balance = new IqBalance(arena, 1001);
  const mended = new Int16Array(clean.length);
  for (let at = 0; at < clean.length; at += 2002)
    mended.set(balance.process(faulty.subarray(at, at + 2002), 48_000), at);
  t.ok(fidelityDb(faulty, clean) < 20);
  t.ok(fidelityDb(mended, clean, 10_000) > 55);
});

t.test('a real signal is not mistaken for an imbalance', async (t) => {
  const real = tone(1000, 0.25, 9000).map((x, i) => (i & 1 ? 0 : x));
  const balance = new IqBalance(arena, 1000);
  balance.process(real, 48_000);
  t.same(balance.process(real, 48_000), real);
});

t.test('the meter tells a busy channel from an empty one', async (t) => {
  const noise = fillRandom(new Int16Array(8192), 4, 300);
  const meter = new ChannelMeter(arena);
  t.notOk(meter.isReady(48_000));
  // The tone has 100 times the power of the noise in 9 of the 48 kHz.
  meter.process(tone(4096, 0.25, Math.sqrt((100 * 60_000 * 9) / 48)).map((x, i) => x + noise[i]));
  t.ok(Math.abs(meter.aboveNoiseDb(48_000, 12_000, 9000) - 20) < 2.5);
  t.ok(meter.aboveNoiseDb(48_000, -12_000, 9000) < 2.5);
});
