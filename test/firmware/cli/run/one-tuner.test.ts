import t from 'tap';
import { firstSoundSeconds, gapsIn } from '../../../support/listening.js';
import { wholeRadio } from '../../../support/whole-radio.js';
import { fadeErrorsMs, identify } from './drive-measures.js';
import { changeOfSystem } from './timings.js';

t.setTimeout(900_000);
const route = ({ switches }) => switches.map(({ reason, to }) => `${reason} ${to.hz / 1000}`);

t.test('a switch in a synchronous network loses no audio frame', async (t) => {
  const world = await wholeRadio('sfn');
  await world.play(() => world.wait(45));
  const audio = world.audio();
  t.same(route(world), ['afs 7320']);
  t.equal(world.radio.audioFrames.bad, 0);
  t.ok(world.radio.audioFrames.good >= 30 * 2.5 * 10 && firstSoundSeconds(audio) < 4);
  t.same(gapsIn(audio, 5), []);
  t.ok(fadeErrorsMs(audio, world.switches, 11)[0] < 0.2, 'the programme does not jump');
});

t.test('a change of system takes at most 1 s to FM, and 4 s to a digital system', async (t) => {
  for (const [from, to, limit] of [
    ['drm', 'fm', 1],
    ['dab', 'fm', 1],
    ['drm', 'dab', 4],
    ['dab', 'drm', 4],
  ]) {
    const seconds = await changeOfSystem(from, to);
    t.ok(seconds <= limit, `${from} to ${to}: ${seconds.toFixed(2)} s`);
  }
});

t.test('the radio follows a schedule change, and never plays the stranger on the old frequency', async (t) => {
  const world = await wholeRadio('overnight');
  await world.play(() => world.wait(38));
  const windows = identify(world.audio(), 11, 12).map(({ holds }) => holds);
  t.ok(
    identify(world.audio().subarray(0, 96_000 * 4), 12, 11).some(({ holds }) => holds === 'decoy'),
    'the measure can tell',
  );
  t.same([route(world), windows.includes('decoy'), windows.at(-1)], [['afs 6175'], false, 'music']);
});

t.test('an alarm wakes the radio from standby, loud and with its text, and it goes back to sleep', async (t) => {
  const world = await wholeRadio('alarm');
  const { radio } = world;
  await world.play(async () => {
    await world.wait(3);
    radio.send({ type: 'mute', on: true });
    await world.push('power');
    await world.wait(16);
    t.equal(radio.state.power, 'standby');
    await world.until(() => /flood/.test(radio.state.text?.text ?? ''), 30);
    await world.wait(1);
    t.match(radio.state, { power: 'on', announcement: { kind: 'alarm' } });
    t.ok(
      world
        .audio()
        .subarray(-9600)
        .some((sample) => sample > 8000),
    );
    await world.until(() => radio.state.power === 'standby', 40);
    t.ok(world.seconds() > 60);
  });
});
