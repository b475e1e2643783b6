import t from 'tap';
import { DrmTransmitter } from '../../../../firmware/sim/drm/transmitter.js';
import { drmSchema } from '../../../../firmware/sim/drm/description.js';
import {
  amStation,
  decibels,
  fmStation,
  Listener,
  mixed,
  record,
  SILENT,
  stereoTone,
  toneIn,
} from '../../../support/analogue.js';

const RATE_HZ = 288_000;
const RDS = { id: 'C201', label: 'Räksmör' };
const hear = (iq: Int16Array, settings = {}) => new Listener('fm', RATE_HZ, settings).tune().hear(iq);
const sides = (listener, hz: number) => [0, 1].map((side) => toneIn(listener.sound(side, 2), hz, 48_000));
const leftTone = (hz: number, amplitude: number, description = {}) =>
  fmStation({ rds: RDS, ...description }, {}, stereoTone(hz, amplitude, 0));

/** The stereo multiplex straight from the formula of ITU-R BS.450, with 1 kHz on the right, and full deviation as 1. */
function multiplex(seconds: number): number {
  const pilot = 2 * Math.PI * 19_000 * seconds;
  const right = 0.5 * Math.sin(2 * Math.PI * 1000 * seconds);
  return 0.9 * (right / 2 - (right / 2) * Math.sin(2 * pilot)) + 0.09 * Math.sin(pilot);
}

t.test('stereo is flat, clean, apart and on time at full deviation', async (t) => {
  for (const [hz, amplitude] of [
    [100, 1],
    [1000, 0.95],
    [14_000, 0.2],
  ]) {
    const [left, right] = sides(hear(record(leftTone(hz, amplitude), 0.4, { clockPpm: hz === 100 ? 100 : 0 })), hz);
    t.ok(Math.abs(decibels(left.amplitude / (0.87 * 32768 * amplitude))) < 0.3, `level at ${hz} Hz`);
    t.ok(decibels(left.amplitude / right.amplitude) > 40, 'separation');
    t.ok(left.sinadDb > 40, 'distortion');
    t.ok(Math.abs(left.delayMs) < 0.2, 'timing');
  }
});

t.test('de-emphasis follows the setting', async (t) => {
  const iq = record(leftTone(10_000, 0.1, { preemphasisUs: 75 }), 0.3);
  const [at50, at75] = [50, 75].map((deemphasisUs) => sides(hear(iq, { deemphasisUs }), 10_000)[0].amplitude);
  t.ok(Math.abs(decibels(at75 / (0.087 * 32768))) < 0.3, 'flat at 75 µs');
  t.ok(Math.abs(decibels(at50 / at75) - 3.3) < 0.2, '3.3 dB too bright at 50 µs');
});

t.test('a weak signal is blended to mono, and its quality is the true C/N', async (t) => {
  const results = [40, 25, 15, 8].map((snrDb) => {
    const listener = hear(record(leftTone(1000, 0.5), 0.4, { snrDb, offsetHz: -6000 }));
    const { quality } = listener.last('quality');
    t.ok(Math.abs(quality.snrDb - snrDb) < 1.5 && Math.abs(quality.marginDb - (snrDb - 16)) < 1.5, `${snrDb} dB`);
    t.ok(Math.abs(quality.offsetHz + 6000) < 1000, 'offset');
    const [left, right] = sides(listener, 1000);
    return { separationDb: decibels(left.amplitude / right.amplitude), sinadDb: left.sinadDb };
  });
  const [strong, middling, weak] = results;
  t.ok(strong.separationDb > 35 && middling.separationDb > 5 && middling.separationDb < 15 && weak.separationDb < 0.1);
  t.ok(Math.min(strong.sinadDb, middling.sinadDb, weak.sinadDb) > 35, 'the hiss stays down');
});

t.test('a radio that only looks in gets sound, quality and identity at once', async (t) => {
  const listener = new Listener('fm', RATE_HZ);
  for (const [turn, id] of ['C201', '5A5A', 'FFFE', '0123'].entries()) {
    listener.tune().hear(record(fmStation({ rds: { id } }), 0.3, { snrDb: 22, fromSeconds: 1.03 * turn, seed: turn }));
    t.ok(listener.all('pcm')[0].t <= 0.01 && listener.all('quality')[0].t <= 0.03 && listener.lockedAt! <= 0.03);
    t.ok(Math.abs(listener.all('quality')[0].quality.snrDb - 22) < 2, 'the first quality is already right');
    t.ok(listener.all('quality').length >= 6);
    t.same([...new Set(listener.all('services').map(({ services }) => services[0].id))], [id]);
  }
});

t.test('it finds a station anywhere, at any rate and level, either way round', async (t) => {
  for (const options of [
    { rateHz: 192_000, level: 32_000 },
    { rateHz: 1_024_000, offsetHz: -312_000, level: 25 },
    { rateHz: 912_345, offsetHz: 61_000, swapIq: true, snrDb: 25, carriers: [{ offsetHz: 300_000, levelDb: 3 }] },
  ]) {
    const listener = new Listener('fm', options.rateHz).hear(record(fmStation({ rds: RDS }), 1.4, options), 4001);
    t.match(listener.service, { id: 'C201', label: 'Räksmör', audioMode: 'stereo' }, JSON.stringify(options));
  }
});

t.test('a real input is MPX audio', async (t) => {
  for (const [rateHz, level] of [
    [106_000, 60_000],
    [171_000, 900],
    [192_000, -14_000],
  ]) {
    const mpx = Int16Array.from({ length: rateHz }, (_, i) =>
      i & 1 ? 0 : Math.round(level * multiplex(i / 2 / rateHz)),
    );
    const listener = new Listener('fm', rateHz).hear(mpx);
    const [left, right] = sides(listener, 1000);
    t.ok(listener.lockedAt! < 0.05 && decibels(right.amplitude / left.amplitude) > 40, `${rateHz} Hz`);
    t.ok(Math.abs(decibels(right.amplitude / (0.45 * 0.954 * Math.abs(level)))) < 0.3, 'as loud as it was recorded');
  }
});

t.test('a mono station without RDS is listed as anonymous', async (t) => {
  const listener = hear(record(fmStation({ stereo: false }), 1.2, { snrDb: 25 }), { scope: true });
  t.match(listener.last('services'), { complete: true, services: [{ anonymous: true, audioMode: 'mono' }] });
  t.equal(listener.last('scope').scope.spectrum.db.length, 256);
  t.same(hear(record(fmStation(), 0.1), { service: null }).all('pcm'), [], 'and is silent when no service is wanted');
});

t.test('it does not lock on what is not FM on this channel', async (t) => {
  const drm = (mode: string) =>
    new DrmTransmitter(drmSchema.parse({ mode, service: [{ id: '1', payloadSeed: 1 }] }), { rateHz: RATE_HZ });
  const inputs = {
    silence: new Int16Array(RATE_HZ),
    noise: record(SILENT, 1, { snrDb: 0, rateHz: RATE_HZ }),
    'a DC offset': record(SILENT, 1, { snrDb: 12, rateHz: RATE_HZ, carriers: [{ offsetHz: 0, levelDb: 0 }] }),
    'AM and its neighbour': record(amStation(), 0.5, { rateHz: RATE_HZ, carriers: [{ offsetHz: 9000, levelDb: -9 }] }),
    'DRM mode B': record(drm('B'), 0.4),
    'DRM mode E': record(drm('E'), 0.4),
    'a station 50 kHz away': record(fmStation({ rds: RDS }), 0.5, { snrDb: 40, offsetHz: 50_000 }),
    'a station 100 kHz away': record(fmStation({ rds: RDS }), 0.5, { snrDb: 40, offsetHz: -100_000 }),
  };
  for (const [name, iq] of Object.entries(inputs)) {
    const listener = hear(iq);
    listener.bearer.flush();
    t.same([listener.lockedAt, listener.service], [undefined, undefined], name);
  }
});

t.test('a neighbour 200 kHz away and 20 dB stronger does no harm', async (t) => {
  const rateHz = 1_024_000;
  const wanted = record(leftTone(1000, 0.5), 0.4, { rateHz, level: 1000, offsetHz: 100_000 });
  const neighbour = record(fmStation({ rds: { id: 'BAD0' } }), 0.4, { rateHz, level: 10_000, offsetHz: 300_000 });
  const listener = new Listener('fm', rateHz).tune(100_000).hear(mixed(wanted, neighbour));
  t.equal(listener.service.id, 'C201');
  t.ok(sides(listener, 1000)[0].sinadDb > 40);
});

t.test('RDS comes back after noise and lost samples, and a new station replaces the old', async (t) => {
  const station = fmStation({ rds: { ...RDS, texts: ['One', 'Two'], textSeconds: 4 } });
  const listener = hear(record(station, 1, { snrDb: 18, clockPpm: -150 }));
  listener.hear(record(station, 0.6, { snrDb: -10, fromSeconds: 1 }));
  t.equal(listener.last('sync').state, 'searching');
  listener.hear(record(station, 1, { snrDb: 18, fromSeconds: 4.0123 }));
  t.same([listener.last('sync').state, listener.all('text').map(({ text }) => text)], ['locked', ['One', 'Two']]);
  listener.hear(record(fmStation({ rds: { id: 'D000' } }), 0.7));
  t.match(listener.service, { id: 'D000', label: /^$/ });
  listener.hear(record(fmStation(), 4.3));
  t.ok(listener.service.anonymous, 'even one that sends no RDS');
});

t.test('a transmitter that jumps sends what an unbroken one would', async (t) => {
  const description = { rds: { ...RDS, announcements: [{ kind: 'traffic', fromSeconds: 3600.5, toSeconds: 4000 }] } };
  const station = fmStation(description, { startUtcMs: Date.parse('2026-06-30T22:59:59Z') });
  const listener = hear(record(station, 1.3, { fromSeconds: 3600 }));
  t.match(listener.all('time'), [{ utcMs: Date.parse('2026-07-01T00:00:00Z') }]);
  t.ok(Math.abs(listener.last('time').t - 1) < 0.1);
  const { t: seconds, sources } = listener.last('announcements');
  t.ok(sources[0].active.includes('traffic') && seconds > 0.5 && seconds < 1);
});
