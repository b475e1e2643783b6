import t from 'tap';
import { formatFrequency, parseFrequency } from '../../hal/frequency.js';
import { printable } from '../../hal/printable.js';

t.test('frequencies are read as people write them', async (t) => {
  for (const [hz, ...forms] of [
    [6175e3, 6175, '6175', '6175 kHz', '6.175MHz', '6,175 MHZ', '6,175 kHz', '6175k', '6175000', ' 6175\u00a0khz '],
    [98.8e6, 98.8, '98,8 MHz', '98.8M', '98800', 98.8e6],
    [198e3, 198, '198 kHz'],
    [100e6, 100],
    [227.36e6, '227.360', '12C', '12c'],
    [11_830e3, '11,830', '11 830 kHz', "11'830", '11,830,000', '11.830.000 Hz', '１１８３０'],
  ]) {
    for (const form of forms) t.equal(parseFrequency(form), hz, String(form));
  }
  for (const form of ['', 'fast', '-5', '0', '1.2.3', '5 parsec'])
    t.throws(() => parseFrequency(form), /not a frequency/);
  for (const form of ['6175 MHz', '98.8 kHz', '6175 Hz']) t.throws(() => parseFrequency(form), /check the unit/);
});

t.same([6175e3, 100e6, 98.85e6, 227.36e6].map(formatFrequency), ['6175 kHz', '100.0 MHz', '98.85 MHz', '227.36 MHz']);

t.equal(printable('a\x1b[2J\r\nb\u202ec\x9b'), 'a [2J b c', 'text cannot steer a terminal');
