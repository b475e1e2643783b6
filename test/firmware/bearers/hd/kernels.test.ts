/** Each kernel against a plain twin. */
import t from 'tap';
import type { RoutesKernel } from '../../../../firmware/bearers/hd/coding/channel-decoder.js';
import { loadCells, pointers } from '../../../../firmware/bearers/hd/ofdm/kernels.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { fillRandom, q15mul, q15product, saturate } from '../../../support/fixed-point.js';

const arena = new Arena();
const cells = loadCells(arena);
const routes = arena.load<RoutesKernel>(
  new URL('../../../../firmware/bearers/hd/coding/kernels/routes.wasm', import.meta.url),
);
let seed = 0;
const random = (length: number, limit = 32_767) => fillRandom(arena.int16(length), ++seed, limit);
const planes = (length: number, limit?: number) => ({ re: random(length, limit), im: random(length, limit) });
const range = (length: number) => [...Array(length).keys()];
const toByte = (value: number) => Math.max(-128, Math.min(127, value));
const same = (found, wanted, name: string) => t.equal([...found].join(), wanted.join(), name);

{
  const [pulse, edges, plane] = [random(288), random(64), arena.int16(256)];
  cells.fold(pulse.byteOffset, 900, edges.byteOffset, 32, 256, 144, plane.byteOffset);
  const sample = (i: number) => saturate(pulse[i] - 900);
  const folded = (i: number) =>
    i < 32 ? saturate(q15mul(sample(i), edges[i]) + q15mul(sample(256 + i), edges[32 + i])) : sample(i);
  same(
    plane,
    range(256).map((i) => folded((i + 144) % 256)),
    'fold',
  );
}

{
  const [from, to, bins] = [planes(64), planes(21), arena.int16(21)];
  bins.set(range(21).map((i) => (37 * i) % 64));
  cells.pick(...pointers(from), bins.byteOffset, 21, 9000, -12_000, 13, ...pointers(to));
  const scaled = (value: number) => Math.max(-32_767, saturate((value + 4096) >> 13));
  same(
    to.re,
    [...bins].map((bin) => scaled(9000 * from.re[bin] + 12_000 * from.im[bin])),
    'pick',
  );
  same(
    to.im,
    [...bins].map((bin) => scaled(9000 * from.im[bin] - 12_000 * from.re[bin])),
    'pick',
  );
}

{
  const [a, b, to] = [planes(320), planes(320), planes(320)];
  cells.multiply(...pointers(a), ...pointers(b), 320, ...pointers(to));
  same(
    range(320).map((i) => [to.re[i], to.im[i]]),
    range(320).map((i) => q15product(a.re[i], a.im[i], b.re[i], -b.im[i])),
    'multiply',
  );

  const [re, im] = [arena.int32(10), arena.int32(10)];
  cells.correlate(...pointers(a), ...pointers(b), 10, 10, 32, re.byteOffset, im.byteOffset);
  const sums = (term) =>
    range(10).map((column) => range(32).reduce((sum, row) => sum + (term(10 * row + column) >> 6), 0));
  same(
    re,
    sums((i) => a.re[i] * b.re[i] + a.im[i] * b.im[i]),
    'correlate',
  );
  same(
    im,
    sums((i) => a.im[i] * b.re[i] - a.re[i] * b.im[i]),
    'correlate',
  );
}

{
  const [plane, means, residues] = [random(1024), random(1024), random(1024)];
  cells.smooth(plane.byteOffset, 3, means.byteOffset, residues.byteOffset);
  const wanted = range(1024).map((at) => {
    const near = range(32).filter((row) => Math.abs(row - (at >> 5)) <= 3);
    return near.reduce(
      (sum, row) => saturate(sum + q15mul(plane[32 * row + (at & 31)], Math.floor(32_767 / near.length))),
      0,
    );
  });
  same(means, wanted, 'smooth');
  same(
    residues,
    wanted.map((mean, at) => saturate(plane[at] - mean)),
    'smooth',
  );
}

{
  const [from, channel, weights, soft] = [
    planes(32 * 672, 6000),
    planes(1024, 6000),
    random(28, 4000),
    arena.int8(32 * 1024),
  ];
  cells.demapQpsk(...pointers(from), ...pointers(channel), weights.byteOffset, soft.byteOffset);
  const rows = range(32).map((row) =>
    range(28 * 18).flatMap((index) => {
      const [partition, cell] = [Math.floor(index / 18), index % 18];
      const [at, end, along] = [
        672 * row + 24 * partition + cell,
        32 * row + partition + Number(partition >= 14),
        1725 * (cell + 1),
      ];
      const [cos, sin] = [channel.re, channel.im].map(
        (ends) => q15mul(ends[end], 32_767 - along) + q15mul(ends[end + 1], along),
      );
      const [a, b] = q15product(from.re[at], from.im[at], cos, -sin);
      return [a + b, a - b].map((value) => toByte(q15mul(value, weights[partition])));
    }),
  );
  same(
    range(32).map((row) => soft.subarray(1024 * row + 8, 1024 * row + 1016)),
    rows,
    'demapQpsk',
  );
}

{
  const [from, paired] = [planes(32 * 160), arena.int16(80).fill(-1, 0, 26)];
  const reflected = (plane: Int16Array, sign: number) =>
    [...plane].map((_, at) => {
      const upperAt = at % 160 < 80 ? at : at - 80;
      const [upper, lower] = [plane[upperAt], sign * plane[upperAt + 80]];
      return paired[at % 80] ? (upper >> 1) + (lower >> 1) : at === upperAt ? upper : lower;
    });
  const wanted = [reflected(from.re, -1), reflected(from.im, 1)];
  cells.reflect(...pointers(from), paired.byteOffset);
  same([from.re, from.im], wanted, 'reflect');

  const [gains, weights, soft] = [planes(160, 300), random(160), arena.int8(32 * 1024)];
  cells.demapQam(...pointers(from), ...pointers(gains), weights.byteOffset, soft.byteOffset);
  const bits = new Array(soft.length).fill(0);
  from.re.forEach((re, at) => {
    const column = at % 160;
    const axes = q15product(re, from.im[at], gains.re[column], gains.im[column]);
    const values = axes.flatMap((x) => [x, 128 - Math.abs(x), 64 - Math.abs(128 - Math.abs(x))]);
    const first = 1024 * Math.floor(at / 160) + (column < 80 ? column : column + 432);
    values.forEach((value, plane) => (bits[first + 80 * plane] = toByte(q15mul(value, weights[column]))));
  });
  same(soft, bits, 'demapQam');
}

{
  const [ring, places, slots] = [
    fillRandom(arena.int8(256), 1, 9),
    fillRandom(arena.int32(300), 2, 600),
    random(300, 4),
  ];
  const values = [...places].map((place) => (place < 0 ? 0 : ring[((place ^ 15) - 64) & 255]));
  const wanted = values.map((value, at) => slots[at] - value);
  t.equal(
    routes.gather(ring.byteOffset, 255, -64, 15, places.byteOffset, 300, slots.byteOffset),
    values.filter(Boolean).length,
  );
  same(slots, wanted, 'gather');

  const [bounds, kept] = [arena.int32(2), [...places].filter((place) => place >= 0)];
  routes.span(places.byteOffset, 300, bounds.byteOffset);
  same(bounds, [Math.min(...kept), Math.max(...kept)], 'span');

  const cleared = [...ring].fill(0, 3, 104);
  routes.clear(ring.byteOffset + 3, 101);
  same(ring, cleared, 'clear');

  const [bits, outputs] = [arena.uint8(100), fillRandom(arena.uint8(512), 3)];
  bits.set(random(100).map((value) => value & 1));
  const sent = (step: number) =>
    outputs[range(9).reduce((history, age) => history | (bits[(step + 100 - age) % 100] << age), 0)];
  const wrong = range(300).filter((slot) =>
    (sent(Math.floor(slot / 3)) >> (slot % 3)) & 1 ? slots[slot] > 0 : slots[slot] < 0,
  );
  t.equal(
    routes.disagreements(bits.byteOffset, 100, outputs.byteOffset, 511, slots.byteOffset),
    wrong.length,
    'disagreements',
  );
}
