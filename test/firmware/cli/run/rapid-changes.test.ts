import t from 'tap';
import { filesInMemory } from '../../../../firmware/cli/run/storage.js';
import { Random } from '../../../../firmware/sim/random.js';
import { STATIONS } from '../../../bench/soak/air.js';
import { openRig } from '../../../bench/soak/rig.js';
import { Listener } from '../../../bench/soak/troubles.js';

t.test('1,000 rapid changes among DRM, AM, FM and DAB leave the last station playing', async (t) => {
  const rig = await openRig(1, 0, filesInMemory());
  const listener = new Listener(rig, new Random(Number(process.env.SKYWAVE_SEED ?? 1)));
  await rig.play(async () => {
    t.ok((await rig.secondsUntilHeard(STATIONS.changing)) < 5);
    listener.store();
    await listener.changeRapidly(1000);
    listener.choose(STATIONS.network);
    t.ok((await rig.secondsUntilHeard(STATIONS.network)) < 5);
    t.equal(rig.radio.state.presets.find(Boolean)?.id, STATIONS.changing.id);
  });
  t.same([...rig.complaints.keys()], [], 'and nothing is logged');
});
