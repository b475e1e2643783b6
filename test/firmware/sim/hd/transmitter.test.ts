import { createHash } from 'node:crypto';
import t from 'tap';
import { amLayoutOf, fmLayoutOf, modeOf } from '../../../../firmware/bearers/hd/modes.js';
import { AM, BLOCK_SYMBOLS, FM, ROW_PLACES } from '../../../../firmware/bearers/hd/waveforms.js';
import { BitWriter } from '../../../../firmware/fec/bits.js';
import { createChannelCoder } from '../../../../firmware/sim/hd/channel-coder.js';
import { hdSchema } from '../../../../firmware/sim/hd/description.js';
import { amMapper, fmMapper } from '../../../../firmware/sim/hd/mappers.js';
import { MODES } from '../../../../firmware/sim/hd/plan.js';
import { programme, render, station } from '../../../support/hd.js';

/**
 * The start of the SHA-256 of what gr-nrsc5's layer 1 encoders put on the subcarriers in their fifth frame, when they
 * are fed `pattern`: a byte for each I and Q in the order of the bins, which is its sign in FM and 200 times it in AM.
 */
const DIGESTS = {
  MP1: 'a03db0fc8febec4e',
  MP2: '237398b7a3270ad8',
  MP3: '7989be6b3387d11c',
  MP5: '292ef3f6390f7138',
  MP6: 'b9c68e42fdefb532',
  MP11: '19763bfd6ce9473a',
  MA1: '92929fd50ca2c467',
  MA3: '333a024686d4bb96',
};

t.setTimeout(600_000);

function pattern({ bits }, index: number): Uint8Array {
  const frame = new BitWriter();
  for (let i = index * bits; i < (index + 1) * bits; i++)
    frame.write(Math.imul(Math.imul(i, i) + bits, 2_654_435_761) >>> 31, 1);
  return frame.toBytes();
}

for (const [name, digest] of Object.entries(DIGESTS)) {
  t.test(`${name} puts the same values on its subcarriers as gr-nrsc5`, async (t) => {
    const mode = MODES[name].number;
    const waveform = name.startsWith('MA') ? AM : FM;
    const mapper = waveform === AM ? amMapper(mode, amLayoutOf(mode)) : fmMapper(mode, fmLayoutOf(mode).partitions, 0);
    const scale = waveform === AM ? (value) => Math.round(200 * value) : Math.sign;
    const channels = modeOf(waveform, { mode, options: 0 }).channels((length) => new Int32Array(length));
    const rows = createChannelCoder(channels, waveform.blocksPerFrame, pattern)(4);
    const hash = createHash('sha256');
    for (let symbol = 0; symbol < BLOCK_SYMBOLS * waveform.blocksPerFrame; symbol++) {
      const bins = new Int8Array(2 * waveform.size);
      mapper.map(rows.subarray(ROW_PLACES * symbol), symbol >> 5, symbol % BLOCK_SYMBOLS, (bin, re, im) => {
        bins.set([scale(re), scale(im)], 2 * (bin & (waveform.size - 1)));
      });
      hash.update(bins);
    }
    t.equal(hash.digest('hex').slice(0, 16), digest);
  });
}

t.test('a signal has unit power, and is the same after a jump', async (t) => {
  for (const mode of ['MP6', 'MA3']) {
    const unbroken = render(station({ mode }), 0.4, { fromSeconds: 1.3 }).iq;
    const power = unbroken.reduce((sum, value) => sum + value ** 2, 0) / (unbroken.length / 2);
    t.ok(Math.abs(power - 1) < 0.05, `${mode} has ${power}`);
    const late = station({ mode });
    const piece = new Float32Array(2000);
    late.render(Math.round(1.3 * late.rateHz) + 12_345, piece);
    t.same(piece, unbroken.subarray(24_690, 26_690));
  }
});

t.test('a description that cannot be sent is refused with the reason', async (t) => {
  const problem = (more) =>
    hdSchema.safeParse({ callSign: 'wsky', programmes: [programme()], ...more }).error?.issues[0].message;
  t.equal(problem({}), undefined);
  t.match(problem({ callSign: 'Radio 1' }), /three or four letters/);
  t.match(problem({ slogan: 'Ж'.repeat(48) }), /shorten/);
  t.match(problem({ programmes: [programme({ channel: 'P3' })] }), /MP1 has no room for this programme on P3/);
  t.match(problem({ mode: 'MA1', programmes: new Array(8).fill(programme()) }), /MA1 has no room/);
});
