import t from 'tap';
import { Arena } from '../../../firmware/dsp/arena.js';
import { CODE_133_171_145, outputTable } from '../../../firmware/fec/convolutional-code.js';
import { Viterbi } from '../../../firmware/fec/viterbi.js';
import { Random } from '../../../firmware/sim/random.js';
import { fillRandom } from '../../support/fixed-point.js';

const K9 = { constraintLength: 9, generators: [0o561, 0o657, 0o711] };
const arena = new Arena();

/** The textbook algorithm, with metrics that cannot overflow. */
function plainViterbi(code, soft: Int16Array, steps: number): number[] {
  const outputs = outputTable(code);
  const states = outputs.length / 2;
  let paths = Array.from({ length: states }, (_, state) => ({ metric: state ? -12000 : 0, bit: 0, before: null }));
  for (let step = 0; step < steps; step++) {
    const limited = [0, 1, 2].map((g) => Math.max(-511, Math.min(511, soft[3 * step + g])));
    const extend = (history: number) => ({
      metric: limited.reduce((sum, x, g) => sum + ((outputs[history] >> g) & 1 ? -x : x), paths[history >> 1].metric),
      bit: history & 1,
      before: paths[history >> 1],
    });
    paths = paths.map((_, state) =>
      [extend(state), extend(state + states)].reduce((a, b) => (b.metric > a.metric ? b : a)),
    );
  }
  const bits = [];
  for (let path = paths[0]; path.before; path = path.before) bits.unshift(path.bit);
  return bits;
}

for (const code of [CODE_133_171_145, K9]) {
  t.test(`constraint length ${code.constraintLength}`, async (t) => {
    const viterbi = new Viterbi(arena, code, 401);
    for (const level of [4, 600, 32768]) {
      fillRandom(viterbi.soft, level, level);
      viterbi.decode(401);
      t.same([...viterbi.bits.subarray(0, 401)], plainViterbi(code, viterbi.soft, 401), `plain reference at ${level}`);
    }

    const random = new Random(5);
    const outputs = outputTable(code);
    const sent = Array.from({ length: 400 }, () => random.integer(2));
    let history = sent.slice(-9).reduce((bits, bit) => 2 * bits + bit);
    sent.forEach((bit, step) => {
      history = (2 * history + bit) % outputs.length;
      for (const g of [0, 1, 2])
        viterbi.soft[3 * step + g] = ((outputs[history] >> g) & 1 ? -99 : 99) + 70 * random.gaussian();
    });
    viterbi.decodeTailBiting(400);
    t.same([...viterbi.bits.subarray(0, 400)], sent, 'a tail-biting block is decoded through noise');
  });
}

t.test('a FAC block at rate 3/5 is decoded to its test vector', async (t) => {
  const coded = Buffer.from('000D6976689D0B9FC4FAF7FDD5BED6C000', 'hex');
  const [values, targets] = [arena.int16(130), arena.int32(130)];
  for (let i = 0; i < 130; i++) {
    values[i] = (coded[i >> 3] << (i & 7)) & 0x80 ? -50 : 50;
    targets[i] = 9 * Math.floor(i / 5) + [0, 1, 3, 6, 7][i % 5];
  }
  const viterbi = new Viterbi(arena, CODE_133_171_145, 78);
  viterbi.depuncture(values, targets, 78);
  viterbi.decode(78);
  t.equal(Buffer.from(viterbi.bytes(9)).toString('hex'), '01ae2f4757fd034fa0');
});

t.test('values for one slot add up', async (t) => {
  const [values, targets, viterbi] = [arena.int16(3), arena.int32(3), new Viterbi(arena, CODE_133_171_145, 1)];
  values.set([5, -7, 11]);
  targets.set([2, 0, 2]);
  viterbi.depuncture(values, targets, 1);
  t.same([...viterbi.soft], [-7, 0, 16]);
});
