import t from 'tap';
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { showsText } from '../../../support/display-text.js';
import { firstSoundSeconds, gapsIn, locate } from '../../../support/listening.js';
import { wholeRadio } from '../../../support/whole-radio.js';

t.setTimeout(900_000);

/** The host is mono, and the digital sound is stereo. */
const air = (firstStation: string, snrDb: string) => ({
  toml: `firstStation = ${firstStation}
    [board]
    version = 1
    tuner = [{ type = "si5351", quadrature = "johnson", device = "plughw:1,0", bands = ["1100 kHz-1200 kHz"] }]
    display = [{ type = "ssd1306" }]
    buttons = { scan = 25, down = 10, preset-1 = 5 }
    [[station]]
    frequency = "1170 kHz"
    snrDb = ${snrDb}
    [station.hd]
    mode = "MA1"
    callSign = "WAVE"
    facility = 1
    programmes = [{ programme = { music = 3 } }, { programme = { music = 4 }, kbps = 8, stereo = false }]`,
});

function isStereo(audio: Int16Array, seconds: number): boolean {
  let [side, left] = [0, 0];
  for (let at = 96_000 * seconds; at < 96_000 * (seconds + 0.5); at += 2) {
    side += (audio[at] - audio[at + 1]) ** 2;
    left += audio[at] ** 2;
  }
  return side > left / 1000;
}

t.test('the host plays at once, and the radio blends to digital and back without a gap or a jump', async (t) => {
  const world = await wholeRadio(
    air('{ frequency = "1170 kHz", bearer = "hd" }', '[[13, 42], [13.1, 15], [23, 15], [23.1, 42]]'),
  );
  await world.play(() => world.wait(34));
  const audio = world.audio();
  const moments = [2, 11, 23, 33];
  t.ok(firstSoundSeconds(audio) < 1, `the first sound comes after ${firstSoundSeconds(audio)} s`);
  t.same(
    moments.map((seconds) => isStereo(audio, seconds)),
    [false, true, false, true],
  );
  t.same(gapsIn(audio), []);
  const lagsMs = moments.map((seconds) => locate(audio, seconds, openProgramme({ music: 3 }), [6, 8.5]).lagMs);
  t.ok(Math.max(...lagsMs) - Math.min(...lagsMs) < 5, `the programme is ${lagsMs.join(', ')} ms late`);
});

t.test('a scan lists both programmes, and HD2 is stored on a button', async (t) => {
  const world = await wholeRadio(air('"1110 kHz"', '42'));
  const { radio } = world;
  const labels = () => radio.state.stations.filter(({ bearer }) => bearer === 'hd').map(({ label }) => label);
  await world.play(async () => {
    await world.wait(1);
    await world.push('scan');
    await world.until(() => labels().length === 2, 40, 0.25);
    await world.wait(8);
    radio.send({ type: 'select', id: 'WAVE HD2' });
    await world.wait(5);
    await world.push('preset-1', 2);
    radio.send({ type: 'select', id: 'WAVE' });
    await world.wait(2);
    await world.push('preset-1');
    await world.wait(6);
    t.ok(showsText(world.simulation.glasses[0].image(), 'WAVE HD2'));
  });
  t.same(labels(), ['WAVE', 'WAVE HD2']);
  const audio = world.audio();
  t.ok(locate(audio, audio.length / 96_000 - 0.5, openProgramme({ music: 4 })).score > 0.8);
});
