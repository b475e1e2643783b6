import t from 'tap';
import { BitReader, BitWriter } from '../../../firmware/fec/bits.js';
import { Crc, CRC8, CRC16 } from '../../../firmware/fec/crc.js';
import { disperseEnergy } from '../../../firmware/fec/energy-dispersal.js';
import { fc, holds } from '../../support/property.js';

const CHECK = Buffer.from('123456789');

t.test('CRCs give their check values', async (t) => {
  t.equal(CRC8.of(CHECK), 0x4b);
  t.equal(CRC16.of(CHECK), 0xd64e);
  t.equal(new Crc({ width: 16, polynomial: 0x782f, preset: 0, complement: false }).of(CHECK), 0xf8fa);
  t.equal(new Crc({ width: 8, polynomial: 0x1d, preset: 0, complement: false }).of(Uint8Array.of(0x1f), 4), 0x1d);
  t.same(
    [CRC16.append(CHECK), CHECK, Uint8Array.of(1)].map((block) => CRC16.holds(block)),
    [true, false, false],
  );
});

t.test('energy dispersal starts as table 26 of ES 201 980', async (t) => {
  const block = Buffer.alloc(8);
  disperseEnergy(block);
  t.equal(block.toString('hex'), '07be2e64129da3cf');
});

t.test('fields are read first bit first, and as zeros past the end', async (t) => {
  const bits = new BitReader(Uint8Array.of(0xab, 0xcd));
  t.same([bits.read(4), bits.signed(8), bits.overrun, bits.read(8), bits.overrun], [0xa, -0x44, false, 0xd0, true]);
});

holds(
  t,
  'what is written is read back',
  fc.property(
    fc.array(fc.tuple(fc.integer(), fc.integer({ min: 1, max: 32 })), { maxLength: 99, size: 'max' }),
    (fields) => {
      const bits = new BitReader(
        fields.reduce((writer, [value, width]) => writer.write(value, width), new BitWriter()).toBytes(),
      );
      return fields.every(([value, width]) => bits.read(width) === (value >>> 0) % 2 ** width);
    },
  ),
);
