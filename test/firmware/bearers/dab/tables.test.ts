/** Expected values are from EN 300 401. */
import t from 'tap';
import { BAND_III } from '../../../../hal/frequency.js';
import {
  codedSlots,
  eepProtection,
  ficProtection,
  uepProtection,
} from '../../../../firmware/bearers/dab/coding/protection.js';
import { carrierOrder, CIF_SAMPLES, MODES } from '../../../../firmware/bearers/dab/ofdm/modes.js';
import { referencePhase } from '../../../../firmware/bearers/dab/ofdm/phase-reference.js';
import { tiiCarriers, tiiPatterns } from '../../../../firmware/bearers/dab/ofdm/tii.js';

t.test('Band III has 38 blocks, which do not overlap', async (t) => {
  t.same(
    [BAND_III[0], BAND_III.at(-1), BAND_III.length],
    [{ name: '5A', hz: 174_928_000 }, { name: '13F', hz: 239_200_000 }, 38],
  );
  t.ok(BAND_III.every(({ hz }, i) => hz % 16_000 === 0 && hz - (BAND_III[i - 1]?.hz ?? 0) >= 1_568_000));
});

t.test('the symbols of each mode fill its frame (table 43)', async (t) => {
  for (const [name, symbols, length] of [
    ['I', 76, 2552],
    ['II', 76, 638],
    ['III', 153, 319],
    ['IV', 76, 1276],
  ]) {
    const mode = MODES[name];
    t.same([1 + mode.ficSymbols + mode.cifsPerFrame * mode.symbolsPerCif, mode.symbol], [symbols, length]);
    t.equal(mode.nullSymbol + symbols * length, mode.cifsPerFrame * CIF_SAMPLES);
  }
});

t.test('frequency interleaving follows tables 49 to 52', async (t) => {
  t.same(carrierOrder(MODES.I).slice(0, 6), [-513, -14, 329, 692, -733, 13]);
  t.same(carrierOrder(MODES.I).slice(1533), [652, 606, 197]);
  t.same(carrierOrder(MODES.II).slice(0, 6), [-129, -14, -55, -76, 163, 141]);
  t.same(carrierOrder(MODES.III).slice(0, 6), [-65, -14, 52, -29, -58, 77]);
  t.same(carrierOrder(MODES.IV).slice(0, 6), [-257, -14, 73, 180, 198, -243]);
});

t.test('the phase reference follows tables 45 to 48 in the modes that no recording has', async (t) => {
  // h(i, 0) is 0 and h(i, 3) is 0, 3, 2 and 1, so two carriers of a block give its n and i.
  const blocks = (mode) =>
    Array.from({ length: mode.carriers / 32 }, (_, block) => {
      const first = 32 * block - mode.carriers / 2 + Number(64 * block >= mode.carriers);
      const n = referencePhase(mode, first);
      return `${(n - referencePhase(mode, first + 3)) & 3}${n}`;
    }).join(' ');
  t.equal(blocks(MODES.II), '02 13 22 32 01 12 20 12 02 31 20 13');
  t.equal(blocks(MODES.III), '02 13 20 32 22 12');
  t.equal(blocks(MODES.IV), '00 11 21 32 02 12 20 33 03 11 23 32 00 31 20 12 00 31 22 12 02 31 23 10');
});

t.test('TII patterns follow tables 53 and 54', async (t) => {
  t.same(
    [0, 16, 35, 69].map((main) => tiiPatterns(MODES.I)[main]),
    [0b00001111, 0b01001011, 0b10000111, 0b11110000],
  );
  t.same(tiiPatterns(MODES.III), [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100]);
  t.same(tiiCarriers(MODES.II, { main: 16, sub: 4 }), [-136, 9, 105, 153]);
});

t.test('puncturing follows table 34', async (t) => {
  const vector = (index: number) => {
    const slots = codedSlots({ name: '', kbps: 0, size: 0, parts: [[1, index]] });
    const kept = (step: number) => slots.filter((slot) => Math.floor(slot / 3) === step).length;
    return Array.from({ length: 8 }, (_, step) => '1'.repeat(kept(step)).padEnd(4, '0')).join(' ');
  };
  t.equal(vector(1), '1100 1000 1000 1000 1000 1000 1000 1000');
  t.equal(vector(6), '1100 1100 1100 1000 1100 1100 1100 1000');
  t.equal(vector(11), '1110 1100 1110 1100 1110 1100 1100 1100');
  t.equal(vector(21), '1111 1111 1111 1110 1111 1110 1111 1110');
  t.equal(vector(24), '1111 1111 1111 1111 1111 1111 1111 1111');
  t.same(
    [3, 4].map((fibs) => codedSlots(ficProtection(fibs)).length),
    [2304, 3072],
  );
});

t.test('every UEP profile has the size of table 7', async (t) => {
  const sizes =
    '16 21 24 29 35 24 29 35 42 52 29 35 42 52 32 42 48 58 70 40 52 58 70 84 48 58 70 84 104 58 70 84 104 64 84 96 ' +
    '116 140 80 104 116 140 168 96 116 140 168 208 116 140 168 208 232 128 168 192 232 280 160 208 280 192 280 416';
  t.equal(Array.from({ length: 64 }, (_, index) => uepProtection(index).size).join(' '), sizes);
  t.match(uepProtection(35), { name: 'UEP 3', kbps: 128 });
});

t.test('every EEP profile fills the size of tables 8 and 9 exactly', async (t) => {
  for (const [set, stepKbps, units] of [
    ['A', 8, [12, 8, 6, 4]],
    ['B', 32, [27, 21, 18, 15]],
  ] as const) {
    for (const [index, size] of units.entries()) {
      const found = [1, 2, 9].map((n) => eepProtection(set, index + 1, n * size)!);
      t.same(
        found.map((one) => [one.kbps, codedSlots(one).length]),
        [1, 2, 9].map((n) => [n * stepKbps, 64 * n * size]),
      );
    }
  }
  t.equal(eepProtection('A', 3, 7), undefined);
});
