import { join } from 'node:path';
import t from 'tap';
import { encodeAmssBlock } from '../../../../firmware/bearers/am/amss-blocks.js';
import { AmssDecoder } from '../../../../firmware/bearers/am/amss-decoder.js';
import { AmssSync } from '../../../../firmware/bearers/am/amss-sync.js';
import { CRC16 } from '../../../../firmware/fec/crc.js';
import { drmSchema } from '../../../../firmware/sim/drm/description.js';
import { DrmTransmitter } from '../../../../firmware/sim/drm/transmitter.js';
import { Random } from '../../../../firmware/sim/random.js';
import { amStation, decibels, fmStation, Listener, mixed, record, SILENT, toneIn } from '../../../support/analogue.js';
import { fc, holds } from '../../../support/property.js';
import { writeWav } from '../../../support/recordings.js';
import { needsSignals, readSignal } from '../../../support/signals.js';
import { scratch, skywave } from '../../../support/skywave.js';

const RATE_HZ = 16_000;
const TONE = { programme: { toneHz: 1000 } };
const AMSS = {
  id: 'E1C238',
  label: 'World',
  languageCode: 5,
  alternatives: [{ system: 'fm', id: 'C201', frequencies: ['98.8'] }],
};
const hear = (iq: Int16Array, rateHz = RATE_HZ) => new Listener('am', rateHz).tune().hear(iq);
const toneOf = (listener) => toneIn(listener.sound(), 1000, 12_000);

t.test('the sound is clean, on time and equally loud over 55 dB of level', async (t) => {
  const tones = [30, 16_000].map((level) => toneOf(hear(record(amStation(TONE), 0.5, { level, offsetHz: -1234 }))));
  t.ok(Math.abs(decibels(tones[0].amplitude / tones[1].amplitude)) < 0.2);
  t.ok(tones[0].sinadDb > 35 && tones[1].sinadDb > 50 && Math.abs(tones[1].delayMs) < 0.05);
  t.ok(toneOf(hear(record(amStation({ ...TONE, amss: AMSS }), 1))).sinadDb > 50, 'AMSS is not heard');
});

t.test('gain control follows a fade of 20 dB', async (t) => {
  const sound = hear(record(amStation(TONE), 2.5, { level: 15_000, steps: { db: -20, everySeconds: 1 } })).sound();
  const levelBefore = (seconds: number) =>
    toneIn(sound.subarray(12_000 * seconds - 1200, 12_000 * seconds), 1000, 12_000).amplitude;
  t.ok([1.7, 2.2].every((seconds) => Math.abs(decibels(levelBefore(seconds) / levelBefore(0.9))) < 1));
});

t.test('detection is synchronous: a carrier faded below its sidebands gives no distortion', async (t) => {
  const iq = Int16Array.from({ length: 2 * RATE_HZ }, (_, i) => {
    const seconds = (i >> 1) / RATE_HZ;
    return (
      5000 *
      (1 + 1.8 * Math.sin(2 * Math.PI * 1000 * seconds)) *
      (i & 1 ? Math.sin : Math.cos)(2 * Math.PI * 20 * seconds)
    );
  });
  t.ok(toneOf(hear(iq)).sinadDb > 45);
});

t.test('neighbours on the 9 and 10 kHz rasters are neither heard nor taken for the station', async (t) => {
  const rateHz = 48_000;
  const neighbours = mixed(
    record(amStation({ programme: { music: 2 } }), 0.6, { rateHz, offsetHz: 21_000 - 9000, level: 5000 }),
    record(amStation({ programme: { music: 3 } }), 0.6, { rateHz, offsetHz: 3000 - 10_000, level: 5000, snrDb: 60 }),
  );
  const wanted = record(amStation(TONE), 0.6, { rateHz, offsetHz: 3000, level: 500 });
  t.ok(toneOf(new Listener('am', rateHz).tune(3000).hear(mixed(wanted, neighbours))).sinadDb > 33);
  t.equal(new Listener('am', rateHz).tune(3000).hear(neighbours).lockedAt, undefined);
});

t.test('sound and the true C/N come at once', async (t) => {
  for (const snrDb of [12, 26, 40]) {
    const listener = hear(record(amStation(), 1.5, { snrDb, offsetHz: 60, seed: snrDb }));
    const [first, last] = [listener.all('quality')[0], listener.last('quality')];
    t.ok(listener.all('pcm')[0].t < 0.04 && first.t < 0.06, `${snrDb} dB`);
    t.ok(Math.abs(last.quality.snrDb - snrDb) < 1 && Math.abs(last.quality.marginDb - snrDb + 26) < 1);
    t.ok(Math.abs(last.quality.offsetHz - 60) <= 1);
    t.match(listener.last('services'), { complete: true, services: [{ anonymous: true, codec: 'AM' }] });
  }
});

t.test('it does not lock without a carrier and its sidebands', async (t) => {
  const rateHz = 48_000;
  const drm = new DrmTransmitter(drmSchema.parse({ service: [{ id: '1', payloadSeed: 1 }] }), { rateHz });
  const dc = (levelDb: number) => ({ carriers: [{ offsetHz: 0, levelDb }] });
  const hum = { carriers: [0, 50, -50].map((offsetHz) => ({ offsetHz, levelDb: offsetHz ? -15 : 0 })) };
  const inputs = {
    silence: new Int16Array(rateHz),
    noise: record(SILENT, 3, { rateHz, snrDb: 0 }),
    'a DC offset': record(SILENT, 3, { rateHz, snrDb: 15, imbalance: { gainDb: 0.5, phaseDegrees: 3 }, ...dc(0) }),
    'a DC offset with hum': record(SILENT, 1, { rateHz, snrDb: 40, ...hum }),
    DRM: record(drm, 2),
    'DRM on a DC offset': record(drm, 2, dc(5)),
    'real DRM on a DC offset': record(drm, 2, dc(5)).map((value, i) => (i & 1 ? 0 : value)),
    'a slice of FM': record(fmStation(), 1, { rateHz }),
  };
  for (const [name, iq] of Object.entries(inputs)) {
    t.same([hear(iq, rateHz).lockedAt, new Listener('am', rateHz).hear(iq).lockedAt], [undefined, undefined], name);
  }
});

t.test('AMSS gives the id, the label, the alternatives and the time', async (t) => {
  const station = amStation(
    { amss: { ...AMSS, localOffsetMinutes: -90 } },
    { startUtcMs: Date.parse('2026-03-15T10:20:00Z') },
  );
  for (const swapIq of [false, true]) {
    const listener = hear(record(station, 18, { snrDb: 12, offsetHz: 333, clockPpm: 200, fromSeconds: 7.7, swapIq }));
    t.match(listener.service, { id: 'E1C238', label: 'World', language: 'English' });
    t.ok(
      listener.all('services').every(({ services, complete }) => !complete || services[0].label),
      'a scan waits for it',
    );
    t.match(listener.last('alternatives').entries, [
      { service: 'E1C238', bearer: 'fm', id: 'C201', frequenciesHz: [98.8e6] },
    ]);
    t.match(listener.all('time'), [{ utcMs: Date.parse('2026-03-15T10:20:00Z'), localOffsetMinutes: -90 }]);
  }
  t.throws(() => amStation({ amss: { ...AMSS, label: 'x'.repeat(60) } }), /AMSS holds 62 bytes/);
});

t.test('AMSS blocks', async (t) => {
  t.equal(encodeAmssBlock({ kind: 'identity', payload: 0x035123456 }) % 2048, 0x705);

  const decoder = new AmssDecoder(
    () => undefined,
    () => undefined,
  );
  const sync = new AmssSync((block) => decoder.push(block));
  const random = new Random(1);
  for (let bit = 0; bit < 170_000; bit++) sync.push(random.integer(2));
  t.equal(decoder.service, undefined, 'an hour of noise names no station');

  const groups = fc.property(fc.uint8Array({ minLength: 62, maxLength: 62 }), fc.nat(15), (bytes, last) => {
    const group = Buffer.from(CRC16.append(bytes.subarray(0, 4 * last + 2).map((byte, i) => (i ? byte : byte & 15))));
    decoder.reset();
    for (let turn = 0; turn <= last + 1; turn++) {
      const address = turn % (last + 1);
      decoder.push({ kind: 'identity', payload: last * 2 ** 28 + 0x123 });
      decoder.push({ kind: 'segment', payload: address * 2 ** 32 + group.readUInt32BE(4 * address) });
    }
    return decoder.service?.id === '000123' && !/\p{Cc}/u.test(decoder.service.label);
  });
  holds(t, 'any entities with a good CRC are survived', groups);
});

t.test('decode finds AM by itself on a real 12 kHz IF', async (t) => {
  const iq = record(amStation({ amss: { id: 'ABC', label: 'IF' } }), 9, {
    rateHz: 48_000,
    offsetHz: 12_040,
    snrDb: 30,
  });
  const path = writeWav(
    join(scratch(t), 'if.wav'),
    48_000,
    iq.filter((_, i) => i % 2 === 0),
    1,
  );
  t.match(skywave(['decode', path, '--json']).summary, {
    bearer: 'am',
    selected: '000ABC',
    services: [{ label: 'IF' }],
  });
});

t.test("the host of GNU Radio's HD signal plays, and real DRM is not taken for AM", needsSignals, async (t) => {
  const pairs = (bytes: Buffer, seconds: number, rateHz: number) =>
    new Int16Array(new Uint8Array(bytes.subarray(0, 4 * Math.round(seconds * rateHz))).buffer);
  const host = new Listener('am', 46_511.71875).hear(pairs(readSignal('hd/hd_am_ma1_46512.cs16.xz'), 1, 46_512));
  t.ok(host.lockedAt! < 0.2 && toneIn(host.sound().subarray(0, 6000), 400, 12_000).sinadDb > 25);
  const delhi = pairs(readSignal('drm/delhi-828-A-9k.wav').subarray(1024), 30, 12_000);
  t.equal(new Listener('am', 12_000).hear(delhi).lockedAt, undefined);
});
