import t from 'tap';
import { Random } from '../../../../firmware/sim/random.js';
import { FloatResampler } from '../../../../firmware/sim/resampler.js';
import { COMBINATIONS, survivesRoundTrip } from '../../../support/drm-combinations.js';
import { exactFrames, impair, Listener, receive, transmit } from '../../../support/drm-reception.js';
import { fc, holds } from '../../../support/property.js';

const B = { mode: 'B', bandwidthKhz: 10, qam: 64, protection: 1, interleaving: 'short' };
const E = { mode: 'E', qam: 16, protection: 2 };
const states = (listener) => listener.of('sync').map(({ state }) => state);
const lastQuality = (listener) => listener.of('quality').at(-1).quality;
const joined = (...parts) => Int16Array.from(parts.flatMap((part) => [...part]));
const mixed = (a, b) => a.map((sample, i) => sample + b[i]);

t.test(
  'a sample of all combinations, with every mode, bandwidth and constellation, comes through bit for bit',
  async (t) => {
    const sample = COMBINATIONS.filter((description, i) => i % (description.mode === 'E' ? 5 : 19) === 0);
    t.equal(new Set(sample.map(({ mode, bandwidthKhz }) => mode + bandwidthKhz)).size, 17);
    t.equal(new Set(sample.map(({ qam, hierarchy }) => `${qam}${hierarchy}`)).size, 5);
    t.same(
      sample.filter((description) => !survivesRoundTrip(description)),
      [],
    );
  },
);

t.test(
  'the signal is found anywhere, in either sense, at any rate and level, and decoded from its first sample',
  async (t) => {
    const narrow = transmit(B, 2.9, { rateHz: 24_000, startSeconds: -0.05 });
    for (const [rateHz, channel, amplitude] of [
      [12_001, { offsetHz: -900, swapIq: true }, 33],
      [22_050, { offsetHz: 5000, clockPpm: 500 }, 17_000],
      [44_100, { offsetHz: -15_432, clockPpm: -500, swapIq: true }, 1500],
      [250_000, { offsetHz: 101_000 }, 300],
    ]) {
      const signal = { ...narrow, rateHz, iq: new FloatResampler(24_000, rateHz, 10_000).process(narrow.iq) };
      const listener = receive(impair(signal, { ...channel, snrDb: 25 }, { amplitude }), rateHz);
      const { offsetHz, clockPpm } = lastQuality(listener);
      t.ok(exactFrames(signal, listener.hexFrames) >= 6, `${rateHz} Hz`);
      t.ok(Math.abs(offsetHz - (channel.swapIq ? -1 : 1) * channel.offsetHz) < 1);
      t.ok(Math.abs(clockPpm - (channel.clockPpm ?? 0)) < 10);
    }
  },
);

t.test('a narrow signal is found in 2.4 MHz', async (t) => {
  const narrow = transmit(B, 1.7, { rateHz: 24_000, startSeconds: -0.05 });
  const signal = { ...narrow, rateHz: 2.4e6, iq: new FloatResampler(24_000, 2.4e6, 10_000).process(narrow.iq) };
  const iq = impair(
    signal,
    { offsetHz: -777_000, snrDb: 25, carriers: [{ offsetHz: 300_000, levelDb: 20 }] },
    { amplitude: 500 },
  );
  t.ok(exactFrames(signal, receive(iq, 2.4e6).hexFrames) >= 3);
});

t.test('a real intermediate frequency is received, with a silent or a copied second channel', async (t) => {
  const signal = transmit(B, 2.9, { rateHz: 48_000, startSeconds: -0.05 });
  const iq = impair(signal, { offsetHz: 12_000, snrDb: 28 });
  for (const copy of [0, 1]) {
    const real = iq.map((sample, i) => (i & 1 ? copy * iq[i - 1] : sample));
    t.equal(exactFrames(signal, receive(real, 48_000).hexFrames), 7);
  }
});

t.test('mode E is found off centre and inverted, and followed at 150 km/h', async (t) => {
  const signal = transmit(E, 3, { rateHz: 288_000 });
  const channel = { profile: 9, radioMhz: 200, snrDb: 19, offsetHz: 61_000, clockPpm: -300, swapIq: true };
  const listener = receive(impair(signal, channel), signal.rateHz);
  t.ok(exactFrames(signal, listener.hexFrames) >= 23);
  t.same(states(listener), ['signal', 'locked']);
});

t.test('once tuned, it takes the signal there, despite an oscillator error, and never a neighbour', async (t) => {
  const tuned = (iq, rateHz, offsetHz) => {
    const listener = new Listener(rateHz);
    listener.bearer.mark({ kind: 'tuned', offsetHz });
    return states(listener.hear(iq));
  };
  const hf = impair(transmit(B, 1.5, { rateHz: 48_000 }), { offsetHz: 10_000, snrDb: 30 });
  t.same(tuned(hf, 48_000, 10_450), ['signal', 'locked']);
  for (const offsetHz of [0, 5000, 9000, 13_000, 15_000, -10_000])
    t.same(tuned(hf, 48_000, offsetHz), [], `${offsetHz} Hz`);
  const vhf = impair(transmit(E, 1, { rateHz: 384_000 }), { offsetHz: 100_000, snrDb: 30 });
  t.same(tuned(vhf, 384_000, 93_000), ['signal', 'locked']);
  for (const offsetHz of [0, 50_000]) t.same(tuned(vhf, 384_000, offsetHz), [], `${offsetHz} Hz`);
});

t.test('noise, silence and three bare tones give no lock', async (t) => {
  const empty = (rateHz, seconds) => ({ iq: new Float32Array(2 * seconds * rateHz), rateHz, occupiedHz: rateHz });
  const carriers = [750, 2250, 3000].map((offsetHz) => ({ offsetHz, levelDb: 0 }));
  t.same(states(receive(impair(empty(12_000, 40), { snrDb: 0 }), 12_000)), []);
  t.same(states(receive(impair(empty(192_000, 3), { snrDb: 0 }), 192_000)), []);
  t.same(states(receive(impair(empty(192_000, 2)), 192_000)), []);
  t.notOk(states(receive(impair(empty(12_000, 5), { snrDb: 10, carriers }), 12_000)).includes('locked'));
});

t.test('after a loss it locks again by itself, and sends audio for every frame in between', async (t) => {
  const signal = transmit({ ...B, service: [{ id: 'A10001', programme: { toneHz: 440 }, audioRateKhz: 12 }] }, 14, {
    rateHz: 12_000,
  });
  const [before, noise, after] = [
    impair(signal, { snrDb: 25 }),
    impair(signal, { snrDb: -40 }, { amplitude: 2 }),
    impair(signal, { snrDb: 25, offsetHz: 700 }),
  ];
  const listener = receive(
    joined(before.subarray(0, 96_000), noise.subarray(96_000, 216_000), after.subarray(216_000)),
    12_000,
  );
  t.same(states(listener), ['signal', 'locked', 'searching', 'signal', 'locked']);
  t.ok(exactFrames({ frames: signal.frames.slice(25) }, listener.hexFrames) >= 9);
  t.ok(Math.abs(listener.of('audio').length - 14 / 0.08) <= 10);
  const times = listener
    .of('quality')
    .map((event) => event.t)
    .filter((seconds) => seconds < 6);
  t.ok(
    times.every((seconds, i) => i === 0 || seconds - times[i - 1] <= 0.5),
    'quality comes twice a second',
  );
});

t.test('with long interleaving, a sturdy signal plays before the interleaver is full', async (t) => {
  const signal = transmit({ ...B, qam: 16, protection: 0, interleaving: 'long' }, 3, {
    rateHz: 12_000,
    startSeconds: 1.1,
  });
  t.ok(receive(impair(signal, { snrDb: 25 }), 12_000).of('frame')[0].t < 2.2);
});

t.test('the hierarchical stream outlasts the rest', async (t) => {
  const service = [
    { id: 'A10001', payloadSeed: 1 },
    { id: 'A10002', payloadSeed: 2 },
  ];
  const signal = transmit(
    { ...B, hierarchy: 'symmetric', protectionHierarchical: 0, protection: 3, robustSdc: true, service },
    4,
    { rateHz: 12_000, startSeconds: -0.05 },
  );
  const iq = impair(signal, { snrDb: 12 });
  t.ok(exactFrames(signal, receive(iq, 12_000).hexFrames) >= 8);
  t.same(receive(iq, 12_000, { service: 'A10002' }).hexFrames, []);
});

t.test('DRM is received beside AM in the next channel, and under AM in its own', async (t) => {
  const shared = transmit(
    {
      mode: 'A',
      bandwidthKhz: 4.5,
      qam: 64,
      protection: 1,
      interleaving: 'short',
      simulcast: { programme: { music: 1 } },
    },
    5,
    { rateHz: 24_000, startSeconds: -0.05 },
  );
  for (const swapIq of [false, true]) {
    const found = receive(impair(shared, { snrDb: 40, offsetHz: 137, swapIq }, { amplitude: 8000 }), 24_000).hexFrames;
    t.ok(exactFrames(shared, found) >= 11);
  }
  const signal = transmit({ ...B, mode: 'A', bandwidthKhz: 9 }, 5, { rateHz: 48_000, startSeconds: -0.05 });
  const programme = new FloatResampler(8000, 48_000, 7600).process(impairedNoise(40_100));
  const am = { ...signal, iq: signal.iq.map((_, i) => (i & 1 ? 0 : 1 + 0.25 * programme[i])) };
  const both = mixed(
    impair(signal, { snrDb: 22 }, { amplitude: 800 }),
    impair(am, { offsetHz: -9000 }, { amplitude: 8000 }),
  );
  t.ok(exactFrames(signal, receive(both, 48_000).hexFrames) >= 11);
});

function impairedNoise(frames: number) {
  const random = new Random(5);
  return Float32Array.from({ length: 2 * frames }, () => random.gaussian());
}

t.test('the figures are those of the channel, and the margin is zero where frames begin to fail', async (t) => {
  const signal = transmit({ ...B, interleaving: 'long' }, 12, { rateHz: 12_000 });
  const listener = receive(impair(signal, { profile: 5, snrDb: 26 }), 12_000, { scope: true });
  const { dopplerHz, delayMs } = lastQuality(listener);
  t.ok(Math.abs(dopplerHz - 2) < 0.6 && Math.abs(delayMs - 4.2) < 0.4, `${dopplerHz} Hz, ${delayMs} ms`);
  t.match(listener.of('signal').at(-1).details, {
    mode: 'B',
    bandwidth: '10 kHz',
    modulation: '64-QAM',
    protection: '1',
  });
  const { spectrum, constellation, impulse } = listener.of('scope').at(-1).scope;
  const level = (hz) =>
    spectrum.db[Math.round(((hz - spectrum.fromHz) / (spectrum.toHz - spectrum.fromHz)) * spectrum.db.length)];
  t.ok(level(2000) > level(5600) + 10);
  t.ok(
    Math.abs(
      impulse.fromMs +
        (impulse.db.findLastIndex((db) => db > -6) / impulse.db.length) * (impulse.toMs - impulse.fromMs) -
        4.2,
    ) < 0.4,
  );
  t.ok(constellation.length >= 1000 && constellation.every(Number.isFinite));

  for (const [snrDb, good] of [
    [14, false],
    [16, true],
  ]) {
    const steady = receive(impair(signal, { snrDb }), 12_000);
    t.ok(Math.abs(lastQuality(steady).snrDb - snrDb) < 0.7);
    t.equal(lastQuality(steady).marginDb > 0, good);
    t.equal(exactFrames(signal, steady.hexFrames) > 23, good);
  }
});

t.test('pieces of different signals, spliced at any place or at frame starts, never hold it up', async (t) => {
  const descriptions = [B, { ...B, bandwidthKhz: 9 }, { ...B, mode: 'A', interleaving: 'long' }];
  const sources = descriptions.map((description) =>
    impair(transmit(description, 3.6, { rateHz: 12_000 }), { snrDb: 25 }),
  );
  const place = fc.oneof(
    fc.nat(4).map((frames) => 4800 * frames),
    fc.nat(19_200),
  );
  const piece = fc.record({ source: fc.constantFrom(...sources), from: place, frames: place });
  const recovers = (pieces) => {
    const listener = new Listener(12_000);
    for (const { source, from, frames } of pieces) listener.hear(source.subarray(2 * from, 2 * (from + frames)));
    for (let round = 0; round < 2; round++) listener.hear(sources[0]);
    return states(listener).at(-1) === 'locked' && listener.of('quality').at(-1).quality.bitErrorRatio < 1e-6;
  };
  holds(t, 'recovers', fc.property(fc.array(piece, { minLength: 3, maxLength: 8 }), recovers), 12);
});

t.test('no order of marks and pieces of input crashes it or yields a figure that is no number', async (t) => {
  const iq = impair(transmit(B, 6, { rateHz: 12_000 }), { snrDb: 20 });
  const offsetHz = fc.constantFrom(0, 0, 100, 1e6);
  const step = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({
        frames: fc.integer({ min: 0, max: 15_000 }),
        gain: fc.constantFrom(1, 1, 1, 1, 0, 0.002, 900),
      }),
    },
    fc.record({ kind: fc.constantFrom('probe', 'back', 'handover', 'tuned'), offsetHz }),
    fc.record({ kind: fc.constant('gap'), frames: fc.constantFrom(0, 1, 777, 30_000, 2 ** 31 - 1) }),
  );
  const listener = new Listener(12_000);
  listener.bearer.configure({ scope: true, soft: true, monitor: true });
  let at = 0;
  const survives = (steps) => {
    for (const { gain, ...next } of steps) {
      if (next.kind) listener.bearer.mark(next);
      else
        listener.hear(iq.subarray(at, (at = Math.min(iq.length, at + 2 * next.frames))).map((sample) => gain * sample));
      at %= iq.length;
    }
    return listener.events
      .splice(0)
      .every(({ quality = {} }) =>
        Object.values(quality).every((value) => value === undefined || Number.isFinite(value)),
      );
  };
  holds(t, 'survives', fc.property(fc.array(step, { minLength: 5, maxLength: 15 }), survives), 40);
});
