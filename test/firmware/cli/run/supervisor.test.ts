import t from 'tap';
import { supervise } from '../../../../firmware/cli/run/supervisor.js';
import { VirtualClock } from '../../../../firmware/sim/board/virtual-clock.js';
import { SampleRing } from '../../../../hal/ring.js';

t.test('the watchdog starves while one demodulator hangs, although another works', async (t) => {
  const [clock, ring] = [new VirtualClock(), SampleRing.create(16)];
  let feeds = 0;
  const board = {
    hardware: { clock, watchdog: { ready() {}, feed: () => feeds++ } },
    playback: {},
    tuners: [{ ring }],
  };
  const working = {
    get progress() {
      return clock.nowMs();
    },
  };
  supervise(board, { state: { power: 'on' }, setNotice() {} }, [working]);
  await clock.advance(3000);
  t.equal(feeds, 3);
  ring.commit(15);
  await clock.advance(3000);
  t.equal(feeds, 3);
  ring.release(15);
  await clock.advance(1000);
  t.equal(feeds, 4);
});
