import t from 'tap';
import { AmTransmitter } from '../../../../firmware/sim/am/transmitter.js';
import { drawSlide } from '../../../../firmware/sim/data/slide.js';
import { FmTransmitter } from '../../../../firmware/sim/fm/transmitter.js';
import { impair, listener, programme, render, START_UTC_MS, station } from '../../../support/hd.js';

t.setTimeout(900_000);

const PACKETS_PER_SECOND = 44_100 / 2048;
const SONG = { title: 'Été', artist: 'Жанна', album: 'One', cover: 2 };

const heard = (signal, faults = {}, settings = {}, options = {}) =>
  listener(signal.rateHz, settings).hear(impair(signal, faults, options));

/** Adds another transmitter beside a signal. */
function beside(signal, transmitter, offsetHz: number, levelDb: number) {
  const { iq: other } = render(transmitter, signal.iq.length / 2 / signal.rateHz, { rateHz: signal.rateHz });
  const iq = signal.iq.slice();
  const gain = 10 ** (levelDb / 20);
  for (let i = 0; i < iq.length; i += 2) {
    const angle = (Math.PI * offsetHz * i) / signal.rateHz;
    const [cos, sin] = [gain * Math.cos(angle), gain * Math.sin(angle)];
    iq[i] += other[i] * cos - other[i + 1] * sin;
    iq[i + 1] += other[i] * sin + other[i + 1] * cos;
  }
  return { ...signal, iq };
}

const plainFm = () => new FmTransmitter({ programme: { music: 2 }, stereo: true, preemphasisUs: 75 });
const plainAm = () => new AmTransmitter({ programme: { music: 2 } });

/** Each holds two whole frames of sound after the lock. */
const fm = render(station(), 3.8, { fromSeconds: 0.7 });
const am = render(station({ mode: 'MA1' }), 9);

t.test('every mode delivers a programme on each of its other channels', async (t) => {
  for (const [mode, channel] of Object.entries({
    MP2: 'P3',
    MP3: 'P3',
    MP11: 'P4',
    MP5: 'P2',
    MP6: 'P1',
    MA1: 'P3',
    MA3: 'P3',
  })) {
    const signal = render(station({ mode, programmes: [programme(), programme({ channel })] }), 3.8, {
      fromSeconds: 0.7,
    });
    const radio = heard(signal, {}, { service: 'HD2' });
    const { good, bad } = radio.audio();
    t.ok(good >= 28 && bad === 0, `${mode} ${channel}: ${good} good, ${bad} bad`);
    t.equal(radio.last('signal').details.mode, mode);
    t.same(
      radio.last('services').services.map(({ id, label }) => `${id} ${label}`),
      ['292012671 WSKY', '292012672 WSKY HD2'],
    );
  }
});

t.test('it locks in either sense, off frequency, off clock and at any level, and says how', async (t) => {
  for (const [signal, faults, level] of [
    [fm, { swapIq: true, offsetHz: 9000, clockPpm: 120, snrDb: 30 }, 4000],
    [fm, { offsetHz: -14_000, clockPpm: -60, snrDb: 30 }, 30],
    [am, { swapIq: true, offsetHz: 1300, clockPpm: -200, snrDb: 40 }, 12_000],
  ] as const) {
    const radio = heard(signal, faults, {}, { level });
    const { quality } = radio.last('quality');
    const inverted = 'swapIq' in faults;
    t.ok(radio.audio().good >= 64 && radio.audio().bad === 0);
    t.ok(radio.all('sync')[0].t < 0.6, 'a scan hears of it in time');
    t.equal(radio.last('signal').details.spectrum, inverted ? 'inverted' : undefined);
    t.ok(
      Math.abs(quality.offsetHz - (inverted ? -1 : 1) * faults.offsetHz) < 5 &&
        Math.abs(quality.clockPpm - faults.clockPpm) < 5,
    );
  }
});

t.test('a station is found away from the centre of a recording', async (t) => {
  t.ok(heard(fm, { offsetHz: 140_000, snrDb: 30 }).audio().good >= 32);
  t.ok(heard(am, { offsetHz: -7000, snrDb: 40 }).audio().good >= 100);
});

t.test('MER and BER are what theory gives in noise, and the margin runs out with the sound', async (t) => {
  // The sidebands have -14.2 dB of the power, in 382 × 363.4 Hz of the 400 kHz in which the noise is stated.
  const { quality } = heard(fm, { snrDb: 15.6 }).last('quality');
  t.ok(Math.abs(quality.merDb - 6) < 0.5 && quality.marginDb > 0, `MER ${quality.merDb}`);
  t.ok(
    quality.bitErrorRatio > 0.02 && quality.bitErrorRatio < 0.03,
    `QPSK at 6 dB has 0.023: ${quality.bitErrorRatio}`,
  );
  const weak = heard(fm, { snrDb: 11 });
  t.ok(weak.last('quality').quality.marginDb < 0 && weak.audio().bad > 5 && weak.audio().good > 5);
});

t.test('it keeps decoding with one sideband jammed, or in fast fading', async (t) => {
  for (const [radio, jammed] of [
    [heard(beside(fm, plainFm(), 170_000, 6), { snrDb: 25 }), 'upper sideband'],
    [heard(beside(am, plainAm(), -11_000, 0), { snrDb: 40 }), 'lower sideband'],
    [heard(fm, { snrDb: 28, profile: 8, speedKmh: 100 }), undefined],
  ] as const) {
    t.ok(radio.audio().good >= 64 && radio.audio().bad === 0, JSON.stringify(radio.audio()));
    t.equal(radio.last('signal').details.jammed, jammed);
  }
});

t.test('noise, silence and analogue stations never lock', async (t) => {
  for (const signal of [render(plainFm(), 2, { rateHz: 1_024_000 }), render(plainAm(), 12, { rateHz: 48_000 })]) {
    for (const radio of [
      heard(signal, { snrDb: 40 }),
      heard(signal, { snrDb: -40 }, {}, { level: 20 }),
      heard(signal, {}, {}, { level: 0 }),
    ]) {
      t.same(
        radio.events.filter(({ type, state }) => type !== 'sync' || state === 'locked'),
        [],
      );
    }
  }
});

t.test('time diversity bridges an outage of AM, and a longer one keeps the timeline', async (t) => {
  const signal = render(station({ mode: 'MA1' }), 24);
  const [whole, short, long] = [0, 2, 9].map((seconds) => {
    const iq = signal.iq
      .slice()
      .fill(0, 2 * Math.round(8 * signal.rateHz), 2 * Math.round((8 + seconds) * signal.rateHz));
    return heard({ ...signal, iq }, { snrDb: 40 });
  });
  t.same(
    short
      .all('sync')
      .map(({ state }) => state)
      .slice(-3),
    ['searching', 'signal', 'locked'],
  );
  t.same(
    short.all('frame').map(({ bytes }) => bytes),
    whole.all('frame').map(({ bytes }) => bytes),
  );
  const { good, bad } = long.audio();
  t.ok(bad > 4 * PACKETS_PER_SECOND && bad < 7 * PACKETS_PER_SECOND, `${bad} are lost`);
  t.equal(good + bad, whole.audio().good);
});

t.test('FM finds its symbols again within about a second of lost samples', async (t) => {
  const radio = heard(fm, { snrDb: 30, lost: { samples: 5000, everySeconds: 1.95 } });
  t.same(
    radio.all('sync').map(({ state }) => state),
    ['signal', 'locked', 'searching', 'signal', 'locked'],
  );
  t.ok(radio.last('sync').t < 3.1 && radio.all('audio').at(-1).bytes);
});

t.test('station information, the time, alerts, songs and pictures come through', async (t) => {
  const description = {
    ...{
      mode: 'MA3',
      callSign: 'KXY',
      country: 'CA',
      slogan: 'Радио',
      message: 'Hello, world',
      localOffsetMinutes: -210,
    },
    location: { latitude: -33.5, longitude: 151.25, altitudeM: 1200 },
    alerts: [{ text: 'Flood warning', fromSeconds: 10, toSeconds: 14 }],
    programmes: [programme({ programmeType: 15, logo: 1, songSeconds: 14, songs: [{ title: 'News' }, SONG] })],
  };
  const radio = heard(render(station(description), 24));
  t.has(radio.last('signal').details, {
    station: 'KXY',
    country: 'CA',
    slogan: 'Радио',
    message: 'Hello, world',
    location: '-33.5000, 151.2500, 1200 m',
  });
  t.has(radio.last('services'), {
    complete: true,
    services: [{ programmeType: 'Classical', audioMode: 'mono; not decoded: parametric stereo' }],
  });
  t.has(radio.all('alarm'), [{ on: true, text: 'Flood warning' }, { on: false }]);
  const time = radio.last('time');
  t.ok(time.localOffsetMinutes === -210 && Math.abs(time.utcMs - START_UTC_MS - 1000 * time.t) < 800);
  t.same(
    radio.all('text').map(({ text }) => text),
    ['News', 'Жанна - Été'],
  );
  t.same(radio.last('text').tags, { title: 'Été', artist: 'Жанна', album: 'One' });
  const objects = radio.all('object').map(({ object }) => object);
  t.same(objects.map(({ type, name }) => `${type} ${name}`).sort(), [
    'file cover-2.png',
    'slide cover-2.png',
    'slide logo-1.png',
  ]);
  t.same(Buffer.from(objects.at(-1).body), Buffer.from(drawSlide(2)), 'the cover waits for its song');
});

t.test('ids tell stations and programmes apart, and a new station on the channel replaces the old', async (t) => {
  const radio = listener(am.rateHz);
  const programmes = new Array(8).fill(programme());
  for (const description of [{}, { country: 'MX' }, { facility: 0 }, { facility: 0, callSign: 'WSKY-FM' }]) {
    radio.hear(impair(render(station({ mode: 'MA1', ...description }), 3)));
  }
  t.equal(new Set(radio.all('selected').map(({ service }) => service)).size, 4);
  const eight = heard(render(station({ programmes }), 2.4, { fromSeconds: 0.7 }), {}, { service: '292012678' });
  t.same(
    [eight.last('services').services.length, eight.last('selected').service, eight.audio().good],
    [8, '292012678', 32],
  );
});

t.test('other service modes are named, and decoded as far as they are compatible', async (t) => {
  const [compatible, alien] = [20, 0].map((number) => heard(render(station({}, number), 2.4, { fromSeconds: 0.7 })));
  t.equal(compatible.last('signal').details.mode, 'MP1X, unsupported: only its MP1 part is decoded');
  t.equal(compatible.audio().good, 32);
  t.has(alien.last('services'), { complete: true, services: [{ unplayable: 'unsupported service mode DSB1' }] });
  t.same(alien.audio(), { good: 0, bad: 0 });
});

t.test('on a tuner the host plays at once, for HD1 only, and alone during a ball game', async (t) => {
  const tuned = (signal, settings, faults = {}) => {
    const radio = listener(signal.rateHz, settings);
    radio.bearer.mark({ kind: 'tuned', offsetHz: 0 });
    return radio.hear(impair(signal, faults));
  };
  for (const signal of [fm, am]) {
    const sounds = tuned(signal, {}).all('pcm');
    const seconds = sounds.reduce((sum, { pcm }) => sum + pcm.samples.length / pcm.channels / pcm.rateHz, 0);
    t.ok(
      sounds.every(({ host }) => host) && sounds[0].t < 0.15 && seconds > signal.iq.length / 2 / signal.rateHz - 0.15,
    );
  }
  for (const service of [null, '292012672']) t.same(tuned(am, { service }).all('pcm'), []);
  t.same(tuned({ ...am, iq: am.iq.map(() => 0) }, {}, { snrDb: 0 }).all('pcm'), [], 'an empty channel is silent');
  const live = tuned(render(station({ mode: 'MA1', ballGame: true }), 3), {});
  t.ok(live.all('pcm').length > 0 && live.all('frame').length > 0 && live.all('audio').length === 0);
});
