/** What the transmitter sends, as it comes out of the real receiver. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { AudioDecoder } from '../../../../firmware/audio/audio-decoder.js';
import { readFac } from '../../../../firmware/bearers/drm/multiplex/fac.js';
import { Multiplex } from '../../../../firmware/bearers/drm/multiplex/multiplex.js';
import { readSdc } from '../../../../firmware/bearers/drm/multiplex/sdc.js';
import { drmSchema } from '../../../../firmware/sim/drm/description.js';
import { DrmMultiplexer } from '../../../../firmware/sim/drm/multiplexer.js';
import { drawSlide } from '../../../../firmware/sim/data/slide.js';
import { Listener, exactFrames, impair, transmit } from '../../../support/drm-reception.js';
import { scratch } from '../../../support/skywave.js';

const MUSIC = { id: 'A10001', label: 'Music', programme: { music: 1 }, kbps: 8 };
const CHEAP = { id: 'A10001', label: 'Cheap', payloadSeed: 1, kbps: 6 };
const OTHER = { id: 'A10002', label: 'Other', payloadSeed: 2, kbps: 4 };

/** `sounds` are the audio events, with copies of their bytes. */
function hear(description, seconds: number, { service = undefined, channel = {} } = {}) {
  const signal = transmit(description, seconds);
  const sounds = [];
  const listener = new Listener(signal.rateHz, (event) => {
    if (event.type === 'audio') sounds.push({ format: event.format, bytes: event.bytes?.slice() });
  });
  listener.bearer.configure({ service });
  listener.hear(impair(signal, { snrDb: 35, ...channel })).bearer.flush();
  return { signal, listener, sounds };
}

/** A letter for each frame from the first good one on: g if FDK decodes it, otherwise x. */
async function play(sounds): Promise<string> {
  const decoder = new AudioDecoder((message) => t.fail(message));
  let letters = '';
  for (const { format, bytes } of sounds) {
    const sound = await decoder.decode(format, bytes);
    if (sound) letters += sound.state === 'good' ? 'g' : 'x';
  }
  decoder.reset();
  return letters;
}

const objectsOf = (listener) => listener.of('object').map(({ object }) => object);

for (const [name, before, after] of [
  ['the SDC mode', {}, { robustSdc: true }],
  ['the order of the streams', {}, { service: [OTHER, MUSIC] }],
  ['the constellation', {}, { qam: 16 }],
  ['the constellation, with short interleaving', { qam: 16, interleaving: 'short' }, { qam: 64 }],
  ['the protection', {}, { protection: 3 }],
  ['the other services', {}, { service: [{ id: 'D1', journaline: { title: 'New' } }, MUSIC] }],
  ['the constellation in mode E', { mode: 'E' }, { qam: 4 }],
] as const) {
  t.test(`no audio frame is lost when a reconfiguration changes ${name}`, async (t) => {
    const [seconds, frames] = 'mode' in before ? [3.6, 3.6 * 25 - 20] : [10.8, 10.8 * 12.5 - 25];
    const description = {
      ...before,
      service: [MUSIC, OTHER],
      reconfiguration: [{ atSeconds: (5 * seconds) / 9, ...after }],
    };
    if ('mode' in before) description.service = [MUSIC];
    const letters = await play(hear(description, seconds, { service: MUSIC.id }).sounds);
    t.match(letters, /^g+$/);
    t.ok(letters.length >= frames, `${letters.length} frames`);
  });
}

for (const [name, after] of [
  ['robustness mode', { mode: 'A' }],
  ['bandwidth', { bandwidthKhz: 9 }],
  ['interleaving', { interleaving: 'short' }],
  ['audio format', { service: [{ ...MUSIC, kbps: 18, stereo: true }] }],
] as const) {
  t.test(`the audio comes back within 4 s after a change of ${name}`, async (t) => {
    const { signal, listener, sounds } = hear(
      { service: [MUSIC], reconfiguration: [{ atSeconds: 6, ...after }] },
      13.2,
    );
    t.equal(exactFrames({ frames: signal.frames.slice(20, 28) }, listener.hexFrames), 8, 'frames from 8 s on');
    t.match(await play(sounds), /^g{40,}x*g{40,}$/);
  });
}

t.test('the receiver lets go of a transmission that has ended', async (t) => {
  const { listener } = hear({ service: [CHEAP], reconfiguration: [{ atSeconds: 6, end: true }] }, 12);
  const [locked, lost] = listener.of('sync').slice(listener.of('sync').findIndex(({ state }) => state === 'locked'));
  t.ok(locked.t < 3 && lost.t > 6 && lost.state !== 'locked', `locked at ${locked.t} s, lost at ${lost?.t} s`);
});

for (const [name, description] of [
  [
    'AAC that is split over both protection parts',
    { protection: 2, service: [{ ...MUSIC, kbps: 16, partABytes: 207, texts: ['Hi'] }] },
  ],
  ['AAC wholly in part A', { service: [{ ...MUSIC, partABytes: 4095 }, OTHER] }],
  [
    'the strong stream of HMsym, where the rest is lost',
    { hierarchy: 'symmetric', service: [{ ...MUSIC, kbps: undefined }, OTHER] },
  ],
  [
    'the weak stream of HMmix',
    {
      hierarchy: 'mixed',
      service: [
        { ...OTHER, kbps: undefined },
        { ...MUSIC, partABytes: 60 },
      ],
    },
  ],
  ['the DRM half of a simulcast', { bandwidthKhz: 5, service: [MUSIC], simulcast: { programme: { music: 2 } } }],
] as const) {
  t.test(`the receiver plays ${name}`, async (t) => {
    const snrDb = 'simulcast' in description ? 45 : name.includes('lost') ? 12 : 35;
    t.match(await play(hear(description, 6, { service: MUSIC.id, channel: { snrDb } }).sounds), /^g{45,}$/);
  });
}

t.test('four services are listed with all that describes them', async (t) => {
  const service = [
    { ...CHEAP, label: 'राष्ट्रीय', language: 'hin', country: 'IN', programmeType: 1 },
    { ...OTHER, label: 'إذاعة', scrambled: true },
    { id: 'B', label: 'Trial', payloadSeed: 3, test: true, stereo: true },
    { id: 'C', label: 'Pages', journaline: { title: 'Pages' } },
  ];
  t.match(hear({ service }, 8).listener.of('services').at(-1), {
    complete: true,
    services: [
      { id: 'A10001', label: 'राष्ट्रीय', language: 'Hindi', country: /^in$/i, programmeType: 'News', kbps: 6 },
      { id: 'A10002', label: 'إذاعة', unplayable: /scrambled/ },
      { id: '00000B', test: true, audioMode: /^stereo/ },
      { id: '00000C', kind: 'data', applications: ['Journaline'] },
    ],
  });
});

t.test('text messages arrive in turn, with their tags and direction', async (t) => {
  const long = 'Привет! '.repeat(9).trim();
  const texts = [long, { text: 'Überall: Song by Band', title: 'Song', artist: 'Band' }, 'שלום', ''];
  const heard = hear({ mode: 'E', qam: 4, service: [{ ...CHEAP, texts, textSeconds: 0 }] }, 9).listener.of('text');
  t.match(heard.slice(heard.findIndex(({ text }) => text === long)), [
    { text: long },
    { text: texts[1].text },
    { tags: { title: 'Song', artist: 'Band' } },
    { text: 'שלום', direction: 'rtl' },
    { text: /^$/ },
  ]);
});

t.test('slides, Journaline and a web site arrive whole, from two packet streams', async (t) => {
  const page = join(scratch(t), 'index.html');
  const html = `<h1>Skywave</h1>${'<p>Text</p>'.repeat(60)}`;
  writeFileSync(page, html);
  const story = 'A long story. '.repeat(40).trim();
  const pages = [
    { title: 'Story', text: story },
    { title: 'More', pages: [{ title: 'Times', rows: ['06:00\tNews', '07:00\tMusic'] }] },
  ];
  const service = [
    { ...CHEAP, kbps: 4, slides: [1, 2], journaline: { title: 'Menu', pages }, site: [page] },
    { id: 'D1', journaline: { title: 'Only a title' } },
  ];
  const objects = objectsOf(hear({ bandwidthKhz: 20, service, packets: { kbps: 18 } }, 12).listener);
  const bodyOf = (name: string) => Buffer.from(objects.find((object) => object.name === name)?.body ?? []);
  t.ok(bodyOf('slide-1.png').equals(drawSlide(1)) && bodyOf('slide-2.png').equals(drawSlide(2)));
  t.equal(bodyOf('index.html').toString(), html);
  const titled = (title: string) => objects.find((object) => object.title === title);
  t.match(titled('Menu'), {
    id: 0,
    kind: 'menu',
    items: [
      { label: 'Story', target: 1 },
      { label: 'More', target: 2 },
    ],
  });
  t.equal(titled('Story')?.text, story);
  t.match(titled('Times'), { id: 3, kind: 'list', items: [{ label: '06:00\tNews' }, { label: '07:00\tMusic' }] });
  t.match(titled('Only a title'), { id: 0, kind: 'title' });
});

t.test('packet FEC carries slides through the loss of every sixth frame', async (t) => {
  function slidesHeard(fec): string[] {
    const service = [{ id: 'D1', slides: [1, 2, 3, 4, 5, 6, 7, 8] }];
    const sender = new DrmMultiplexer(drmSchema.parse({ service, packets: { kbps: 6, length: 20, fec } }));
    const [period] = sender.periods;
    const names: string[] = [];
    const multiplex = new Multiplex((event) => event.type === 'object' && names.push(event.object.name));
    multiplex.fac(readFac(sender.facBlocks(period, 0)[0])!);
    multiplex.sdc(readSdc(period.sdc.block(0))!);
    for (let frame = 0; frame < 45; frame++) {
      const main = frame % 6 === 5 ? undefined : period.content.multiplexFrame(frame).main;
      multiplex.frame({ configuration: multiplex.current, index: frame % 3, main });
    }
    return names;
  }
  t.same(slidesHeard(undefined), []);
  t.same(slidesHeard({ rows: 24, columns: 48 }).slice(0, 4), [
    'slide-1.png',
    'slide-2.png',
    'slide-3.png',
    'slide-4.png',
  ]);
});

t.test('announcements and alarms are heard at their times', async (t) => {
  const elsewhere = [{ system: 'drm', id: 'F20FFF', frequencies: ['1368 kHz'] }];
  const announcements = [
    { kind: 'traffic', service: OTHER.id, interrupts: [CHEAP.id], fromSeconds: 3.6, toSeconds: 6 },
    { kind: 'weather', service: OTHER.id, interrupts: [CHEAP.id] },
    { kind: 'alarm', elsewhere, fromSeconds: 7.2, toSeconds: 9.6 },
  ];
  const { listener } = hear({ service: [CHEAP, OTHER], announcements }, 12);
  const events = listener.of('announcements');
  t.match(events.at(-1).sources, [
    { services: ['A10001'], supported: ['traffic', 'weather'], target: { here: 'A10002' } },
    {
      services: ['A10001', 'A10002'],
      supported: ['alarm'],
      target: { elsewhere: [{ bearer: 'drm', id: 'F20FFF', frequenciesHz: [1_368_000] }] },
    },
  ]);
  /** In super frames. */
  const when = (event) => Math.floor(event.t / 1.2);
  const changes = events.map((event) => [when(event), event.sources.flatMap(({ active }) => active).join()]);
  t.same(changes.slice(-4), [
    [3, 'traffic'],
    [5, ''],
    [6, 'alarm'],
    [8, ''],
  ]);
  t.same(
    listener
      .of('alarm')
      .slice(-2)
      .map((event) => [when(event), event.on]),
    [
      [6, true],
      [8, false],
    ],
  );
});

t.test('alternatives arrive with their schedules, regions and links', async (t) => {
  const schedules = [{ days: ['mon', 'sun'], start: '23:30', minutes: 90 }];
  const regions = [{ south: -35, west: 170, height: 20, width: 30, cirafZones: [59, 60] }];
  const box = { south: 48.0625, west: -2.5, height: 1.25, width: 0.5 };
  const alternatives = [
    { system: 'fm', id: 'D393', frequencies: ['98.8 MHz'], regions: [box] },
    { system: 'fm', frequencies: ['77.5 MHz'], related: true },
    { system: 'dab', id: 'E0D3A1', frequencies: ['227.36 MHz'] },
    { system: 'am', frequencies: [198] },
    { system: 'drm', id: 'E10001', frequencies: ['95.25 MHz'] },
  ];
  const links = [{ set: 5, system: 'dab', ids: ['E0C221'], hard: false, fromSeconds: 100 }];
  const description = {
    service: [{ ...CHEAP, alternatives, links }, OTHER],
    alternatives: [{ frequencies: [7320, 9545], synchronous: true, services: [CHEAP.id], schedules, regions }],
  };
  const lists = new Map(
    hear(description, 8)
      .listener.of('alternatives')
      .map(({ list, entries }) => [list, entries]),
  );
  const entries = [...lists.values()].flat();
  const on = (hz: number) => entries.find(({ frequenciesHz }) => frequenciesHz.includes(hz));
  t.match(on(9_545_000), {
    service: 'A10001',
    relation: 'synchronous',
    schedules: [{ days: 0b1000001, startMinute: 1410, durationMinutes: 90 }],
    regions: [{ box: { south: -35, west: 170, height: 20, width: 30 }, cirafZones: [59, 60] }],
  });
  t.match(on(98_800_000), { bearer: 'fm', id: 'D393', relation: 'same', regions: [{ box }] });
  t.match(on(77_500_000), { bearer: 'fm', relation: 'related' });
  t.match(on(227_360_000), { bearer: 'dab', id: 'D3A1' });
  t.match(on(198_000), { bearer: 'am' });
  t.match(on(95_250_000), { bearer: 'drm', id: 'E10001' });
  t.match(
    entries.find(({ id }) => id === 'C221'),
    { bearer: 'dab', relation: 'related', active: false },
  );
  t.notOk(entries.some(({ service }) => service === OTHER.id));
});
