import t from 'tap';
import { AudioDecoder } from '../../../../firmware/audio/audio-decoder.js';
import { parseTyped } from '../../../../firmware/cli/typed-file.js';
import { dabSchema } from '../../../../firmware/sim/dab/description.js';
import { createMultiplexer } from '../../../../firmware/sim/dab/multiplexer.js';
import { drawSlide } from '../../../../firmware/sim/data/slide.js';
import { ensemble, Listener, onAir, RATE_HZ, service, START_UTC_MS, transmitter } from '../../../support/dab.js';

const JOURNALINE = { title: 'News', pages: [{ title: 'Weather', text: 'Rain' }] };

t.test('the signal has unit power, and is the same after a jump as in an unbroken run', async (t) => {
  const station = { services: [service({ programme: { music: 3 }, texts: ['One', 'Two'], slides: [1] })] };
  const [unbroken, jumped] = [new Float32Array(2 * RATE_HZ), new Float32Array(300_000)];
  transmitter(station).render(-RATE_HZ / 2, unbroken);
  const source = transmitter(station);
  source.render(1e9, jumped);
  source.render(RATE_HZ / 2 - jumped.length / 2, jumped);
  t.ok(Buffer.from(jumped.buffer).equals(Buffer.from(unbroken.slice(-jumped.length).buffer)));
  t.ok(Math.abs(unbroken.reduce((sum, value) => sum + value ** 2, 0) / RATE_HZ - 1) < 0.02);
});

t.test('a receiver gets everything that a description holds', async (t) => {
  const first = service({
    label: 'Радио Едно',
    programmeType: 24,
    texts: [{ text: 'Now: Tide by Ebb', title: 'Tide', artist: 'Ebb' }, 'Second'],
    textSeconds: 2,
    slides: [7],
    journaline: JOURNALINE,
    alternatives: [
      { bearer: 'fm', id: 'c321', frequencies: ['98,8 MHz'], toSeconds: 2 },
      { bearer: 'drm', id: 'E1C238', frequencies: [6175, 7320, 9500, '100 MHz'] },
      { bearer: 'am', id: 'E1C239', frequencies: [648], related: true },
      { bearer: 'dab', id: 'C221', ensemble: 'C1B0', frequencies: ['174.928'] },
    ],
  });
  const announcements = [
    { kind: 'traffic', target: 'C222', services: ['C221'], fromSeconds: 1, toSeconds: 2 },
    { kind: 'alarm', target: 'C222', fromSeconds: 2.5, toSeconds: 3 },
  ];
  const services = [first, service({ id: 'C222', label: 'Köln'.normalize('NFD') })];
  const listener = new Listener().hear(
    onAir(transmitter({ services, announcements, frequencies: ['222.064'], localOffsetMinutes: -90 }), 3.6),
  );

  t.match(listener.last('services'), {
    ensemble: { id: 'C1A0', label: 'Test Ensemble' },
    services: [
      { label: 'Радио Едно', programmeType: 'Jazz Music', applications: ['SlideShow', 'Journaline'] },
      { label: 'Köln' },
    ],
  });
  t.match(listener.of('text').slice(-2), [{ tags: { title: 'Tide', artist: 'Ebb' } }, { text: 'Second' }]);
  const objects = listener.of('object').map(({ object }) => object);
  t.same(objects.flatMap(({ title }) => title ?? []).sort(), ['News', 'Weather']);
  t.ok(Buffer.from(drawSlide(7)).equals(objects.find(({ type }) => type === 'slide').body));
  t.same(listener.alternatives.filter((line) => line.startsWith('C221')).sort(), [
    'C221 related am E1C239 648',
    'C221 same dab C221 222064 174928',
    'C221 same drm E1C238 6175 7320 9500 100000',
    'C221 same fm C221',
    'C221 same off fm C321 98800',
  ]);
  const changes = listener.of('announcements').filter(({ t }) => t > 0.9);
  t.same(
    changes.map(({ t, sources }) => `${Math.round(2 * t) / 2} ${sources.flatMap(({ active }) => active)}`),
    ['1 traffic', '2 ', '2.5 alarm', '3 '],
  );
  const { utcMs, localOffsetMinutes, t: seconds } = listener.last('time');
  t.ok(Math.abs(utcMs - START_UTC_MS - 1000 * seconds) < 50 && localOffsetMinutes === -90, 'the time, in the new year');
});

t.test('a data service is decoded when it is chosen', async (t) => {
  const services = [service(), { id: 'E0C23456', label: 'Pages', journaline: JOURNALINE }];
  const listener = new Listener({ service: 'Pages' }).hear(onAir(transmitter({ services }), 0.8));
  t.match(listener.last('object'), { service: 'E0C23456', object: { type: 'journaline' } });
});

t.test('a service plays through reconfigurations without losing a frame', async (t) => {
  const services = [
    service({ id: 'C220', toSeconds: 12 }),
    service({
      changes: [
        { atSeconds: 12, kbps: 64, protection: '2-B' },
        { atSeconds: 24, kbps: 32 },
      ],
    }),
    service({ id: 'C222', fromSeconds: 24 }),
  ];
  const source = createMultiplexer(ensemble({ services }), 0);
  for (const [name, atSeconds, ids] of [
    ['moving and growing', 12, 'C221'],
    ['shrinking', 24, 'C221,C222'],
  ] as const) {
    const listener = new Listener({ service: 'C221' }).hear(
      onAir(transmitter({ services }), 2.4, { from: atSeconds - 0.96 }),
    );
    const first = Math.round((atSeconds - 0.96) / 0.024);
    const wrong = listener
      .of('frame')
      .filter(({ bytes }, i) => !bytes.equals(source.logicalFrame(3, first + i)!.bytes));
    t.same([listener.of('frame').length, wrong.length, listener.audio.bad], [85, 0, 0], name);
    t.equal(
      listener
        .last('services')
        .services.map(({ id }) => id)
        .join(),
      ids,
    );
  }
});

t.test('FDK decodes the audio to the programme, beside the PAD', async (t) => {
  const listener = new Listener().hear(
    onAir(transmitter({ services: [service({ stereo: true, texts: ['Text'], slides: [1] })] }), 0.8),
  );
  const decoder = new AudioDecoder((message) => t.fail(message));
  let sound;
  for (const { format, bytes } of listener.of('audio')) sound = await decoder.decode(format, bytes);
  const left = sound.samples.filter((_, i) => i % 2 === 0);
  const rises = left.filter((sample, i) => sample >= 0 && left.at(i - 1) < 0).length;
  t.same([sound.state, rises, Math.round(Math.max(...left) / 1638)], ['good', 20, 10], '20 ms of 1 kHz at half scale');
});

t.test('mistakes in a description are named, with their cure', async (t) => {
  const file = (service: string, top = '') =>
    `id = "c1a0"\nlabel = "E"\n${top}\n[[services]]\nid = "C221"\nlabel = "S"\nprogramme = { music = 1 }\n${service}`;
  const read = (text: string) => () => parseTyped('dab.toml', Buffer.from(text), dabSchema);
  t.match(read(file('protection = "2-a"', 'mode = "ii"'))(), {
    id: 'C1A0',
    mode: 'II',
    services: [{ protection: '2-A' }],
  });
  t.throws(read(file('kbps = 72\nprotection = "1-B"')), /multiple of 32 kbps/);
  t.throws(
    read(file('alternatives = [{ bearer = "fm", id = "C321", frequencies = ["98.85"] }]')),
    /line 8.*steps of 0.1 MHz/,
  );
  t.throws(read(file('alternatives = [{ bearer = "drm", id = "C321" }]')), /has 6 hexadecimal digits/);
  t.throws(read(file('changes = [{ atSeconds = 5, kbps = 48 }, { atSeconds = 8, kbps = 64 }]')), /only once in 6.5 s/);
  t.throws(
    read(file('', 'announcements = [{ kind = "news", target = "C999", fromSeconds = 1, toSeconds = 2 }]')),
    /no service C999/,
  );
  t.throws(read(file('', 'mode = "III"\ntii = { main = 6, sub = 0 }')), /at most 5 in mode III/);
  const crowd = [1, 2, 3, 4].map((n) => service({ id: `C22${n}`, kbps: 192, protection: '1-A' }));
  t.throws(() => ensemble({ services: crowd }), /do not fit the multiplex/);
});
