/** Each kernel against a plain twin, on seeded input; and the decoder that they make, against Dream's encoder. */
import t from 'tap';
import { loadDemapper, loadTrellis } from '../../../../firmware/bearers/drm/coding/kernels.js';
import { MultilevelDecoder } from '../../../../firmware/bearers/drm/coding/multilevel.js';
import { facPlan } from '../../../../firmware/bearers/drm/tables/code-plan.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { BitReader } from '../../../../firmware/fec/bits.js';
import { CODE_133_171_145, outputTable } from '../../../../firmware/fec/convolutional-code.js';
import { fillRandom, q15mul, saturate } from '../../../support/fixed-point.js';

const arena = new Arena();
const [trellis, demapper] = [loadTrellis(arena), loadDemapper(arena)];
const at = (array) => array.byteOffset;
const times = (count, value) => Array.from({ length: count }, (_, i) => value(i));
const limited = (value, limit) => Math.max(-limit, Math.min(limit, value));

/** The textbook algorithm, with unbounded metrics. */
function plainPosteriors(soft, steps) {
  const outputs = outputTable(CODE_133_171_145);
  const branch = (step, register) =>
    times(3, (g) => soft[4 * step + g] * (1 - 2 * ((outputs[register] >> g) & 1))).reduce((a, b) => a + b);
  const start = times(64, (state) => (state === 0 ? 0 : -Infinity));
  const forward = [start];
  for (let step = 0; step < steps; step++) {
    forward.push(
      times(64, (state) =>
        Math.max(...[state, state + 64].map((register) => forward[step][register >> 1] + branch(step, register))),
      ),
    );
  }
  const posteriors = [];
  for (let step = steps - 1, after = start; step >= 0; step--) {
    const onward = times(128, (register) => branch(step, register) + after[register & 63]);
    const best = (wanted) =>
      Math.max(...onward.map((rest, register) => (wanted(register) ? forward[step][register >> 1] + rest : -Infinity)));
    const bit = (register, which) => (which < 3 ? (outputs[register] >> which) & 1 : register >> 6);
    posteriors[step] = times(
      4,
      (which) => best((register) => !bit(register, which)) - best((register) => bit(register, which)),
    );
    after = times(64, (state) => Math.max(onward[2 * state], onward[2 * state + 1]));
  }
  return posteriors.flat();
}

t.test('forward and backward, on noise and at the limit of their range', async (t) => {
  const steps = 201;
  for (const soft of [fillRandom(arena.int16(4 * steps), 1, 254), arena.int16(4 * steps).fill(254)]) {
    const [history, scratch, posterior] = [arena.int16(64 * (steps + 1)), arena.int16(256), arena.int16(4 * steps)];
    trellis.forward(at(soft), steps, at(history));
    trellis.backward(at(soft), steps, at(history), at(scratch), at(posterior));
    // The known ends make some bits certain, which the kernel can only call very likely.
    const inRange = (values) => [...values].map((value) => limited(value, 4000));
    t.same(inRange(posterior), inRange(plainPosteriors(soft, steps)));
  }
});

t.test('depuncture, extrinsic, doubt and deliver', async (t) => {
  const [values, slots, soft, to] = [
    fillRandom(arena.int16(200), 2, 127),
    arena.int16(100),
    arena.int16(80),
    arena.int16(200),
  ];
  slots.set(times(100, (i) => (37 * i) % 80));
  trellis.depuncture(at(values), 4, at(slots), 100, at(soft));
  t.same(
    [...soft],
    times(80, (slot) => slots.reduce((sum, own, i) => sum + (own === slot ? values[2 * i] : 0), 0)),
  );

  const posterior = fillRandom(arena.int16(400), 3, 250);
  trellis.extrinsic(at(values), 4, at(slots), 100, at(posterior), at(to));
  t.same([...to], times(100, (i) => [Math.floor(0.375 * (posterior[slots[i]] - 2 * values[2 * i]) + 0.5), 0]).flat());

  const input = times(94, (bit) => posterior[4 * (bit + 6) + 3]);
  t.equal(
    trellis.doubt(at(posterior), 94),
    input.reduce((sum, value) => sum + Math.floor(32768 / 2 ** Math.floor((3 * Math.abs(value)) / 32)), 0),
  );
  const block = arena.uint8(12);
  trellis.deliver(at(posterior), 10, 80, at(block), 5);
  const bits = new BitReader(block);
  t.same(
    times(96, () => bits.flag()),
    times(96, (bit) => bit >= 5 && bit < 85 && input[bit + 5] < 0),
  );
});

t.test('gather', async (t) => {
  const [ring, places, cells] = [fillRandom(arena.int32(200), 4), arena.int32(20), fillRandom(arena.int32(80), 5)];
  places.set(times(20, (i) => (13 * i) % 50));
  const expected = times(80, (i) => cells[i] + ring[4 * ((30 + places[i >> 2]) % 50) + (i & 3)]);
  demapper.gather(at(ring), 50, 30, at(places), 20, at(cells));
  t.same([...cells], expected);
});

for (const levels of [1, 2, 3]) {
  t.test(`measure, demap and decide, with ${levels} levels`, async (t) => {
    const [count, pointCount] = [16, 2 ** levels];
    const [cells, points] = [
      fillRandom(arena.int32(4 * count), 6, 3000),
      fillRandom(arena.int32(8 * pointCount), 7, 550),
    ];
    cells[0] = 2 ** 20;
    const [metrics, ratios, priors] = [
      arena.int16(2 * count * pointCount),
      arena.int16(6 * count),
      fillRandom(arena.int16(6 * count), 8, 40),
    ];
    priors[9] = priors[2 * count + 9] = -5000;
    const likelihood = (i, point, own = 4 * (i >> 1) + (i & 1)) =>
      (cells[own] * points[8 * point + (i & 3)] - cells[own + 2] * points[8 * point + 4 + (i & 3)]) >> 11;
    const metric = (i, point) =>
      Math.max(-8192, likelihood(i, point) - Math.max(...times(pointCount, (other) => likelihood(i, other))));
    demapper.measure(at(cells), count, at(points), pointCount, at(metrics));
    t.same(
      [...metrics],
      times(metrics.length, (i) => metric(8 * Math.floor(i / 8 / pointCount) + (i & 7), (i >> 3) % pointCount)),
    );

    const logSum = (a, b) => Math.max(a, b) + (Math.max(0, 23 - Math.abs(a - b)) >> 2);
    const marginal = (i, point, [level, ...rest]) =>
      level === undefined
        ? metric(i, point)
        : logSum(
            marginal(i, point, rest),
            marginal(i, point + 2 ** level, rest) - limited(priors[2 * count * level + i], 1023),
          );
    for (let level = 0; level < levels; level++) {
      const others = times(levels - 1, (i) => (level + 1 + i) % levels).reverse();
      demapper.demap(at(metrics), count, levels, level, at(priors), 4 * count, at(ratios) + 4 * count * level);
      t.same(
        [...ratios.subarray(2 * count * level, 2 * count * (level + 1))],
        times(2 * count, (i) => limited(marginal(i, 0, others) - marginal(i, 2 ** level, others), 127)),
      );
    }

    const chosen = arena.int16(2 * count);
    demapper.decide(at(ratios), at(priors), 4 * count, levels, count, at(chosen));
    const isOne = (i) => saturate(priors[i] + q15mul(ratios[i], 24576)) < 0;
    t.same(
      [...chosen],
      times(2 * count, (i) => times(levels, (level) => isOne(2 * count * level + i) << level).reduce((a, b) => a | b)),
    );
  });
}

t.test('a FAC block as Dream encodes it is decoded, despite erased and wrong cells', async (t) => {
  const decoder = new MultilevelDecoder(arena, 65);
  const sent = new BitReader(Buffer.from('6EAD12DE760827EB923ED792F61471EB80', 'hex'));
  const points = times(130, () => sent.read(1));
  decoder.cells.set(
    times(65, (cell) => [200 - 400 * points[2 * cell], 200 - 400 * points[2 * cell + 1], 280, 280]).flat(),
  );
  decoder.cells.fill(0, 40, 52);
  decoder.cells[200] *= -1;
  const { bytes, expectedErrors } = decoder.decode(facPlan('B')).main;
  t.equal(Buffer.from(bytes).toString('hex'), '061001234560a0803b');
  t.ok(expectedErrors < 0.01);
  t.same([...decoder.sentPoints()], points);
  decoder.cells.fill(0);
  t.equal(decoder.decode(facPlan('B')).main.expectedErrors, 36, 'of nothing, half is expected to be wrong');
});
