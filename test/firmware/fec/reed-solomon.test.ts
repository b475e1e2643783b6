import t from 'tap';
import { ReedSolomon } from '../../../firmware/fec/reed-solomon.js';
import { Random } from '../../../firmware/sim/random.js';
import { fc, holds } from '../../support/property.js';

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

function parityOf(code, data) {
  const word = Uint8Array.of(...data, ...new Uint8Array(code.parityBytes));
  new ReedSolomon(code).encode(word);
  return hexOf(word.subarray(data.length));
}

t.test('the parity of a single 01 is the generator polynomial', async (t) => {
  t.equal(parityOf({ parityBytes: 16, firstRoot: 0 }, [0, 0, 1]), '3b0d68bd44d11e08a34129e56232243b', 'DRM packets');
  t.equal(parityOf({ parityBytes: 10, firstRoot: 0 }, [1]), 'd8c29f6fc75e5f719dc1', 'DAB+');
});

t.test('encodes the example of ISO/IEC 18004 annex I', async (t) => {
  const data = Buffer.from('10200c566180ec11ec11ec11ec11ec11', 'hex');
  t.equal(parityOf({ parityBytes: 10, firstRoot: 0 }, data), 'a524d4c1ed36c7872c55');
});

const CODES = [
  { parityBytes: 10, firstRoot: 0 },
  { parityBytes: 16, firstRoot: 0 },
  { parityBytes: 48, firstRoot: 1 },
  { parityBytes: 7, firstRoot: 120, fieldPolynomial: 0x187 },
].map((code) => ({ parityBytes: code.parityBytes, rs: new ReedSolomon(code) }));

/** A word of random length in which `errors` bytes are wrong, and `erased` more may be. */
function damagedWord(random, { rs, parityBytes }, errors, erased) {
  const sent = random.bytes(parityBytes + 8 + random.integer(248 - parityBytes));
  rs.encode(sent);
  const indices = [...sent.keys()];
  const places = Array.from({ length: errors + erased }, () => indices.splice(random.integer(indices.length), 1)[0]);
  const word = sent.slice();
  places.forEach((index, i) => (word[index] ^= i < errors ? 1 + random.integer(255) : random.integer(4)));
  return { sent, word, erasures: places.slice(errors) };
}

holds(
  t,
  'mends every mix of errors and erasures that the parity allows',
  fc.property(fc.constantFrom(...CODES), fc.nat(), (code, seed) => {
    const random = new Random(seed);
    const erased = random.integer(2) * random.integer(code.parityBytes + 1);
    const errors = Math.max(0, ((code.parityBytes - erased) >> 1) - random.integer(2));
    const { sent, word, erasures } = damagedWord(random, code, errors, erased);
    const wrong = word.filter((byte, i) => byte !== sent[i]).length;
    return code.rs.correct(word, erasures) === wrong && hexOf(word) === hexOf(sent);
  }),
  600,
);

holds(
  t,
  'beyond that, a word is either left alone or made a code word',
  fc.property(fc.constantFrom(...CODES), fc.nat(), (code, seed) => {
    const random = new Random(seed);
    const erased = random.integer(code.parityBytes + 2);
    const { word, erasures } = damagedWord(random, code, ((code.parityBytes + 2 - erased) >> 1) + 1, erased);
    const before = hexOf(word);
    return code.rs.correct(word, erasures) === undefined ? hexOf(word) === before : code.rs.correct(word) === 0;
  }),
  400,
);
