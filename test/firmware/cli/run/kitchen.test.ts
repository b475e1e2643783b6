import t from 'tap';
import { filesIn } from '../../../../hal/linux/files.js';
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { showsText } from '../../../support/display-text.js';
import { locate } from '../../../support/listening.js';
import { needsSignals, signalPath } from '../../../support/signals.js';
import { scratch } from '../../../support/skywave.js';
import { wholeRadio } from '../../../support/whole-radio.js';

const board = (band: string) => `
  [board]
  version = 1
  tuner = [{ type = "si5351", quadrature = "johnson", device = "plughw:1,0", bands = [${band}] }]
  display = [{ type = "ssd1306" }]
  knob = { pinA = 17, pinB = 27 }
  buttons = { select = 22, power = 4, scan = 25, down = 10, preset-1 = 5, preset-6 = 26 }`;

const station = (frequency: string, service: string) => `
  [[station]]
  frequency = "${frequency}"
  drm = { mode = "B", interleaving = "short", service = [{ ${service} }] }`;

const AIR = {
  toml: [
    board('"5800 kHz-7600 kHz"'),
    station('5960 kHz', 'id = "A00001", label = "Alpha", programme = { music = 1 }'),
    station('6175 kHz', 'id = "A00002", label = "Testing", programme = { music = 2 }, test = true'),
    station('7320 kHz', 'id = "A00003", label = "Bravo", programme = { music = 3 }'),
  ].join('\n'),
};

const shows = (world, text: string) => showsText(world.simulation.glasses[0].image(), text);

/** The seed of the music in the last half second of sound. */
function playing(world): number | undefined {
  const audio = world.audio();
  return [1, 2, 3].find(
    (music) => locate(audio, audio.length / 96_000 - 0.5, openProgramme({ music }), [0, 3]).score > 0.9,
  );
}

t.test('with nothing but GPIO edges: scan, choose, store, pull the plug, and recall', async (t) => {
  const folder = scratch(t);
  const first = await wholeRadio({ toml: `firstStation = "5960 kHz"\n${AIR.toml}` }, { files: filesIn(folder) });
  await first.play(async () => {
    await first.until(() => shows(first, 'Alpha'), 10, 0.25);
    await first.push('scan');
    await first.wait(1);
    t.notOk(shows(first, 'Bravo'));
    await first.until(() => shows(first, 'Bravo'), 60, 0.5);
    t.ok(shows(first, 'Alpha') && !shows(first, 'Testing'), 'the list has the stations, without the test transmission');
    first.simulation.hand.turn(1);
    await first.wait(0.3);
    await first.push('select');
    await first.wait(4);
    t.ok(shows(first, 'Bravo') && !shows(first, 'Alpha'));
    t.equal(playing(first), 3);
    await first.push('preset-6', 2);
    await first.push('down');
    first.simulation.hand.turn(-1);
    await first.wait(0.3);
    await first.push('select');
    await first.wait(4);
    t.equal(playing(first), 1);
    const stored = async () => JSON.parse(Buffer.from((await filesIn(folder).read('state.backup.json'))!).toString());
    while ((await stored()).last.label !== 'Alpha' && first.seconds() < 150) await first.wait(1);
  });

  const second = await wholeRadio(AIR, { files: filesIn(folder), boot: 'after the power cut' });
  await second.play(async () => {
    await second.wait(4);
    t.ok(shows(second, 'Alpha'), 'it starts on the last station');
    t.equal(playing(second), 1);
    await second.push('preset-6');
    await second.wait(4);
    t.ok(shows(second, 'Bravo'), 'the button has kept its station');
    t.equal(playing(second), 3);
  });
  await second.assembly.close();
});

t.test('the Kuwait recording, placed at 15110 kHz, is found by a scan and plays', needsSignals, async (t) => {
  const recording = `[[station]]\nfrequency = "15110 kHz"\nrecording = { file = "${signalPath('drm/kuwait-15110-B-10k.au')}" }`;
  const world = await wholeRadio({ toml: `${board('"15 MHz-15.3 MHz"')}\n${recording}` });
  await world.play(async () => {
    await world.until(() => world.radio.audioFrames.good > 250, 30);
  });
  t.match(world.radio.state, { stations: { length: 1 }, station: { hz: 15_110e3, label: /kuwait/i } });
  t.ok(world.radio.audioFrames.bad < 10 && world.audio().some((sample) => Math.abs(sample) > 1000));
  await world.assembly.close();
});

t.test('it recovers from each fault, and feeds the watchdog only while samples flow or in standby', async (t) => {
  const world = await wholeRadio({ toml: `firstStation = "5960 kHz"\n${AIR.toml}` }, { inline: false });
  const { radio, simulation, assembly } = world;
  const recovers = async (name: string) => {
    await world.wait(1.5);
    const { good } = radio.audioFrames;
    await world.until(() => radio.audioFrames.good > good + 25, 15);
    t.pass(name);
  };
  const starvedSeconds = () => world.seconds() - simulation.fedAtMs! / 1000;
  await world.play(async () => {
    await recovers('it plays');
    simulation.inject('overrun', 0.3);
    await recovers('after an overrun');
    simulation.inject('i2c', 1);
    radio.send({ type: 'tune', hz: 7320e3 });
    await recovers('after I2C errors in a retune');
    t.equal(radio.state.station?.label, 'Bravo');
    await assembly.pipelines[0].link.worker.terminate();
    await recovers('after the death of the worker');
    t.ok(starvedSeconds() <= 1);
    simulation.inject('overrun', 30);
    await world.wait(7);
    t.ok(starvedSeconds() >= 5);
    t.match(radio.state.notices, [/tuner/]);
    await world.push('power');
    await world.wait(1);
    t.ok(starvedSeconds() <= 1);
  });
  await assembly.close();
});
