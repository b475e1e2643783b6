import t from 'tap';
import { z } from 'zod';
import { parseTyped, readTypedFile } from '../../../firmware/cli/typed-file.js';
import { InputError } from '../../../hal/errors.js';
import { FREQUENCY } from '../../../hal/frequency-schema.js';
import { fc, holds } from '../../support/property.js';

const SCHEMA = z.object({
  name: z.string().default(''),
  tuner: z.array(
    z.discriminatedUnion('type', [
      z.object({ type: z.literal('si5351'), crystal: FREQUENCY, swap_iq: z.boolean().optional() }),
      z.object({ type: z.literal('rtl_tcp'), port: z.int().max(65535), mode: z.enum(['A', 'B']).optional() }),
    ]),
  ),
});
const TEXT = 'name = "Küche"\n[[tuner]]\ntype = "si5351"\ncrystal = "25 MHz"\nswap_iq = true\n';
const WANTED = { name: 'Küche', tuner: [{ type: 'si5351', crystal: 25e6, swap_iq: true }] };
const parse = (content) => parseTyped('b.toml', Buffer.from(content), SCHEMA);

t.test('a file means the same however it was saved or spelled', async (t) => {
  for (const [form, content] of Object.entries({
    plain: TEXT,
    'byte-order mark': `\ufeff${TEXT}`,
    CRLF: TEXT.replaceAll('\n', '\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    'UTF-16LE': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    'UTF-16BE without a mark': Buffer.from(TEXT, 'utf16le').swap16(),
    'upper case': TEXT.toUpperCase().replace('KÜCHE', 'Küche'),
    'other separators': TEXT.replace('swap_iq', 'swapIq'),
    'a bare frequency': TEXT.replace('"25 MHz"', '25,0 MHz # crystal'),
  })) {
    t.strictSame(parse(content), WANTED, form);
  }
});

t.test('a mistake names the line, the key and the cure', async (t) => {
  const second = `${TEXT}[[tuner]]\n`;
  for (const [content, message] of [
    [`${second}type = "rtl"`, 'line 7: tuner[2].type: "rtl" is not allowed: use "si5351" or "rtl_tcp"'],
    [`${second}type = "rtl_tcp"`, 'line 6: tuner[2].port: it is missing: give a number'],
    [`${second}type = "rtl_tcp"\nport = 1\nmode = "c"`, 'line 9: tuner[2].mode: "c" is not allowed: use "A" or "B"'],
    [`${second}type = "rtl_tcp"\nport = 1,234`, 'line 8: tuner[2].port: 1,234 may have thousands or decimals'],
    [`${TEXT}port = 1`, 'line 6: tuner[1].port: there is no such key: use type, crystal, swap_iq'],
    [`${TEXT}SwapIQ = true`, 'given twice'],
    [TEXT.replace('25 MHz', 'fast'), 'line 4: tuner[1].crystal: "fast" is not a frequency'],
    [TEXT.replace('"si5351"', '“si5351”'), 'use straight quotes'],
    [TEXT.replace('"si5351"', 'si5351'), 'text goes in quotes'],
    [Buffer.from(TEXT, 'latin1'), 'line 1: this is not UTF-8'],
    [`a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`, 'nested'],
    ['[__proto__]\nx = 1', 'cannot be a key'],
  ]) {
    t.throws(() => parse(content), { name: 'InputError', message });
  }
  t.throws(() => readTypedFile('/dev/zero', SCHEMA), /over 256 KiB/);
  t.throws(() => readTypedFile('absent.toml', SCHEMA), /cannot read absent.toml: no such file/);
});

const edit = fc.tuple(fc.nat(TEXT.length), fc.nat(6), fc.string({ maxLength: 4 }));
holds(
  t,
  'an edited file is read or refused, and nothing else',
  fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
    try {
      return (
        parse(edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), TEXT)).tuner
          .length >= 0
      );
    } catch (error) {
      return error instanceof InputError;
    }
  }),
);
