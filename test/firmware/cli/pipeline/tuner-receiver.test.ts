import t from 'tap';
import { TunerReceiver } from '../../../../firmware/cli/pipeline/tuner-receiver.js';
import { virtualBoard } from '../../../support/virtual-board.js';

const station = (khz: number, id: string) =>
  `[[station]]\nfrequency = ${khz}\nsnrDb = 30\n[station.drm]\n[[station.drm.service]]\nid = "${id}"\npayloadSeed = 1\n`;
const drm = (khz: number) => ({ bearer: 'drm', hz: 1000 * khz });

async function open(t, inline: boolean) {
  const board = await virtualBoard(`version = 1\n${station(6175, 'A00001')}${station(7320, 'B00002')}`);
  const receiver = new TunerReceiver(board.tuners[0], { clock: board.clock, log: board.log, inline });
  const heard = new Set<string>();
  await receiver.open((event) => event.type === 'services' && event.services.forEach(({ id }) => heard.add(id)));
  t.teardown(() => receiver.close());
  const run = async (seconds: number, work?: Promise<unknown>) => {
    await board.run(seconds, () => receiver.drained());
    return work;
  };
  return { board, receiver, heard, run };
}

for (const inline of [false, true]) {
  t.test(
    `after a burst of changes only the last channel is heard, ${inline ? 'inline' : 'from a worker'}`,
    async (t) => {
      const { receiver, heard, run } = await open(t, inline);
      await run(3, receiver.tune(drm(6175), { service: null }));
      t.same([...heard], ['A00001']);
      heard.clear();
      const before = receiver.progress;
      await run(3, Promise.all([7320, 6175, 6175, 7320].map((khz) => receiver.tune(drm(khz), { service: null }))));
      t.same([...heard], ['B00002']);
      t.ok(receiver.progress - before > 2.5 * 48_000);
    },
  );
}

t.test('a dead worker is replaced, and goes on with the same channel', async (t) => {
  const { board, receiver, heard, run } = await open(t, false);
  await run(0.5, receiver.tune(drm(6175), { service: null }));
  await receiver.link.worker.terminate();
  await run(3);
  t.same([...heard], ['A00001']);
  t.match(board.log.lines, [/error: the demodulator died/]);
});

t.test('one look measures the neighbours that the tuner takes in', async (t) => {
  const { receiver, run } = await open(t, true);
  const levels = await run(0.5, receiver.measureAround(drm(6185), [6165e3, 6175e3, 7320e3]));
  t.same([...levels.keys()], [6185e3, 6165e3, 6175e3]);
  t.ok(Math.abs(levels.get(6175e3) - 30) < 3, `${levels.get(6175e3)} dB`);
  t.ok((await run(0.5, receiver.measure(drm(9000)))) < 3);
});
