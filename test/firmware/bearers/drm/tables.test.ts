import t from 'tap';
import { cellMap } from '../../../../firmware/bearers/drm/tables/cell-map.js';
import { facPlan, mscPlan, sdcPlan } from '../../../../firmware/bearers/drm/tables/code-plan.js';
import { mscRates } from '../../../../firmware/bearers/drm/tables/code-rates.js';
import { axisValues } from '../../../../firmware/bearers/drm/tables/constellations.js';
import { permutation } from '../../../../firmware/bearers/drm/tables/interleavers.js';
import { MODES } from '../../../../firmware/bearers/drm/tables/modes.js';

/** Annex J, a row for each occupancy: the MSC from the densest constellation down, then SDC modes 0 and 1. */
const ANNEX_J = {
  A: [
    [3757, 4509, 5322, 5898, 2505, 3131, 321, 161],
    [4248, 5096, 6018, 6664, 2832, 3540, 366, 184],
    [7878, 9450, 11157, 12364, 5250, 6565, 705, 353],
    [8857, 10628, 12547, 13908, 5904, 7381, 798, 399],
    [16374, 19646, 23193, 25704, 10914, 13645, 1494, 748],
    [18336, 21998, 25976, 28788, 12222, 15280, 1680, 840],
  ],
  B: [
    [2880, 3456, 4080, 4520, 1920, 2400, 246, 124],
    [3312, 3972, 4692, 5196, 2208, 2760, 288, 144],
    [6133, 7361, 8688, 9630, 4089, 5111, 552, 276],
    [6991, 8390, 9900, 10980, 4662, 5826, 630, 316],
    [12727, 15272, 18026, 19980, 8484, 10606, 1164, 582],
    [14304, 17162, 20264, 22456, 9534, 11920, 1311, 656],
  ],
  C: [
    [5514, 6615, 7808, 8654, 3675, 4595, 564, 282],
    [11581, 13898, 16406, 18188, 7722, 9651, 1200, 601],
  ],
  D: [
    [3660, 4391, 5185, 5746, 2439, 3050, 291, 146],
    [7800, 9359, 11050, 12242, 5199, 6500, 651, 326],
  ],
  E: [[9938, 12243, 14907, 18635, 3727, 4969, 5962, 7454, 930, 465]],
};
const sentBits = (coder) =>
  coder.puncturing.reduce((sum, mask) => sum + mask.toString(2).replaceAll('0', '').length, 0);

t.test('every mode, bandwidth and coding has the bit count of annex J', async (t) => {
  for (const [mode, rows] of Object.entries(ANNEX_J)) {
    const counts = Object.keys(MODES[mode].carriers).map((occupancy) => {
      const map = cellMap(mode, Number(occupancy));
      const msc = ['64-QAM', '16-QAM', '4-QAM'].flatMap((constellation) =>
        mscRates(mode, constellation).map((_, protectionB) =>
          mscPlan(mode, map.multiplexCells, { constellation, protectionA: 0, protectionB, partABytes: 0 }),
        ),
      );
      return [...msc, sdcPlan(mode, 0, map.sdcCells), sdcPlan(mode, 1, map.sdcCells)].map((plan) => plan.bits);
    });
    t.same(counts, rows, `mode ${mode}`);
    t.equal(cellMap(mode, mode === 'E' ? 0 : 3).facCells, facPlan(mode).cells);
  }
});

t.test('every coder fills its cells exactly, with unequal and hierarchical protection too', async (t) => {
  const plans = ['16-QAM', '64-QAM', 'HMsym', 'HMmix'].flatMap((constellation) =>
    mscRates('B', constellation).map((_, level) =>
      mscPlan('B', 2337, {
        constellation,
        protectionA: level,
        protectionB: 1,
        partABytes: 78,
        protectionVeryStrong: level,
      }),
    ),
  );
  for (const plan of [...plans, facPlan('A'), facPlan('E')]) {
    t.same(
      plan.coders.map(sentBits),
      plan.coders.map(({ axes }) => plan.cells * (axes === 'both' ? 2 : 1)),
    );
  }
  t.same(
    plans[2].coders.map(({ runs }) => runs.map(({ bits }) => bits)),
    [
      [104, 1415],
      [208, 2830],
      [312, 3396],
    ],
  );
});

t.test('codings that the standard lacks have no plan', async (t) => {
  t.equal(mscPlan('B', 2337, { constellation: '16-QAM', protectionA: 0, protectionB: 2, partABytes: 0 }), undefined);
  t.equal(mscPlan('E', 7460, { constellation: '64-QAM', protectionA: 0, protectionB: 0, partABytes: 0 }), undefined);
  t.equal(mscPlan('B', 2337, { constellation: '64-QAM', protectionA: 0, protectionB: 1, partABytes: 900 }), undefined);
});

t.test('pilots, interleavers and constellations equal those of other implementations', async (t) => {
  const cells = [
    ['A', -14],
    ['B', -9],
    ['C', -5],
    ['D', -13],
    ['E', -10],
  ];
  t.same(
    cells.map(
      ([mode, k]) => cellMap(mode, mode === 'E' ? 0 : 3).symbols[1].pilots.find(({ carrier }) => carrier === k).phase,
    ),
    [713, 768, 998, 557, 678],
  );
  t.same([...permutation(644, 13).subarray(0, 8)], [0, 255, 498, 585, 35, 269, 529, 558]);
  t.equal(permutation(7460, 5).at(-1), 1229);
  const inUnits = (values) => values.map((value) => Math.round(value * Math.sqrt(42)));
  t.same(inUnits(axisValues('64-QAM', 'real')), [7, 5, 3, 1, -1, -3, -5, -7]);
  t.same(inUnits(axisValues('HMmix', 'real')), [7, -1, 5, -3, 3, -5, 1, -7]);
});
