import t from 'tap';
import { Channel } from '../../../firmware/sim/channel/channel.js';
import { Fading } from '../../../firmware/sim/channel/fading.js';
import { Multipath } from '../../../firmware/sim/channel/multipath.js';
import { profilePaths } from '../../../firmware/sim/channel/profiles.js';
import { FloatFft } from '../../../firmware/sim/fft.js';
import { Random } from '../../../firmware/sim/random.js';

const RATE_HZ = 12_000;

const open = (description, input = {}) =>
  new Channel(description, { rateHz: RATE_HZ, occupiedHz: 9000, seed: 1, ...input });
const silence = (seconds: number) => new Float32Array(2 * seconds * RATE_HZ);
const tone = (hz: number, seconds: number) =>
  silence(seconds).map((_, i) => (i & 1 ? Math.sin : Math.cos)((2 * Math.PI * hz * (i >> 1)) / RATE_HZ));
const power = (iq: Float32Array) => iq.reduce((sum, value) => sum + value * value, 0) / (iq.length / 2);
const db = (ratio: number) => 10 * Math.log10(ratio);
const near = (t, found: number, expected: number, tolerance: number, name: string) =>
  t.ok(Math.abs(found - expected) <= tolerance, `${name}: ${found}, expected ${expected}`);

/** The complex amplitude of one frequency. */
function amplitudeAt(iq: ArrayLike<number>, cyclesPerFrame: number): [number, number] {
  let [re, im] = [0, 0];
  for (let i = 0; i < iq.length; i += 2) {
    const angle = -Math.PI * cyclesPerFrame * i;
    re += iq[i] * Math.cos(angle) - iq[i + 1] * Math.sin(angle);
    im += iq[i] * Math.sin(angle) + iq[i + 1] * Math.cos(angle);
  }
  return [(2 * re) / iq.length, (2 * im) / iq.length];
}
const levelAt = (iq: Float32Array, hz: number) => 2 * db(Math.hypot(...amplitudeAt(iq, hz / RATE_HZ)));

t.test('the transform equals its definition, for every kind of factor', async (t) => {
  for (const size of [2, 27, 112, 176, 480]) {
    for (const direction of ['forward', 'inverse'] as const) {
      const random = new Random(size);
      const input = Float64Array.from({ length: 2 * size }, () => random.gaussian());
      const fft = new FloatFft(size, direction);
      fft.data.set(input);
      fft.run();
      const expected = [...Array(size).keys()].flatMap((bin) =>
        amplitudeAt(input, (direction === 'forward' ? bin : -bin) / size),
      );
      t.ok(
        expected.every((value, i) => Math.abs(value - fft.data[i] / size) < 1e-9),
        `${size} ${direction}`,
      );
    }
  }
});

t.test('noise is white and Gaussian, at the stated ratio inside the occupied band', async (t) => {
  const noise = open({ snrDb: 10 }, { power: 4 }).process(silence(40));
  near(t, db(4 / ((power(noise) * 9000) / RATE_HZ)), 10, 0.03, 'S/N');
  const deviation = Math.sqrt(power(noise) / 2);
  near(t, noise.filter((value) => Math.abs(value) > 3 * deviation).length / noise.length, 0.0027, 0.0002, 'beyond 3 σ');
  for (const lag of [1, 2, 4, 8]) {
    const echo = noise.reduce((sum, value, i) => sum + value * (noise[i + lag] ?? 0), 0) / noise.length;
    near(t, echo / deviation ** 2, 0, 0.005, `correlation at ${lag}`);
  }
});

t.test('a fading path is Rayleigh distributed, with the Doppler shift and spread of annex B', async (t) => {
  const cases = [
    { path: profilePaths(6)[1], shiftHz: 1.2, deviationHz: 2.4 / 2 },
    // 60 km/h at 100 MHz is 5.56 Hz, and the classical spectrum deviates by 1/√2 of that.
    { path: profilePaths(8)[0], shiftHz: 0, deviationHz: 5.56 / Math.SQRT2 },
    { path: profilePaths(12)[2], shiftHz: -0.7 * 13.9, deviationHz: 0.1 * 13.9 },
  ];
  for (const { path, shiftHz, deviationHz } of cases) {
    const fading = new Fading(path.doppler, new Random(1));
    const [count, step] = [20_000, 1e-6];
    let [energy, first, second, deep] = [0, 0, 0, 0];
    for (let i = 0; i < count; i++) {
      const [re, im] = fading.at(i * 0.173);
      const [slopeRe, slopeIm] = fading
        .at(i * 0.173 + step)
        .map((value, part) => (value - [re, im][part]) / (2 * Math.PI * step));
      energy += re * re + im * im;
      first += re * slopeIm - im * slopeRe;
      second += slopeRe ** 2 + slopeIm ** 2;
      deep += Number(re * re + im * im < 0.1);
    }
    near(t, energy / count, 1, 0.03, 'power');
    near(t, deep / count, 1 - Math.exp(-0.1), 0.01, 'fades of over 10 dB');
    near(t, first / energy, shiftHz, 0.05 * deviationHz, 'shift');
    near(t, Math.sqrt(second / energy - (first / energy) ** 2), deviationHz, 0.07 * deviationHz, 'deviation');
  }
});

t.test('every profile keeps the mean power', async (t) => {
  for (let profile = 1; profile <= 12; profile++) {
    const rateHz = profile < 7 ? 12_000 : 192_000;
    const multipath = new Multipath(profilePaths(profile), { rateHz, bandwidthHz: rateHz / 2, seed: profile });
    const gains = Array.from({ length: 600 }, (_, look) => {
      const iq = new Float32Array(300).fill(Math.SQRT1_2);
      multipath.apply(7 * look * rateHz, iq);
      return power(iq.subarray(-2));
    });
    near(t, db(gains.reduce((sum, gain) => sum + gain) / gains.length), 0, 0.5, `channel ${profile}`);
  }
});

t.test('the echoes of channel 3 have the delays and gains of table B.1', async (t) => {
  const multipath = new Multipath(profilePaths(3), { rateHz: 10_000, bandwidthHz: 5000, seed: 1 });
  const profile = new Float64Array(30);
  for (let look = 0; look < 2000; look++) {
    const iq = new Float32Array(60).fill(1, 0, 1);
    multipath.apply(look * 70_000, iq);
    iq.forEach((value, i) => (profile[i >> 1] += value * value));
  }
  const echoes = [...profile.keys()].filter((lag) => profile[lag] > 1);
  t.same(echoes, [0, 7, 15, 22]);
  echoes.forEach((lag, path) => near(t, Math.sqrt(profile[lag] / profile[0]), [1, 0.7, 0.5, 0.25][path], 0.04, 'gain'));
});

t.test('each fault has its stated size', async (t) => {
  near(t, levelAt(open({ offsetHz: -250 }).process(tone(1000, 1)), 750), 0, 0.01, 'frequency offset');
  near(t, levelAt(open({ swapIq: true }).process(tone(1000, 1)), -1000), 0, 0.01, 'swap');
  near(t, levelAt(open({ clockPpm: 500 }).process(tone(4000, 2)), 4000 / 1.0005), 0, 0.05, 'clock offset');
  near(
    t,
    levelAt(open({ carriers: [{ offsetHz: 1300, levelDb: -3 }] }).process(silence(1)), 1300),
    -3,
    0.01,
    'carrier',
  );
  const drifting = open({ carriers: [{ offsetHz: 100, levelDb: 0, driftHzPerSecond: 50 }] }).process(silence(4));
  near(t, levelAt(drifting.subarray(-480), 299.5), 0, 0.01, 'drift');

  // The image is (1 − 2g cos φ + g²) / (1 + 2g cos φ + g²) down.
  const skewed = open({ imbalance: { gainDb: 1.5, phaseDegrees: 8 } }).process(tone(1000, 1));
  near(t, levelAt(skewed, -1000) - levelAt(skewed, 1000), -19.1, 0.1, 'image');
  const clicks = open({ impulses: { perSecond: 20, ms: 0.5, levelDb: 20 } }).process(silence(60));
  near(t, clicks.filter(Boolean).length / clicks.length, 20 * 0.0005, 0.001, 'share of time in clicks');
  near(t, db(power(clicks.filter(Boolean))), 20, 0.2, 'level of clicks');
  const stepped = open({ steps: { db: -12, everySeconds: 1 } }).process(tone(0, 3));
  t.same(
    [0, 1, 2].map((second) => Math.round(2 * db(stepped[2 * second * RATE_HZ]))),
    [0, -12, 0],
  );
  t.equal(open({ lost: { samples: 512, everySeconds: 15 } }).process(silence(40)).length / 2, 40 * RATE_HZ - 2 * 512);
});

t.test('the seed alone decides the result, however the stream is cut', async (t) => {
  const description = {
    profile: 3,
    snrDb: 15,
    offsetHz: 33,
    clockPpm: -80,
    carriers: [{ offsetHz: 700, levelDb: -6 }],
    impulses: { perSecond: 30, ms: 2, levelDb: 10 },
    lost: { samples: 100, everySeconds: 0.7 },
  };
  const whole = open(description).process(tone(500, 2));
  const [channel, input, random] = [open(description), tone(500, 2), new Random(2)];
  const pieces: number[] = [];
  for (let at = 0; at < input.length;)
    pieces.push(...channel.process(input.subarray(at, (at += 2 * random.integer(300)))));
  t.equal(pieces.length, whole.length);
  t.ok(whole.every((value, i) => Math.abs(value - pieces[i]) < 5e-3));
  t.ok(
    power(
      open(description, { seed: 2 })
        .process(tone(500, 2))
        .map((value, i) => value - whole[i]),
    ) > 0.3,
  );
});
