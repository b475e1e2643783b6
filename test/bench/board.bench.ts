import type { Tuner } from '../../drivers/tuners/tuner.js';
import { openBoard } from '../../firmware/cli/board/open.js';
import { keptLog } from '../support/virtual-board.js';
import type { Section } from './section.js';

const CASES: [name: string, config: string, channels: [hz: number, bandwidthHz: number][]][] = [
  ['no tuner open', 'virtual', []],
  ['Si5351, empty channel', 'virtual', [[5000e3, 20e3]]],
  ['Si5351, DRM', 'virtual', [[6175e3, 20e3]]],
  ['Si5351, DRM on channel 3', 'virtual', [[7320e3, 20e3]]],
  ['rtl_tcp, DRM', 'head-unit', [[6175e3, 20e3]]],
  ['rtl_tcp, FM', 'head-unit', [[98.8e6, 200e3]]],
  ['rtl_tcp, DAB+', 'head-unit', [[222.064e6, 1536e3]]],
  ['two rtl_tcp, DAB+ on both', 'head-unit', [[222.064e6, 1536e3], [222.064e6, 1536e3]]], // prettier-ignore
];

function discard({ ring }: Tuner): void {
  for (let next = ring.read(Infinity); 'kind' in next || next.length > 0; next = ring.read(Infinity)) {
    if (!('kind' in next)) ring.release(next.length / 2);
  }
}

export default {
  title: 'the cost of the demo air, the chip models and the drivers, without a demodulator',
  async run({ full }) {
    const seconds = full ? 300 : 30;
    const rows = [];
    for (const [name, config, channels] of CASES) {
      const { simulation, tuners } = await openBoard({ config, air: 'demo', fast: true, log: keptLog() });
      const run = (seconds) => simulation!.run({ seconds, fast: true, drain: async () => tuners.forEach(discard) });
      const tuned = channels.map(([hz, bandwidthHz], i) =>
        tuners[i].open().then(() => tuners[i].tune(hz, bandwidthHz)),
      );
      await Promise.all([...tuned, run(5)]);
      const before = process.cpuUsage();
      await run(seconds);
      const { user, system } = process.cpuUsage(before);
      rows.push({ case: name, 'CPU ms per second of signal': (user + system) / 1e3 / seconds });
    }
    return rows;
  },
} satisfies Section;
