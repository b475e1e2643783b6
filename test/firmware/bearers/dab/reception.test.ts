import t from 'tap';
import { DAB_BANDWIDTH_HZ } from '../../../../firmware/bearers/dab/channels.js';
import { Noise } from '../../../../firmware/sim/channel/noise.js';
import { FloatResampler } from '../../../../firmware/sim/resampler.js';
import { Listener, onAir, RATE_HZ, service, transmitter } from '../../../support/dab.js';

/** Rendered once, since most tests differ only in what happens to it. */
const clean = new Float32Array(2 * 2.5 * RATE_HZ);
transmitter({ tii: { main: 69, sub: 23 } }).render(0, clean);
const station = {
  render: (frame: number, iq: Float32Array) => iq.set(clean.subarray(2 * frame, 2 * frame + iq.length)),
};

const near = (t, found: number, wanted: number, within: number, name: string) =>
  t.ok(Math.abs(found - wanted) <= within, `${name}: ${found} is about ${wanted}`);
const states = (listener: Listener) => listener.of('sync').map(({ state }) => state);

/** A frame lasts 20 ms, and the first can come as late as 0.8 s. */
function plays(t, listener: Listener, name = 'plays without a bad frame') {
  const { good, bad } = listener.audio;
  t.ok(bad === 0 && good >= (listener.seconds - 0.8) / 0.02 && good > 0, `${name}: ${good} good, ${bad} bad`);
}

function* shifted(pieces: Iterable<Float32Array>, rateHz: number, hz: number, isReal = false) {
  const resampler = new FloatResampler(RATE_HZ, rateHz, DAB_BANDWIDTH_HZ);
  const [stepCos, stepSin] = [Math.cos((2 * Math.PI * hz) / rateHz), Math.sin((2 * Math.PI * hz) / rateHz)];
  let [cos, sin] = [1, 0];
  for (const piece of pieces) {
    const iq = resampler.process(piece);
    for (let i = 0; i < iq.length; i += 2) {
      const re = iq[i] * cos - iq[i + 1] * sin;
      iq[i + 1] = isReal ? 0 : iq[i] * sin + iq[i + 1] * cos;
      iq[i] = re;
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    yield iq;
  }
}

for (const [mode, sign] of [
  ['I', 1],
  ['II', -1],
  ['III', 1],
  ['IV', -1],
] as const) {
  t.test(`mode ${mode} plays at ${35 * sign} kHz and ${100 * sign} ppm, and says so`, async (t) => {
    const faults = { from: 0.03, snrDb: 10, offsetHz: 35_000 * sign, clockPpm: 100 * sign };
    const listener = new Listener().hear(onAir(transmitter({ mode, tii: { main: 4, sub: 17 } }), 1.3, faults));
    plays(t, listener);
    t.same(listener.last('signal').details, { mode, protection: 'EEP 3-A', TII: 'main 4 sub 17' });
    const { snrDb, offsetHz, clockPpm, bitErrorRatio } = listener.last('quality').quality;
    near(t, snrDb, 10, 1, 'S/N');
    near(t, offsetHz, faults.offsetHz, 30, 'offset');
    near(t, clockPpm, faults.clockPpm, 10, 'clock');
    near(t, bitErrorRatio, 0.009, 0.007, 'bit error ratio of DQPSK');
  });
}

t.test('an inverted spectrum far from the centre is found', async (t) => {
  const listener = new Listener().hear(onAir(station, 0.9, { snrDb: 12, offsetHz: 200_300, swapIq: true }));
  plays(t, listener);
  t.equal(listener.last('signal').details.spectrum, 'inverted');
  near(t, listener.last('quality').quality.offsetHz, -200_300, 10, 'offset');
});

t.test('the level does not matter', async (t) => {
  for (const level of [2, 25_000]) plays(t, new Listener().hear(onAir(station, 0.9), level), `${level} steps r.m.s.`);
});

t.test('other rates are resampled, and a wide recording is searched', async (t) => {
  for (const [rateHz, hz, isReal] of [
    [1_792_000, 0],
    [2_400_000, -350_000],
    [4_096_000, 1_024_000, true],
  ]) {
    const listener = new Listener({}, rateHz).hear(shifted(onAir(station, 0.82, { snrDb: 20 }), rateHz, hz, isReal));
    plays(t, listener, `${rateHz} samples a second`);
    near(t, Math.abs(listener.last('quality').quality.offsetHz), Math.abs(hz), 10, 'offset');
  }
});

for (const [name, faults] of Object.entries({
  'a city at 50 km/h': { profile: 8, radioMhz: 220, speedKmh: 50, snrDb: 12 },
  'a carrier as strong as the signal': { snrDb: 12, carriers: [{ offsetHz: 100_500, levelDb: 0 }] },
  'a stronger neighbour': { snrDb: 15, carriers: [950_400, 1_000_300].map((offsetHz) => ({ offsetHz, levelDb: 8 })) },
  'ignition noise': { snrDb: 12, impulses: { perSecond: 30, ms: 0.3, levelDb: 15 } },
  'steps of the gain': { snrDb: 12, steps: { db: -25, everySeconds: 0.35 } },
  'a few lost samples': { snrDb: 12, lost: { samples: 500, everySeconds: 0.5 } },
})) {
  plays(t, new Listener().hear(onAir(station, 1.2, faults)), `plays through ${name}`);
}

t.test('two transmitters of a network are both used and both named, even a guard interval apart', async (t) => {
  const far = transmitter({ tii: { main: 3, sub: 5 } });
  const network = {
    render(frame: number, iq: Float32Array) {
      far.render(frame - 490, iq);
      for (let i = 0; i < iq.length; i++) iq[i] = 0.8 * iq[i] + 0.6 * clean[2 * frame + i];
    },
  };
  const listener = new Listener({ scope: true }).hear(onAir(network, 1.3, { snrDb: 20 }));
  plays(t, listener);
  near(t, listener.last('quality').quality.snrDb, 20, 1, 'S/N, without any crosstalk between symbols');
  near(t, listener.last('quality').quality.delayMs, 490 / 2048, 0.003, 'delay');
  t.equal(listener.last('signal').details.TII, 'main 3 sub 5, main 69 sub 23');

  const { impulse, spectrum, constellation } = listener.last('scope').scope;
  const peaksMs = impulse.db.flatMap((db, i) =>
    db > -6 ? impulse.fromMs + (i * (impulse.toMs - impulse.fromMs)) / impulse.db.length : [],
  );
  near(t, peaksMs.at(-1) - peaksMs[0], 490 / 2048, 0.01, 'the echo in the scope');
  t.ok(spectrum.db[10] < -12 && spectrum.db[100] > -6, 'the spectrum shows the block');
  near(
    t,
    (2 * constellation.reduce((sum, value) => sum + value ** 2, 0)) / constellation.length,
    1,
    0.01,
    'power of the constellation',
  );
});

t.test('the margin is zero where audio breaks up, whatever the protection', async (t) => {
  for (const [protection, snrDb] of [
    ['2-A', 3.7],
    ['4-A', 8.1],
  ] as const) {
    const source = transmitter({ services: [service({ protection })] });
    const [above, below] = [0.7, -1.2].map((db) => new Listener().hear(onAir(source, 1.1, { snrDb: snrDb + db })));
    plays(t, above, protection);
    near(t, above.last('quality').quality.marginDb, 0.7, 0.7, 'margin');
    t.ok(below.audio.good < above.audio.good / 2 && below.last('quality').quality.marginDb < 0, 'and fails below');
  }
});

t.test(
  'after each tuning it locks within a frame, plays within 0.8 s, and has forgotten the channel before',
  async (t) => {
    const listener = new Listener().hear(onAir(transmitter({ id: 'C1A1', services: [service({ id: 'C999' })] }), 0.6));
    for (const from of [0.004, 0.33, 0.66]) {
      Object.assign(listener, { events: [], seconds: 0 }).bearer.mark({ kind: 'tuned', offsetHz: 150_000 });
      listener.hear(onAir(station, 0.8, { from, snrDb: 10, offsetHz: 170_000 }));
      t.ok(listener.of('sync').find(({ state }) => state === 'locked').t < 0.13);
      t.same(
        [listener.audio.good > 0, listener.audio.bad, listener.of('services')[0].services.map(({ id }) => id)],
        [true, 0, ['C221']],
      );
    }
  },
);

t.test('noise, silence and a carrier never lock', async (t) => {
  const nothing = { render() {} };
  for (const faults of [
    { snrDb: 0 },
    {},
    { snrDb: 20, carriers: [{ offsetHz: 1000, levelDb: 0 }], steps: { db: -20, everySeconds: 0.011 } },
  ]) {
    t.same(new Listener().hear(onAir(nothing, 1, faults)).events, []);
  }
  t.same(new Listener({}, 48_000).hear(onAir(station, 0.1)).events, [], 'nor does a rate that cannot hold DAB');
});

t.test('a tunnel costs its own length, keeps the timeline, and ends in a new lock', async (t) => {
  const noise = new Float32Array(2 * 0.6 * RATE_HZ);
  new Noise(1).add(noise, 0.1);
  const listener = new Listener()
    .hear(onAir(station, 0.9))
    .hear([noise])
    .hear(onAir(station, 1, { from: 1.5 }));
  const { good, bad } = listener.audio;
  t.same(states(listener), ['locked', 'searching', 'locked']);
  t.equal(good + bad, new Listener().hear(onAir(station, 2.5)).audio.good);
  near(t, 0.02 * bad, 0.75, 0.2, 'seconds lost');
});

t.test('a gap of known length is bridged, and one of unknown length is searched for at once', async (t) => {
  const withGap = (frames: number) => {
    const listener = new Listener().hear(onAir(station, 0.8));
    listener.bearer.mark({ kind: 'gap', frames });
    return listener.hear(onAir(station, 1, { from: 0.83 }));
  };
  plays(t, withGap(0.03 * RATE_HZ));
  const unknown = withGap(0);
  t.ok(unknown.of('sync').at(-1).t < 0.95 && unknown.last('audio').bytes, states(unknown).join());
});

t.test('a jump of frequency is followed, whether by a part of a carrier or by several', async (t) => {
  for (const offsetHz of [300, 5000]) {
    const listener = new Listener().hear(onAir(station, 0.6)).hear(onAir(station, 1.1, { from: 0.6, offsetHz }));
    near(t, listener.last('quality').quality.offsetHz, offsetHz, 5, 'offset');
    t.ok(listener.last('audio').bytes, 'plays again');
  }
});

t.test('the choice of service can change, by id or label, or be none', async (t) => {
  const source = transmitter({ services: [service(), service({ id: 'C222', label: 'Second', rateHz: 32_000 })] });
  const listener = new Listener({ service: null }).hear(onAir(source, 0.6));
  t.same([listener.of('selected'), listener.of('audio'), listener.last('services').complete], [[], [], true]);
  for (const [from, wanted, id, frameSeconds] of [
    [0.6, 'second', 'C222', 0.03],
    [1.3, 'c221', 'C221', 0.02],
  ]) {
    listener.bearer.configure({ service: wanted });
    listener.hear(onAir(source, 0.7, { from }));
    t.same(
      [listener.last('selected').service, listener.last('audio').format.frameSeconds, listener.audio.bad],
      [id, frameSeconds, 0],
    );
  }
});
