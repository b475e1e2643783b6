import t from 'tap';
import { readFac } from '../../../../firmware/bearers/drm/multiplex/fac.js';
import { readSdc } from '../../../../firmware/bearers/drm/multiplex/sdc.js';
import { facPlan } from '../../../../firmware/bearers/drm/tables/code-plan.js';
import { BitWriter } from '../../../../firmware/fec/bits.js';
import { textControl } from '../../../../firmware/sim/data/text.js';
import { encodeCells } from '../../../../firmware/sim/drm/channel-coder.js';
import { drmSchema } from '../../../../firmware/sim/drm/description.js';
import { textPieces } from '../../../../firmware/sim/drm/text-stream.js';
import { DrmTransmitter } from '../../../../firmware/sim/drm/transmitter.js';
import { FloatFft } from '../../../../firmware/sim/fft.js';
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { likeness, listen } from '../../../support/likeness.js';
import { fc, holds } from '../../../support/property.js';

const ONE = { id: 'A10001', label: 'One', payloadSeed: 1 };
const TWO = { id: 'A10002', label: 'Two', payloadSeed: 2 };
const NEWS = { id: 'A10003', label: 'News', journaline: { title: 'News' } };

const open = (description, options = {}) =>
  new DrmTransmitter(drmSchema.parse({ service: [ONE], ...description }), options);
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex').toUpperCase();

function render(transmitter: DrmTransmitter, fromSeconds: number, seconds: number): Float32Array {
  const iq = new Float32Array(2 * Math.round(seconds * transmitter.rateHz));
  transmitter.render(Math.round(fromSeconds * transmitter.rateHz), iq);
  return iq;
}

/** The FAC and SDC of the first super frames, as the receiver reads them. */
function signalling({ multiplexer }: DrmTransmitter, superFrames: number) {
  return Array.from({ length: superFrames }, (_, index) => {
    const period = multiplexer.periodAt(index)!;
    const block = period.sdc.block(index);
    return { block, ...readSdc(block)!, facs: multiplexer.facBlocks(period, index).map((fac) => readFac(fac)!) };
  });
}

/** The power between two frequencies, in dB. */
function bandPowerDb(transmitter: DrmTransmitter, fromHz: number, toHz: number): number {
  const fft = new FloatFft(transmitter.rateHz, 'forward');
  fft.data.set(render(transmitter, 0.7, 1).map((value, i) => value * Math.sin((Math.PI * (i >> 1)) / fft.size) ** 2));
  fft.run();
  let sum = 0;
  for (let hz = fromHz; hz < toHz; hz++) sum += fft.data.at(2 * hz)! ** 2 + fft.data.at(2 * hz + 1)! ** 2;
  return 10 * Math.log10(sum / (0.375 * fft.size ** 2));
}

t.test("a FAC block is coded to the same bits as by Dream's encoder", async (t) => {
  const bits = new BitWriter();
  for (const value of encodeCells(facPlan('B'), Buffer.from('061001234560A0803B', 'hex'))) bits.flag(value < 0);
  t.equal(hex(bits.toBytes()), '6EAD12DE760827EB923ED792F61471EB80');
});

t.test('text is laid out and flagged as clauses 6.5 and 6.7 say', async (t) => {
  t.same([0, 1, 2, 3].map(textPieces(['Hi'], 0)).map(hex), ['FFFFFFFF', '61F04869', 'CEE10000', 'FFFFFFFF']);
  t.same(
    ['Radio 1', 'שלום 1', 'راديو', 'Radio שלום', 'हिन्दी'].map(textControl),
    [0b0000, 0b0100, 0b0110, 0b1000, 0b0011],
  );
});

t.test('the signal has unit power, on the side of the reference frequency that clause 8.3 gives it', async (t) => {
  for (const [description, fromHz, toHz] of [
    [{ mode: 'A', bandwidthKhz: 4.5 }, 0, 4500],
    [{ mode: 'D', bandwidthKhz: 10 }, -5000, 5000],
    [{ mode: 'C', bandwidthKhz: 20 }, -5000, 15_000],
    [{ mode: 'E' }, -50_000, 50_000],
  ] as const) {
    t.ok(Math.abs(bandPowerDb(open(description), fromHz, toHz)) < 0.2, `mode ${description.mode}`);
  }
  t.ok(bandPowerDb(open({}), 7500, 12_000) < -45, 'little falls into the next channel');
});

t.test('two transmitters give the same samples, though one has just been switched on', async (t) => {
  const description = {
    service: [{ id: '1', programme: { music: 1 }, kbps: 8, texts: ['One', 'Two', 'Three'], slides: [1] }],
    packets: { fec: { rows: 10, columns: 50 } },
    reconfiguration: [{ atSeconds: 4, qam: 16 }],
  };
  const unbroken = render(open(description), 0, 7).subarray(2 * 24_000 * 5);
  t.ok(render(open(description), 5, 2).every((value, i) => value === unbroken[i]));
});

t.test('the AFS index is valid just when the block comes again as promised', async (t) => {
  const alternatives = [6175, 7320, 9545, 11_900].map((khz) => ({
    frequencies: [khz, khz + 5, khz + 10],
    synchronous: true,
  }));
  const description = {
    service: [ONE, TWO],
    robustSdc: true,
    alternatives,
    announcements: [{ kind: 'traffic', service: TWO.id, fromSeconds: 30, toSeconds: 45 }],
    reconfiguration: [{ atSeconds: 90, protection: 0 }],
  };
  const sent = signalling(open(description, { startUtcMs: 0 }), 120);
  t.ok(sent[0].afsIndex > 0, 'the entities need several blocks');
  const valid = [...sent.keys()].slice(0, 100).filter((index) => sent[index].facs[0].afsValid);
  t.same(
    valid.filter((index) => hex(sent[index].block) !== hex(sent[index + sent[index].afsIndex + 1].block)),
    [],
  );
  t.ok(valid.length > 60 && valid.length < 100, `${valid.length} of 100 are valid`);
  t.notOk(signalling(open({ afsValid: false }), 5).some(({ facs }) => facs[0].afsValid));
});

t.test('the time is in the first block on or after the edge of each minute', async (t) => {
  const sent = signalling(open({ localOffsetMinutes: -210 }, { startUtcMs: Date.UTC(2026, 11, 31, 23, 59, 55) }), 60);
  const times = sent.flatMap(({ entities }, index) =>
    entities.flatMap((entity) => (entity.kind === 'time' ? [[index, entity.utcMs, entity.localOffsetMinutes]] : [])),
  );
  t.same(times, [
    [5, Date.UTC(2027, 0, 1), -210],
    [55, Date.UTC(2027, 0, 1, 0, 1), -210],
  ]);
});

t.test('a reconfiguration counts down from 7, and announces all of the next configuration', async (t) => {
  const changes = [
    { atSeconds: 12, mode: 'A', service: [NEWS, TWO] },
    { atSeconds: 15.6, end: true },
  ];
  const transmitter = open({ service: [ONE, TWO], robustSdc: true, reconfiguration: changes });
  const sent = signalling(transmitter, 13);
  t.same(
    sent.map(({ facs }) => facs[2].reconfigurationIndex),
    [0, 0, 0, 7, 6, 5, 4, 3, 2, 1, 3, 2, 1],
  );
  const announced = (kind: string) =>
    sent
      .slice(3, 10)
      .flatMap(({ entities }) => entities)
      .find((entity) => entity.version && entity.kind === kind);
  t.match(announced('next-channel'), { channel: { mode: 'A', audioServices: 1, dataServices: 1 } });
  t.match(announced('audio'), { shortId: 1, streamId: 0 }, 'the service that continues keeps its short id');
  t.match(announced('application'), { shortId: 2, streamId: 1 }, 'the new one takes an id that was free');
  t.same(sent[12].entities[0], { kind: 'next-channel', version: 1 });
  t.notOk(render(transmitter, 15.61, 1).some(Boolean), 'then there is silence');
});

t.test('a list flips its version flag when a reconfiguration changes it', async (t) => {
  const changes = [
    { atSeconds: 1.2, protection: 0 },
    { atSeconds: 2.4, alternatives: [{ frequencies: [9545] }] },
  ];
  const sent = signalling(
    open({ bandwidthKhz: 20, alternatives: [{ frequencies: [7320] }], reconfiguration: changes }),
    3,
  );
  t.same(
    sent.map(({ entities }) => entities.find(({ kind }) => kind === 'multiplex-frequencies')?.version),
    [0, 0, 1],
  );
});

t.test('the FAC follows the patterns of table 20, and flags tests, scrambling and alarms', async (t) => {
  const service = [NEWS, { ...ONE, language: 'deu', programmeType: 14, scrambled: true }, { ...TWO, test: true }];
  const announcements = [{ kind: 'alarm', service: TWO.id, fromSeconds: 2.4 }];
  const services = (mode: string) =>
    signalling(open({ mode, service, announcements }), 3).flatMap(({ facs }) => facs.flatMap((fac) => fac.services));
  t.equal(
    services('B')
      .map(({ id }) => id & 15)
      .join(''),
    '121231212',
  );
  t.match(
    services('E')
      .map(({ id }) => id & 15)
      .join(''),
    /^(123)+$/,
  );
  t.match(services('B'), [{ language: 7, descriptor: 14, audioScrambled: true }, { descriptor: 31 }]);
  t.same(
    services('B')
      .slice(6)
      .map(({ descriptor }) => descriptor),
    [30, 30, 30],
  );
});

t.test('the envelope of a simulcast is its AM programme, and the DRM half lies 18 dB below the carrier', async (t) => {
  const transmitter = open({ mode: 'A', bandwidthKhz: 4.5, simulcast: { programme: { music: 4 } } });
  const iq = render(transmitter, 1, 2);
  const sound = listen(openProgramme({ music: 4 }), 1, 2);
  const envelope = Array.from({ length: iq.length / 2 }, (_, i) => Math.hypot(iq[2 * i], iq[2 * i + 1]));
  const mean = envelope.reduce((sum, value) => sum + value) / envelope.length;
  const found = likeness(
    envelope.map((value) => value - mean),
    envelope.map((_, i) => sound[4 * i] + sound[4 * i + 1]),
  );
  t.ok(found > 0.97, `correlation ${found}`);
  t.ok(Math.abs(bandPowerDb(transmitter, 20, 4500) - bandPowerDb(transmitter, -5, 5) + 18) < 0.3);
});

t.test('what DRM cannot send is refused with the cure', async (t) => {
  const four = ['1', '2', '3', '4'].map((id) => ({ id, payloadSeed: 1 }));
  const other = (alternative) => ({ service: [{ ...ONE, alternatives: [alternative] }] });
  for (const [description, message] of [
    [{ mode: 'C', bandwidthKhz: 9 }, 'use 10, 20'],
    [{ qam: 4 }, 'use 16 or 64'],
    [{ qam: 16, protection: 2 }, 'levels 0 to 1'],
    [{ qam: 16, hierarchy: 'mixed' }, 'only 64-QAM'],
    [{ mode: 'E', interleaving: 'short' }, 'only long'],
    [{ service: [ONE, ONE] }, 'two services have the id A10001'],
    [{ service: [{ ...ONE, kbps: 30 }] }, 'do not fit into 20.96 kbit/s'],
    [{ service: [{ id: '1', kbps: 1 }] }, 'too little room'],
    [{ service: [{ ...ONE, partABytes: 2000 }] }, 'lower partABytes'],
    [{ service: [{ ...ONE, audioRateKhz: 48 }] }, '12 or 24'],
    [{ service: [{ ...four[0], slides: [1] }, ...four.slice(1)] }, 'need 5 streams'],
    [{ service: [{ ...ONE, slides: ['absent.png'] }] }, 'no such file'],
    [{ mode: 'D', robustSdc: true, service: [{ ...ONE, label: 'Sixteen letters!' }] }, 'label entity of 18 bytes'],
    [other({ system: 'fm', frequencies: ['98.85 MHz'] }), 'cannot name 98.85 MHz'],
    [other({ system: 'drm' }), 'needs an id of 6 digits'],
    [{ announcements: [{ kind: 'news', service: 'BAD' }] }, 'no service BAD'],
    [{ reconfiguration: [{ atSeconds: 5 }, { atSeconds: 5.5 }] }, 'at least a super frame'],
    [{ reconfiguration: [{ atSeconds: 5, mode: 'E' }] }, 'mode E'],
    [{ simulcast: { programme: { music: 1 } } }, '4.5 or 5'],
  ] as const) {
    t.throws(() => open(description), { name: 'InputError', message: new RegExp(message) }, message);
  }
});

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const size = { kbps: fc.integer({ min: 1, max: 30 }), partABytes: fc.integer({ min: 0, max: 300 }) };
const content = some({
  ...size,
  stereo: fc.boolean(),
  texts: fc.array(fc.string({ unit: 'grapheme', maxLength: 3 }), { maxLength: 3 }),
  journaline: fc.constant({ title: 'J' }),
});
const multiplex = some({
  mode: fc.constantFrom(...'ABCDE'),
  bandwidthKhz: fc.constantFrom(4.5, 10, 10, 20),
  qam: fc.constantFrom(16, 64),
  hierarchy: fc.constantFrom('none', 'none', 'symmetric', 'mixed'),
  protection: fc.integer({ min: 0, max: 2 }),
  robustSdc: fc.boolean(),
  service: fc
    .array(content, { minLength: 1, maxLength: 4 })
    .map((all) => all.map((each, i) => ({ id: `${i}`, label: `Service ${i}`, ...each }))),
  packets: some({
    ...size,
    length: fc.integer({ min: 2, max: 255 }),
    fec: fc.record({ rows: fc.integer({ min: 1, max: 180 }), columns: fc.integer({ min: 1, max: 239 }) }),
  }),
});

holds(
  t,
  'any description is either sent or refused at once',
  fc.property(multiplex, multiplex, (first, second) => {
    let transmitter: DrmTransmitter;
    try {
      transmitter = open({ ...first, reconfiguration: [{ ...second, atSeconds: 1.2 }] }, { startUtcMs: 0 });
    } catch (error) {
      return error.name === 'InputError';
    }
    return render(transmitter, 1.2, 0.4).every(Number.isFinite);
  }),
);
