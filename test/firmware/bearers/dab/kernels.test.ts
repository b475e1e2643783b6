import t from 'tap';
import { CellMath } from '../../../../firmware/bearers/dab/ofdm/cell-math.js';
import type { DeinterleaverKernel } from '../../../../firmware/bearers/dab/coding/subchannel-decoder.js';
import type { EnvelopeKernel } from '../../../../firmware/bearers/dab/ofdm/null-search.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { fillRandom, q15mul, q15product, saturate } from '../../../support/fixed-point.js';

const COUNT = 200;
const arena = new Arena();
const math = new CellMath(arena);
const load = <Kernel>(path: string) =>
  arena.load<Kernel>(new URL(`../../../../firmware/bearers/dab/${path}.wasm`, import.meta.url));
const random = (seed: number, length = COUNT, limit?: number) => fillRandom(arena.int16(length), seed, limit);
const [a, b] = [1, 3].map((seed) => ({ re: random(seed), im: random(seed + 1) }));
const out = { re: arena.int16(COUNT), im: arena.int16(COUNT) };
const each = <T>(twin: (i: number) => T, count = COUNT) => Array.from({ length: count }, (_, i) => twin(i));
const sum = (twin: (i: number) => number, count = COUNT) => each(twin, count).reduce((total, term) => total + term);
const result = () => each((i) => [out.re[i], out.im[i]]);

t.same(
  math.correlate(a, b),
  { re: sum((i) => a.re[i] * b.re[i] + a.im[i] * b.im[i]), im: sum((i) => a.im[i] * b.re[i] - a.re[i] * b.im[i]) },
  'correlate is exact beyond 32 bits',
);

math.multiply(a, b, out);
t.same(
  result(),
  each((i) => q15product(a.re[i], a.im[i], b.re[i], b.im[i])),
  'multiply equals its twin',
);

const powers = arena.int32(COUNT);
math.kernel.power(a.re.byteOffset, a.im.byteOffset, powers.byteOffset, COUNT);
t.same(
  [...powers],
  each((i) => a.re[i] ** 2 + a.im[i] ** 2),
  'power equals its twin',
);

for (const [shift, gain] of [
  [17, 900],
  [12, 700],
]) {
  const soft = (value: number) => Math.max(-255, Math.min(255, q15mul(saturate(value >> shift), gain)));
  const pointers = [a.re, a.im, b.re, b.im, out.re, out.im].map((plane) => plane.byteOffset);
  math.kernel.detect(...pointers, COUNT, shift, gain);
  const twin = (i: number) => [
    soft(a.re[i] * b.re[i] + a.im[i] * b.im[i]),
    soft(a.im[i] * b.re[i] + a.re[i] * saturate(-b.im[i])),
  ];
  t.same(result(), each(twin), `detect equals its twin at a shift of ${shift}`);
}

t.test('addResiduals equals its twin, and adds to what is there', async (t) => {
  const [x, y] = [random(5, COUNT, 256), random(6, COUNT, 256)];
  const sums = arena.int32(2).fill(7);
  const sign = (value: number) => (value < 0 ? -1 : 1);
  math.kernel.addResiduals(x.byteOffset, y.byteOffset, COUNT, sums.byteOffset);
  t.same(
    [...sums],
    [7 + sum((i) => Math.abs(x[i]) + Math.abs(y[i])), 7 + sum((i) => y[i] * sign(x[i]) - x[i] * sign(y[i]))],
  );
});

t.test('deinterleave equals its twin', async (t) => {
  const [order, soft] = [arena.int16(COUNT), arena.int16(2 * COUNT)];
  order.set(each((i) => (77 * i) % COUNT));
  math.kernel.deinterleave(a.re.byteOffset, a.im.byteOffset, order.byteOffset, soft.byteOffset, COUNT);
  t.same([...soft], [...each((i) => a.re[order[i]]), ...each((i) => a.im[order[i]])]);
});

t.test('envelope equals its twin', async (t) => {
  const [pairs, sums] = [random(7, 32 * 5 + 2), arena.int32(6)];
  const deviation = (start: number) => {
    const mean = saturate(sum((i) => pairs[start + 2 * i], 16) >> 3);
    return sum((i) => Math.abs(saturate(saturate(pairs[start + 2 * i] + pairs[start + 2 * i + 2]) - mean)), 16);
  };
  load<EnvelopeKernel>('ofdm/kernels/envelope').envelope(pairs.byteOffset, 5, sums.byteOffset);
  t.same(
    [...sums],
    [0, ...each((last) => sum((block) => deviation(32 * block) + deviation(32 * block + 1), last + 1), 5)],
  );
});

t.test('collect takes each bit from the CIF that EN 300 401 §12 delays it to', async (t) => {
  const DELAYS = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];
  const [ring, soft] = [random(8, 16 * 80), arena.int16(64)];
  load<DeinterleaverKernel>('coding/kernels/time-deinterleaver').collect(
    ring.byteOffset,
    2 * 80,
    5,
    soft.byteOffset,
    64,
  );
  t.same(
    [...soft],
    each((i) => ring[80 * ((5 + DELAYS[i % 16]) % 16) + i], 64),
  );
});
