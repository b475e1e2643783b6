/** Each kernel against a plain twin, on seeded input. */
import t from 'tap';
import { loadAmplitudes, loadCells, loadSamples } from '../../../../firmware/bearers/drm/ofdm/kernels.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { fillRandom, q15mul, saturate } from '../../../support/fixed-point.js';

const arena = new Arena();
const [samples, amplitudes, cells] = [loadSamples(arena), loadAmplitudes(arena), loadCells(arena)];
let seed = 0;
const shorts = (length, limit = 32767) => fillRandom(arena.int16(length), ++seed, limit);
const words = (length, limit) => fillRandom(arena.int32(length), ++seed, limit);
const positive = (array) => (array.set(array.map(Math.abs)), array);
const at = (array) => array.byteOffset;
const times = (count, value) => Array.from({ length: count }, (_, i) => value(i)).flat();
const sum = (count, value) => times(count, value).reduce((a, b) => a + b, 0);
const rounded = (value, shift) => Math.floor(value / 2 ** shift + (shift > 0 ? 0.5 : 0));
const same = (t, found, expected, name = undefined) =>
  t.same(
    [...found],
    expected.map((value) => value + 0),
    name,
  );
const cell = (array, i) => [array[2 * i], array[2 * i + 1]];
/** a·conj(b) */
const product = ([aRe, aIm], [bRe, bIm]) => [aRe * bRe + aIm * bIm, aIm * bRe - aRe * bIm];
const scaled = (parts, shift) => parts.map((part) => saturate(rounded(part, shift)));
const added = (list) => list.reduce((total, parts) => total.map((part, i) => part + parts[i]));

function plainBlank(pairs, frames, level) {
  const holes = [];
  let run = -3;
  for (let start = 0; start < pairs.length / 2; start += frames) {
    const powers = times(frames, (i) => product(cell(pairs, start + i), cell(pairs, start + i))[0] >>> 1);
    const power = Math.floor(sum(frames, (i) => powers[i]) / frames);
    if (run >= 36) run = -8;
    if (run < 0) level += Math.floor((power - level) / 4);
    const click = run >= 0 && power > (run > 0 ? 3 : 7) * (level + 1);
    const loud = click ? powers.flatMap((own, i) => (own > 3 * level ? start + i : [])) : [];
    for (const frame of loud) pairs.fill(0, 2 * frame, 2 * frame + 2);
    holes.push(loud.length);
    run = click || run < 0 ? run + 1 : 0;
    level += Math.floor((Math.min(power, 3 * level + 32) - level + 16) / 32);
  }
  return { holes, state: [level, run] };
}

t.test('blank, through a click and a step in level', async (t) => {
  const [pairs, state, holes] = [shorts(3200, 300), arena.int32(2), arena.int16(200)];
  for (let i = 0; i < pairs.length; i++) if (i >= 1600 || (i >= 500 && i < 530)) pairs[i] *= 100;
  state.set([30_000, -3]);
  const twin = [...pairs];
  const expected = plainBlank(twin, 8, 30_000);
  t.equal(samples.blank(at(pairs), 200, 8, at(state), at(holes)), expected.holes.filter(Boolean).length);
  same(t, [...pairs, ...holes, ...state], [...twin, ...expected.holes, ...expected.state]);
  t.ok(holes[32] > 0 && holes[199] === 0);
});

t.test('correlateGuard', async (t) => {
  const [re, im, sums] = [shorts(80), shorts(80), words(30, 1000)];
  const terms = [
    (i) => [re[i + 33] * re[i], im[i + 33] * im[i]],
    (i) => [im[i + 33] * re[i], -re[i + 33] * im[i]],
    (i) => [re[i] ** 2, im[i] ** 2],
  ];
  const group = (term, first) => sum(4, (i) => term(first + i).map((value) => value >> 3));
  const expected = times(30, (i) => sums[i] + rounded(group(terms[Math.floor(i / 10)], 4 * (i % 10)), 6));
  samples.correlateGuard(at(re), at(im), 10, 33, at(sums));
  same(t, sums, expected);
});

t.test('fold and subtract', async (t) => {
  const [from, to, step] = [shorts(96), arena.int16(64), Math.floor(32767 / 22)];
  const faded = (i, late = Math.max(0, 21 - i) * step) =>
    saturate(from[i] - q15mul(from[i], late) + q15mul(from[i + 64] ?? 0, late));
  const expected = times(64, (i) => faded((i - 50) & 63));
  samples.fold(at(from), 64, 21, 50, at(to));
  same(t, to, expected);
  for (const shift of [-5, 0, 2]) {
    const rest = times(64, (i) => saturate(to[i] - rounded(from[i], -shift)));
    samples.subtract(at(to), at(from), 64, shift);
    same(t, to, rest);
  }
});

t.test('applyWindow, average and survey', async (t) => {
  const [re, im, to, means] = [shorts(128), shorts(128), arena.int16(128), positive(words(128, 50_000))];
  amplitudes.applyWindow(at(re), at(im), 128, at(to));
  same(
    t,
    to,
    times(128, (i) => q15mul(re[i], im[i])),
  );
  for (const shift of [-2, 3]) {
    const expected = times(128, (i) => {
      const [smaller, larger] = [Math.abs(re[i]), Math.abs(im[i])].sort((a, b) => a - b);
      const amplitude = Math.floor(Math.max(larger, larger - (larger >> 3) + (smaller >> 1)) * 2 ** shift);
      return means[i] + ((amplitude - means[i]) >> 2);
    });
    amplitudes.average(at(re), at(im), 128, shift, 2, at(means));
    same(t, means, expected);
  }
  const [floors, peaks] = [arena.int32(2), arena.int32(2)];
  means[70] = 50_000_000;
  amplitudes.survey(at(means), 2, at(floors), at(peaks));
  for (const band of [0, 1]) {
    const bins = means.subarray(64 * band, 64 * band + 64);
    const meanBelow = (limit) => Math.floor(sum(64, (i) => Math.min(bins[i], limit) >> 2) / 16);
    const peak = Math.max(...bins);
    let floor = meanBelow(peak);
    for (let round = 0; round < 3 && peak > 3 * floor; round++) floor = meanBelow(3 * floor);
    t.same([floors[band], peaks[band]], [floor, peak]);
  }
});

t.test('pick, strip, compare and matchSteps', async (t) => {
  const [a, b, to, means] = [shorts(200, 20_000), shorts(200, 20_000), arena.int16(32), arena.int32(4)];
  cells.pick(at(a), at(b), 16, -9000, 13_000, 13, at(to));
  same(
    t,
    to,
    times(16, (i) => scaled(product([a[i], b[i]], [-9000, 13_000]), 13)),
  );
  cells.strip(at(a), 6, at(b), 16, at(to));
  same(
    t,
    to,
    times(16, (i) => scaled(product(cell(a, 6 * i), cell(b, i)), 13)),
  );

  const mean = (value) => Math.trunc(sum(35, value) / 35);
  const power = (parts) => product(parts, parts)[0];
  cells.compare(at(a), at(b), 35, at(means));
  const difference = mean((i) => power([a[2 * i] - b[2 * i], a[2 * i + 1] - b[2 * i + 1]]));
  same(t, means, [
    ...[0, 1].map((part) => mean((i) => product(cell(a, i), cell(b, i))[part])),
    difference,
    mean((i) => power(cell(a, i))),
  ]);

  const terms = Array.from({ length: 13 }, (_, i) => [
    ...product(cell(a, 6 * i), cell(b, i)).map((part) => part >> 13),
    ((a[12 * i] ** 2) >> 8) + ((a[12 * i + 1] ** 2) >> 8),
    0,
  ]);
  const expected = added([[...means], ...terms]);
  cells.matchSteps(at(a), 6, at(b), 13, at(means));
  same(t, means, expected);
});

t.test('blend and smooth', async (t) => {
  const [rows, weights, taps, to] = [
    [shorts(20), shorts(20), shorts(20)],
    [5000, -1200, 9000],
    arena.int32(6),
    arena.int16(60),
  ];
  taps.set(rows.flatMap((row, i) => [at(row), weights[i]]));
  cells.blend(at(taps), 3, 10, at(to), 3);
  const blended = (i) =>
    saturate(
      rounded(
        sum(3, (tap) => weights[tap] * rows[tap][i]),
        13,
      ),
    );
  same(
    t,
    to,
    times(10, (i) => [blended(2 * i), blended(2 * i + 1), 0, 0, 0, 0]),
  );

  const [grid, sets, plan] = [shorts(80), shorts(96, 3000), arena.int32(60)];
  plan.set(times(30, (i) => [4 * (i % 17), at(sets) + 48 * (i % 4)]));
  cells.smooth(at(grid), at(plan), 12, 30, at(to));
  const filtered = (i) =>
    added(Array.from({ length: 12 }, (_, tap) => product(cell(grid, (i % 17) + tap), cell(sets, 12 * (i % 4) + tap))));
  same(
    t,
    to,
    times(30, (i) => scaled(filtered(i), 14)),
  );
});

t.test('mend, residuals, tally and weigh', async (t) => {
  const [grid, estimate, trust, to] = [
    shorts(96, 20_000),
    shorts(96, 20_000),
    positive(shorts(96, 20_000)),
    arena.int16(32),
  ];
  cells.mend(at(grid), at(estimate), at(trust), 3, 16, at(to));
  const mended = (i, k = 6 * (i >> 1) + (i & 1)) =>
    saturate(estimate[k] + q15mul(saturate(grid[i] - estimate[k]), 4 * Math.min(trust[k], 8191)));
  same(t, to, times(32, mended));

  const [powers, sums] = [arena.int32(15), positive(words(30, 1000))];
  const residuals = times(15, (i) =>
    Math.min(2 ** 31 - 1, (grid[2 * i] - estimate[6 * i]) ** 2 + (grid[2 * i + 1] - estimate[6 * i + 1]) ** 2),
  );
  t.equal(
    cells.residuals(at(grid), at(estimate), at(trust), 3, 15, at(powers)),
    Math.floor(sum(15, (i) => residuals[i] * trust[6 * i]) / 15 / 32768),
  );
  same(t, powers, residuals);
  const tallied = times(15, (i) => [
    sums[2 * i] + Math.min(2 ** 20, Math.floor((64 * residuals[i]) / 30_000)),
    sums[2 * i + 1],
  ]);
  cells.tally(at(powers), 15, 30_000, at(sums), 2);
  same(t, sums, tallied);

  const soft = arena.int32(4 * 48);
  cells.weigh(at(grid), at(estimate), at(trust), 48, 23_456, 7, at(soft));
  const weighed = (i) => {
    const trusted = [2 * i, 2 * i + 1].map((k) => q15mul(estimate[k], q15mul(trust[k], 23_456)));
    const [weight] = product(cell(estimate, i), trusted);
    return [...product(cell(grid, i), trusted), weight, weight].map((value) =>
      Math.max(-(2 ** 20), Math.min(2 ** 20, rounded(value, 7))),
    );
  };
  same(t, soft, times(48, weighed));
});
