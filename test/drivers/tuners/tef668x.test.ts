import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Tef668xChip } from '../../../drivers/tuners/tef668x/chip.js';
import { arraysIn, readPatch } from '../../../drivers/tuners/tef668x/patch.js';
import { toneIn } from '../../support/analogue.js';
import { fc, holds } from '../../support/property.js';
import { readRecording } from '../../support/recordings.js';
import { scratch, skywave } from '../../support/skywave.js';
import { virtualBoard } from '../../support/virtual-board.js';

const AIR = `
board = "tef668x"
firstStation = "98.8 MHz"
[[station]]
frequency = "98.8 MHz"
snrDb = 30
[station.fm]
programme = { toneHz = 1000 }
rds = { id = "D393", label = "CHIP", texts = ["From the chip"], alternatives = ["101.1"] }
[[station]]
frequency = "999 kHz"
snrDb = 35
[station.am]
programme = { toneHz = 400 }
`;
const FM = { bearer: 'fm', hz: 98.8e6 } as const;
const AM = { bearer: 'am', hz: 999e3 } as const;

async function openReceiver() {
  const board = await virtualBoard(AIR);
  const [receiver] = board.receivers;
  const events = [];
  await receiver.open((event, seconds) => events.push({ ...event, seconds }));
  const all = (type: string) => events.filter((event) => event.type === type);
  /** What it says from a tuning on. */
  async function listen(channel, seconds: number) {
    if (channel) await board.finish(() => receiver.tune(channel, {}));
    events.length = 0;
    await board.run(seconds);
    const left = all('sound').flatMap(({ samples }) => [...samples.filter((_, i) => i % 2 === 0)]);
    return { left, service: all('services').at(-1)?.services[0], quality: all('quality').at(-1)?.quality };
  }
  return { ...board, receiver, all, listen };
}

t.test("the bytes on the bus are those of NXP's manual", async (t) => {
  const sent: string[] = [];
  const states = [1, 2];
  const write = async (bytes: Uint8Array) => void sent.push(Buffer.from(bytes).toString('hex'));
  const query = async (bytes: Uint8Array) => write(bytes).then(() => Uint8Array.of(0, states.shift() ?? 0));
  const clock = { nowMs: () => 0, after: (_, action) => (action(), () => undefined) };
  const chip = new Tef668xChip({ place: 'here', write, query }, clock);
  await chip.boot({ code: new Uint8Array(26).fill(0xaa), table: Uint8Array.of(1, 2) }, 9.216e6);
  t.same(sent.splice(0, 14), [
    ...['1e5a015a5a', '1c0000', '1c0074', `1b${'aa'.repeat(24)}`, '1baaaa', '1c0000', '1c0075', '1b0102', '1c0000'],
    ...['140001', '408001', '400401008ca0000000', '4005010001', '408001'],
  ]);
  t.equal(sent.at(-1), '300b010000');
  await chip.tune({ mode: 'fm', hz: 98.5e6, deemphasisUs: 75 });
  t.same(sent.slice(-2), ['201f0102ee', '2001010001267a']);
  await t.rejects(chip.boot({ code: new Uint8Array(2), table: new Uint8Array(2) }, 4e6), /does not start.*patch/);
});

t.test('it is a source of FM with RDS and of AM', async (t) => {
  const { receiver, listen, all, finish, log } = await openReceiver();
  const channels = [FM, AM, { ...AM, hz: 400e3 }, { ...AM, bearer: 'drm' }];
  t.same(
    channels.map((channel) => receiver.canReceive(channel)),
    [true, true, false, false],
  );

  const fm = await listen(FM, 2.5);
  t.match(fm.service, { id: 'D393', label: 'CHIP', audioMode: 'stereo' });
  t.match(
    [all('text'), all('alternatives')],
    [[{ text: 'From the chip' }], [{ entries: [{ frequenciesHz: [101.1e6] }] }]],
  );
  t.ok(Math.abs(fm.quality.snrDb - 30) < 2 && toneIn(fm.left, 1000, 48_000).sinadDb > 35);

  const am = await listen(AM, 1);
  t.match(am.service, { anonymous: true, codec: 'AM' });
  t.ok(Math.abs(am.quality.snrDb - 35) < 2 && toneIn(am.left, 400, 48_000).sinadDb > 25);

  for (const hz of [98.7e6, 90e6])
    t.equal((await listen({ ...FM, hz }, 0.8)).service, undefined, `nothing on ${hz} Hz`);
  t.equal(await finish(() => receiver.measure({ ...FM, hz: 98.9e6 })), 0);
  t.ok((await finish(() => receiver.measure(FM))) > 25);
  await receiver.close();
  t.equal((await listen(FM, 0.4)).service.id, 'D393', 'it wakes from standby');
  t.same(log.lines, []);
});

t.test('it recovers from a supply dip and from bus faults, and says so once', async (t) => {
  const { listen, simulation, log, receiver, finish } = await openReceiver();
  await listen(FM, 0.3);
  for (const [fault, seconds, cause] of [
    ['supply', 0.001, /reset itself/],
    ['supply', 1, /reset itself/],
    ['i2c', 0.2, /transfer/],
  ] as const) {
    simulation.inject(fault, seconds);
    await listen(undefined, 2 * seconds + 0.8);
    t.ok(toneIn((await listen(undefined, 0.2)).left, 1000, 48_000).sinadDb > 35, `${fault} for ${seconds} s`);
    t.match(log.lines.splice(0), { length: 2, 0: cause, 1: /works again/ });
  }
  simulation.inject('supply', 0.1);
  await listen(undefined, 0.05);
  await finish(() => Promise.all([FM, AM, FM, AM].map((channel) => receiver.tune(channel, {}))));
  t.equal((await listen(undefined, 1.6)).service.codec, 'AM', 'on the station that was asked for meanwhile');
});

t.test('skywave run plays through a supply dip', async (t) => {
  const [air, wav] = ['air.toml', 'out.wav'].map((name) => join(scratch(t), name));
  writeFileSync(air, `${AIR}[[fault]]\nkind = "supply"\natSeconds = 2`);
  const run = skywave(['run', '--air', air, '--fast', '--seconds', '4', '--json', '--no-panel', '--wav', wav]);
  t.match(run.summary, { selected: 'D393', services: [{ label: 'CHIP' }] });
  t.match(run.stderr, /reset itself/);
  const last = readRecording(wav).iq.subarray(-48_000);
  t.ok(last.filter((sample) => Math.abs(sample) > 300).length > 40_000);
});

t.test("the user's patch", async (t) => {
  const folder = scratch(t);
  const file = (name: string, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const header =
    '// { 0x99 }\r\nconst uint8_t p[] PROGMEM = {\r\n 0xF0, 0x00, /* 0x11, */ 0x38, 0x3b,\r\n};\r\nt[] = {0X80,0x1};';
  const patch = { code: Uint8Array.of(0xf0, 0, 0x38, 0x3b), table: Uint8Array.of(0x80, 1) };
  t.same(readPatch(file('a.h', header)), patch, 'is a C header');
  t.same(readPatch(file('b.h', Buffer.from(`\ufeff${header}`, 'utf16le'))), patch, 'in any encoding');
  t.same(
    [...readPatch(file('p.bin', patch.code), file('t.bin', patch.table)).code],
    [...patch.code],
    'or two binaries',
  );
  t.throws(() => readPatch(join(folder, 'p.bin')), /name the lookup table/);
  t.throws(() => readPatch(file('c.h', header + header)), /keep only those for your chip/);
  t.throws(() => readPatch(file('d.h', '{0x01} {0x02, 0x03}')), /odd number of bytes/);
  t.throws(() => readPatch(file('e.h', '<html>Not found</html>')), /holds no TEF668x patch/);
  t.throws(() => readPatch(file('f.h', Buffer.alloc(2 ** 20 + 1))), /at most 1 MiB/);
  t.throws(() => readPatch(join(folder, 'none')), /no such file/);
  const source = fc.array(fc.constantFrom('{', '}', ',', '0x1f', '0x', '/*', '*/', '//', '\n', ' ', '7'), {
    maxLength: 60,
  });
  holds(
    t,
    'any source is survived',
    fc.property(source, (parts) => arraysIn(parts.join('')).every(({ length }) => length > 0)),
  );
});
