import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { commandFrom } from '../../../firmware/cli/ctl/words.js';
import * as library from '../../../firmware/cli/library.js';
import { eventually, finishSkywave, startSkywave } from '../../support/processes.js';
import { scratch } from '../../support/skywave.js';

const LONG = { timeout: 900_000 };
t.setTimeout(LONG.timeout);
const folder = scratch(t);
const at = (name: string) => join(folder, name);

function startRadio(t, tables: string, ...flags) {
  writeFileSync(at('board.toml'), `[[tuner]]\ntype = "si5351"\nquadrature = "johnson"\ndevice = "adc"\n${tables}`);
  writeFileSync(
    at('air.toml'),
    'firstStation = { frequency = 6000, bearer = "am" }\n[[station]]\nfrequency = 999\nsnrDb = 40\nam.programme.toneHz = 440',
  );
  const radio = startSkywave([
    'run',
    '--config',
    at('board.toml'),
    '--air',
    at('air.toml'),
    '--json',
    '--no-panel',
    ...flags,
  ]);
  t.teardown(radio.stop);
  return radio;
}

t.test('commands are read as people type them', async (t) => {
  const read = (line: string) => commandFrom(line.split(' '));
  t.match(read('TUNE 98,8 MHz FM'), { type: 'tune', hz: 98.8e6, bearer: 'fm' });
  t.match(read('select Radio One'), { id: 'Radio One' });
  t.match(read('set speedvolume OFF'), { setting: 'speedVolume', on: false });
  t.match(read('position 51,5 -0.125'), { latitude: 51.5, longitude: -0.125 });
  t.throws(() => read('volume loud'), /"loud" is not a number/);
  t.throws(() => read('store'), /write it as: store <slot>/);
  t.throws(() => read('key horn'), /use one of volume-up/);
  t.throws(() => read('constructor'), /is not one of/);
});

t.test('the package exports only what is promised', async (t) => {
  t.same(Object.keys(library), ['InputError', 'RemoteRefusal', 'connect', 'decode']);
});

t.test('skywave ctl works a running radio, with the keys of the board file', LONG, async (t) => {
  const keygen = async (name) => (await finishSkywave(['ctl', 'keygen', at(name)])).json.publicKey;
  const [radioKey, clientKey] = [await keygen('radio.key'), await keygen('client.key')];
  const control = `[control]\nendpoint = "ipc://${at('unused')}"\nkeyFile = "radio.key"\nallowedClients = ["${clientKey}"]`;
  const radio = startRadio(t, control, '--control', `ipc://${at('control')}`);
  const flags = [
    '--to',
    `ipc://${at('control')}`,
    '--timeout',
    '180',
    '--key',
    at('client.key'),
    '--server-key',
    radioKey,
  ];
  const ctl = (...words) => finishSkywave(['ctl', ...flags, ...words]);
  await radio.logs('the control link is open');
  const watcher = startSkywave(['ctl', ...flags, 'watch', 'stations']);
  t.teardown(watcher.stop);
  t.match((await ctl('tune', '999', 'kHz', 'am', '--wait', '180')).json, { station: { bearer: 'am', hz: 999e3 } });
  t.match((await ctl('store', '1')).json, { presets: [{ hz: 999e3 }] });
  t.match((await ctl('stations')).json, [{ hz: 999e3 }]);
  t.match(await ctl('preset', '2'), { status: 1, stderr: /button 2 is empty/ });
  t.match(await ctl('volume', '101'), { status: 2, stderr: /volume: level/ });
  await eventually(() => watcher.output.stdout.includes('"hz":999000'));
  t.match([await watcher.stop(), await radio.stop()], [{ status: 0 }, { status: 0 }]);
});

t.test('the example head unit works a radio over a pty pair, through garbage and unplugging', LONG, async (t) => {
  async function plugIn() {
    const socat = spawn(
      'socat',
      ['radio', 'car'].map((end) => `pty,raw,echo=0,link=${at(end)}`),
    );
    t.teardown(() => socat.kill());
    await eventually(() => existsSync(at('radio')) && existsSync(at('car')));
    return socat;
  }
  const cable = await plugIn();
  const radio = startRadio(t, `[headUnit]\npath = "${at('radio')}"`);
  const unit = startSkywave(['ctl', 'head-unit', at('car')]);
  t.teardown(unit.stop);
  const shows = (pattern: RegExp) => eventually(() => pattern.test(unit.output.stdout.trim().split('\n').at(-1)));
  const press = (line: string) => unit.child.stdin.write(`${line}\n`);
  await shows(/6000 kHz \| volume 70/);
  for (const end of ['car', 'radio']) writeFileSync(at(end), Buffer.from('7e0100ff7d7e7e01000001414243447d', 'hex'));
  press('key volume-up\nduck 12\nspeed 90\nposition 51.5 -0.125\ntune 999 am');
  t.ok(await shows(/999 kHz \| volume 74/));
  cable.kill();
  await once(cable, 'exit');
  await radio.logs('plug it in');
  await plugIn();
  await radio.logs('works again');
  press('ignition off');
  t.ok(await shows(/Standby/));
  unit.child.stdin.end();
  t.match([await unit.ended, await radio.stop()], [{ status: 0 }, { status: 0 }]);
});
