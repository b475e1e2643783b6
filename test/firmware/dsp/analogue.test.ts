import t from 'tap';
import { Discriminator } from '../../../firmware/dsp/analogue/discriminator.js';
import { loadAngles, loadWaves } from '../../../firmware/dsp/analogue/kernel-types.js';
import { Arena } from '../../../firmware/dsp/arena.js';
import { allocatePlanes } from '../../../firmware/dsp/planes.js';
import { fillRandom, q15mul, q15product, saturate } from '../../support/fixed-point.js';

const COUNT = 512;
const arena = new Arena();
const angles = loadAngles(arena);
const waves = loadWaves(arena);
const at = (array) => array.byteOffset;
const random = (seed: number, limit?: number, length = COUNT) => fillRandom(arena.int16(length), seed, limit);
const wrap = (value: number) => (value << 16) >> 16;
const [a, b, c] = [1, 2, 3].map((seed) => random(seed));
a.set([-32768, -32768, 32767, 0, 16384, -16384]);
c.set([-32768, 0, 16384, -16384, 32767]);
const [first, second] = [arena.int16(COUNT), arena.int16(COUNT)];

function plainSine(angle: number): number {
  const x = saturate(2 * Math.min(Math.abs(angle), 32768 - Math.abs(angle)));
  const square = q15mul(x, x);
  const size = saturate(x + q15mul(x, q15mul(square, q15mul(square, 2355) - 21040) + 18685));
  return angle < 0 ? -size : size;
}

function plainPolar(re: number, im: number, gainQ16: number, arctangents: Int16Array) {
  let [x, y] = [re, im].map((value) => (value * gainQ16 + 0x8000) >> 16);
  let angle = 0;
  if (x < 0) [x, y, angle] = [-x, -y, 32768];
  for (let step = 0; step < 14; step++) {
    const sign = y < 0 ? -1 : 1;
    angle += sign * arctangents[step];
    [x, y] = [step < 7 ? x + (Math.abs(y) >> (2 * step)) : x, wrap(2 * (y - sign * x))];
  }
  return [x, wrap(angle)];
}

t.test('the angle kernels equal their plain twins', async (t) => {
  const arctangents = random(4, 8192, 16);
  angles.polar(at(a), at(b), at(first), at(second), COUNT, 13_800, at(arctangents));
  const polar = [...a].map((re, i) => plainPolar(re, b[i], 13_800, arctangents));
  t.same(
    [...first].map((magnitude, i) => [magnitude, second[i]]),
    polar,
    'polar',
  );

  angles.modulate(at(a), at(first), COUNT, 123_456_789, -987_654_321);
  t.same(
    first,
    a.map((x, i) => q15mul(x, plainSine((123_456_789 + Math.imul(i, -987_654_321)) >> 16))),
    'modulate',
  );

  angles.derotate(at(a), at(b), at(c), at(first), at(second), COUNT);
  const turned = [...c].map((angle, i) =>
    q15product(a[i], b[i], plainSine(wrap(16384 - angle)), plainSine(wrap(-angle))),
  );
  t.same(
    [...first].map((re, i) => [re, second[i]]),
    turned,
    'derotate',
  );
});

t.test('the wave kernels equal their plain twins', async (t) => {
  const sum = (values) => [...values].reduce((total, value) => total + value, 0);
  const peakOf = (parity: number) => Math.max(...[...b].filter((_, i) => i % 2 === parity).map(Math.abs));
  t.same([waves.peak(at(b), COUNT, 0xffff), waves.peak(at(b), COUNT, ~0xffff)], [peakOf(0), peakOf(1)], 'peak');

  const sums = arena.int32(8);
  t.equal(waves.moments(at(a), COUNT, at(sums)), sum(a));
  t.equal(sums[1] * 2 ** 32 + (sums[0] >>> 0), sum([...a].map((x) => x * x)), 'moments');

  waves.copy(at(a), at(first), COUNT);
  t.same(first, a, 'copy');
  waves.subtract(at(a), at(b), at(first), COUNT);
  t.same(
    first,
    a.map((x, i) => x - b[i]),
    'subtract',
  );
  waves.weigh(at(a), at(b), at(first), COUNT);
  t.same(
    first,
    a.map((x, i) => q15mul(x, b[i])),
    'weigh',
  );

  const taps = random(5, 4000, 33);
  waves.filter(at(a), at(first), 256, at(taps), taps.length);
  const filtered = a
    .slice(0, 256)
    .map((_, i) => saturate((sum([...taps].map((tap, k) => tap * a[i + k])) + 8192) >> 14));
  t.same(first.slice(0, 256), filtered, 'filter');

  waves.laneProducts(at(a), at(b), COUNT, at(sums));
  t.same(
    sums,
    sums.map((_, lane) => sum([...a].map((x, i) => (i % 8 === lane ? (x * b[i]) >> 6 : 0)))),
    'laneProducts',
  );

  waves.matrix(at(a), at(b), at(first), COUNT / 2);
  t.same(
    first,
    a.map((_, i) => saturate(a[i >> 1] + (i & 1 ? -1 : 1) * b[i >> 1])),
    'matrix',
  );

  const state = arena.int32(3);
  first.set(a);
  waves.shape(at(first), COUNT, at(state), 6, 21_000, 1500, 70_000, 100);
  let [mean, before, output] = [0, 0, 0];
  const shaped = a.map((x, i) => {
    const now = x * 4096 - mean;
    mean += now >> 6;
    output = Math.floor((10_268 * now + 1500 * before + 21_000 * output) / 32768);
    before = now;
    return saturate(Math.floor((output * (70_000 + 100 * i) + 2 ** 27) / 2 ** 28));
  });
  t.same([first, [...state]], [shaped, [mean, before, output]], 'shape');
});

t.test('the polyphase kernel equals its plain twin', async (t) => {
  const taps = random(6, 1500, 15 * 48);
  const { polyphase } = arena.load(new URL('../../../firmware/dsp/kernels/polyphase.wasm', import.meta.url));
  polyphase(at(a), at(b), at(first), at(second), 200, at(taps), 48, 7, 15, 32);
  const plain = (input: Int16Array) =>
    input.slice(0, 200).map((_, n) => {
      const [start, row] = [Math.floor((7 + 32 * n) / 15), 48 * ((7 + 32 * n) % 15)];
      return saturate(taps.subarray(row, row + 48).reduce((sum, tap, k) => sum + tap * input[start + k], 8192) >> 14);
    });
  t.same([first.slice(0, 200), second.slice(0, 200)], [plain(a), plain(b)]);
});

t.test('the sine is true to 0.0003', async (t) => {
  const errors = [...c].map((angle) => Math.abs(plainSine(angle) / 32768 - Math.sin((Math.PI * angle) / 32768)));
  t.ok(Math.max(...errors) < 0.0003);
});

t.test('the discriminator finds angles to a twentieth of a degree at any level', async (t) => {
  const discriminator = new Discriminator(arena, COUNT);
  const block = allocatePlanes(arena, COUNT);
  for (const level of [20, 3000, 32767]) {
    block.re.set(c.map((angle) => level * Math.cos((Math.PI * angle) / 32768)));
    block.im.set(c.map((angle) => level * Math.sin((Math.PI * angle) / 32768)));
    discriminator.process(block);
    const errors = discriminator.angles.map(
      (angle, i) => angle - (Math.atan2(block.im[i], block.re[i]) * 32768) / Math.PI,
    );
    t.ok(Math.max(...errors.map(Math.abs)) <= 65536 / 7200, `level ${level}`);
  }
});
