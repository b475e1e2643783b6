/** Board files, the doctor that checks a board, and the files that make it a service. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { readAirFile } from '../../../firmware/cli/board/air-file.js';
import { BOARD_FILE, readBoardFile } from '../../../firmware/cli/board/files.js';
import { openBoard } from '../../../firmware/cli/board/open.js';
import { checksFor } from '../../../firmware/cli/doctor/board-checks.js';
import { Complaints } from '../../../firmware/cli/doctor/check.js';
import { SampleStatistics } from '../../../firmware/cli/doctor/tuner-check.js';
import { parseTyped } from '../../../firmware/cli/typed-file.js';
import { Random } from '../../../firmware/sim/random.js';
import { fc, holds } from '../../support/property.js';
import { scratch, skywave } from '../../support/skywave.js';
import { keptLog } from '../../support/virtual-board.js';

const inTree = (path: string) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));
const parse = (text: string) => parseTyped('b.toml', Buffer.from(text), BOARD_FILE);
const RTL = '[[tuner]]\ntype = "rtl_tcp"\n';
const HF = '[[tuner]]\ntype = "si5351"\ndevice = "adc"\nquadrature = "phase-offset"\n';

for (const [text, message] of [
  ['name = "x"', /^b.toml: tuner: it is missing/],
  ['[[tuner]]\ntype = "r820t"', /line 2: tuner\[1\].type: "r820t" is not allowed: use "si5351" or "rtl_tcp"/],
  [`${RTL}prot = 1`, /line 3: tuner\[1\].prot: there is no such key: use .*port/],
  [`${RTL}gain = "loud"`, /line 3: tuner\[1\].gain: "loud" is not allowed: use "auto" or "tuner" or a number/],
  [`${RTL}gain = 80`, /line 3: tuner\[1\].gain: .*50/],
  [`${RTL}bands = ["fm", "uhf"]`, /line 3: tuner\[1\].bands\[2\]: "uhf" is not a band: use lw, mw, sw, fm, dab/],
  [`${RTL}bands = ["sw"]`, /line 3: .* this tuner reaches 24000 kHz to 1766.0 MHz: .*"hf"/],
  [`${HF}bands = ["mw"]`, /line 5: .* reaches 4762 kHz to .*Johnson counter/],
  [`${HF}address = 0xC0`, /line 5: tuner\[1\].address: use a 7-bit address/],
  [`${HF}rateHz = 44100`, /line 5: .* use 48000 or 96000 or 192000/],
  [`${HF}[[display]]\ntype = "sh1106"\naddress = 0x60`, /line 7: .* 0x60 on I2C bus 1 is taken by tuner 1/],
  [`${HF}[buttons]\npower = 3`, /line 6: buttons.power: GPIO 3 is taken by I2C bus 1/],
  [`${RTL}[knob]\npinA = 5\npinB = 6\n[buttons]\nmute = 6`, /line 5: knob.pinB: GPIO 6 is taken by the button mute/],
  [`${RTL}[buttons]\npower = 529`, /line 4: buttons.power: use a BCM pin number/],
  [`${RTL}${RTL}`, /line 3: .*rtl_tcp at 127.0.0.1:1234 is taken by tuner 1/],
  [`version = 2\n${RTL}`, /line 1: version: 2 is not allowed: use 1/],
]) {
  t.throws(() => parse(text), { name: 'InputError', message }, `a mistake is explained: ${message.source}`);
}

t.test('bands are read as people write them', async (t) => {
  const { bands } = parse(`${HF}bands = ["5.8-7.6 MHz", "5800 kHz to 7,6MHz", "5800..7600", "5800 – 7600 KHZ"]`)
    .tuner[0];
  t.same(bands, Array(4).fill({ fromHz: 5.8e6, toHz: 7.6e6 }));
});

t.test('settings reach the radio, with paths seen from the board file', async (t) => {
  const folder = scratch(t);
  const settings = '[Radio]\nregion = "Americas"\nfirst_station = 98,7\nstate-folder = "s"\n[panel]\nenabled = no\n';
  writeFileSync(join(folder, 'b.toml'), `${RTL}${settings}[control]\nendpoint = "ipc://radio"\nkeyFile = "k"`);
  const board = await openBoard({ config: join(folder, 'b.toml'), log: keptLog() });
  t.equal(board.simulation, undefined);
  t.match(board.settings, {
    deemphasisUs: 75,
    firstStation: { hz: 98.7e6 },
    stateFolder: join(folder, 's'),
    control: { keyFile: join(folder, 'k') },
  });
  t.equal(board.settings.panel, undefined);
});

t.test('an unknown name lists the known ones', async (t) => {
  t.throws(() => readBoardFile('kitchn'), /there is no board "kitchn": give a file, or one of .*kitchen/);
  t.throws(() => readAirFile('dmeo'), /there is no air "dmeo": give a file, or one of demo/);
  t.throws(
    () => readAirFile({ toml: '[board]\n[[board.tuner]]\ntype = "rtl_tcp"\nport = 0' }),
    /line 4: board.tuner\[1\].port/,
  );
});

const VALUES = [
  '0',
  '-1',
  '1e99',
  'nan',
  '""',
  '"x"',
  '[]',
  '[[]]',
  '[[1, 2], [0, "3"]]',
  '{}',
  '[{}]',
  'true',
  '2026-01-01',
];
for (const [name, read] of [
  ['cli/board/examples/kitchen', parse],
  ['sim/air/demo', (toml) => readAirFile({ toml })],
]) {
  const lines = readFileSync(inTree(`firmware/${name}.toml`), 'utf8').split('\n');
  const property = fc.property(fc.nat(lines.length - 1), fc.constantFrom(...VALUES), (index, value) => {
    try {
      read(
        lines
          .with(
            index,
            lines[index].replace(/=.*|^\[.*/, (old) => (old[0] === '=' ? `= ${value}` : '')),
          )
          .join('\n'),
      );
    } catch (error) {
      if (error.name !== 'InputError') throw error;
    }
  });
  holds(t, `any change to ${name} is read, or refused with a message`, property, 100);
}

async function examine(config: string, toml = '') {
  const complaints = new Complaints();
  const board = await openBoard({ config, air: { toml }, fast: true, log: complaints });
  const running = board.simulation!.run({ fast: true });
  const verdicts = {};
  for (const check of checksFor(board).filter(({ part }) => !/AAC|head-unit/.test(part))) {
    const { status, message } = await complaints.judge(check);
    verdicts[check.part] = `${status}: ${message}`;
  }
  board.simulation!.stop();
  await running;
  return verdicts;
}

for (const example of ['kitchen', 'head-unit', 'rtl-sdr']) {
  t.test(`the doctor passes a simulation of the ${example} example`, async (t) => {
    const verdicts = Object.values(await examine(example));
    t.ok(verdicts.length >= 2);
    t.same(
      verdicts.filter((verdict) => !verdict.startsWith('ok')),
      [],
    );
  });
}

t.test('the doctor names each broken part of a simulation, and only those', async (t) => {
  const faults = ['display', 'rtl_tcp', 'serial'].map((kind) => `{ kind = "${kind}", atSeconds = 0, seconds = 99 }`);
  t.match(await examine('virtual', `fault = [${faults}]`), {
    'tuner HF': /^ok: 48000 samples a second/,
    'tuner VHF': /^failed: cannot reach rtl_tcp .*start it/,
    'display SSD1306': /^failed: no answer from the SSD1306 at 0x3C on I2C bus 1: check the wiring/,
    GNSS: /^failed: .*plug it in/,
  });
});

t.test('the doctor tells wiring faults from the samples', async (t) => {
  const random = new Random(1);
  const verdictOn = (wire) => {
    const statistics = new SampleStatistics();
    const noise = () => 100 * random.gaussian();
    statistics.add(
      Int16Array.from(Array.from({ length: 2000 }, (_, n) => wire(noise(), noise(), 900 * Math.sin(n / 150))).flat()),
    );
    return statistics.judge().message;
  };
  t.match(
    verdictOn((i, q, hum) => [i + hum, q + hum]),
    /^-47 dB/,
  );
  t.match(
    verdictOn(() => [40, 40]),
    /silent/,
  );
  t.match(
    verdictOn((i, q) => [i, q / 30]),
    /^Q is far weaker/,
  );
  t.match(
    verdictOn((i) => [i, i]),
    /not a quarter of a turn apart/,
  );
  t.match(
    verdictOn((i, q) => [32_767 * Math.sign(i), 32_767 * Math.sign(q)]),
    /clip/,
  );
});

t.test('skywave doctor exits with 1 for a real board whose parts are missing, and 2 for a bad file', async (t) => {
  const folder = scratch(t);
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close());
  const absent = (name: string) => JSON.stringify(join(folder, name));
  const parts = `[[display]]\ntype = "framebuffer"\npath = ${absent('fb')}\n[gnss]\npath = ${absent('tty')}\n[radio]\nstateFolder = "b.toml/state"`;
  writeFileSync(join(folder, 'b.toml'), `${RTL}port = ${server.address().port}\n${parts}`);
  writeFileSync(join(folder, 'asound.conf'), '');
  const env = { ...process.env, ALSA_CONFIG_PATH: join(folder, 'asound.conf') };
  const { status, events, stderr } = skywave(['doctor', '--config', join(folder, 'b.toml'), '--json'], { env });
  t.same([status, stderr], [1, '']);
  t.match(events.slice(1), [
    { part: 'tuner RTL-SDR', status: 'failed', message: /no samples/ },
    { status: 'failed', message: /there is none: check its cable/ },
    { part: 'sound card', status: 'failed', message: /aplay -L/ },
    { part: 'GNSS', status: 'failed', message: /plug it in/ },
    { part: 'state folder', status: 'failed', message: /not a folder/ },
    { event: 'summary', failed: 5 },
  ]);
  t.match(skywave(['doctor', '--config', join(folder, 'none.toml')]), { status: 2, stderr: /no such file/ });
});

t.test('systemd-analyze accepts every unit, and finds the radio well confined', async (t) => {
  const units = readdirSync(inTree('systemd')).filter((name) => /\.(service|timer|path)$/.test(name));
  const analyze = (...words) => spawnSync('systemd-analyze', words, { encoding: 'utf8', cwd: inTree('systemd') });
  t.ok(units.includes('skywave.service'));
  t.has(analyze('verify', '--man=no', ...units.map((name) => `./${name}`)), { status: 0, stderr: '' });
  t.equal(analyze('security', '--offline=true', '--threshold=25', './skywave.service').status, 0);
});

t.test('the installer lays out a system, and keeps the board file when it upgrades', async (t) => {
  const folder = scratch(t);
  const [from, root] = [join(folder, 'a package'), join(folder, 'root')];
  for (const name of ['node_modules', 'docs']) mkdirSync(join(from, name), { recursive: true });
  for (const name of ['systemd', 'dist/firmware/cli/main.js', 'dist/firmware/cli/board/examples'])
    cpSync(inTree(name), join(from, name), { recursive: true });
  writeFileSync(join(from, 'package.json'), '{ "name": "skywave", "version": "0.1.0" }');
  const install = (...words) =>
    spawnSync('sh', [join(from, 'systemd/install.sh'), ...words], {
      encoding: 'utf8',
      env: { ...process.env, DESTDIR: root },
    });
  const config = join(root, 'etc/skywave/board.toml');
  t.match(install(), { status: 2, stderr: /name a board/ });
  t.match(install('garage'), { status: 2, stderr: /there is no board file "garage"/ });
  t.equal(install('kitchen').status, 0);
  t.equal(readBoardFile(config).description.name, 'Kitchen radio');
  t.ok(existsSync(root + readlinkSync(join(root, 'usr/local/bin/skywave'))));
  for (const file of ['systemd/system/skywave.service', 'udev/rules.d/60-skywave.rules', 'sysusers.d/skywave.conf'])
    t.ok(existsSync(join(root, 'etc', file)), file);
  writeFileSync(config, RTL);
  t.equal(install().status, 0);
  t.equal(readFileSync(config, 'utf8'), RTL);
});
