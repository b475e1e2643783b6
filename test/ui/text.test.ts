import t from 'tap';
import { joinArabic } from '../../ui/text/arabic.js';
import { transliterate } from '../../ui/text/transliterate.js';
import { clustersOf, typeset } from '../../ui/text/typeset.js';
import { glyph } from '../../ui/text/unifont.js';
import { wrap } from '../../ui/text/wrap.js';
import { fc, holds } from '../support/property.js';

const pixels = (text: string, direction?) => typeset(text, direction).columns;
const inOrder = (...pieces: string[]) => pieces.flatMap((piece) => pixels(piece));

/** As Unifont's own .hex files write a glyph. */
function hex(character: string): string {
  const columns = glyph(character);
  const row = (y: number) => columns.reduce((bits, column) => (bits << 1) | ((column >> y) & 1), 0);
  return Array.from({ length: 16 }, (_, y) =>
    row(y)
      .toString(16)
      .padStart(columns.length / 4, '0'),
  )
    .join('')
    .toUpperCase();
}

t.test('the packed font has the bitmaps that Unifont publishes', async (t) => {
  t.equal(hex('A'), '0000000018242442427E424242420000');
  t.equal(hex('中'), '01000100010001003FF8210821082108210821083FF821080100010001000100');
  t.same(glyph('😀'), glyph('\ufffd'), 'and a replacement for what it lacks');
});

t.test('Arabic letters take the presentation forms that the Unicode charts give', async (t) => {
  const joined = (word: string) => joinArabic([...word]).join('');
  t.equal(joined('الكويت'), '\ufe8d\ufedf\ufedc\ufeee\ufef3\ufe96', 'alef and waw break the join');
  t.equal(joined('سلام'), '\ufeb3\ufefc\ufee1', 'lam and alef make a ligature');
  t.equal(joined('لا بد'), '\ufefb \ufe91\ufeaa');
  t.equal(joined('پیک'), '\ufb58\ufbff\ufb8f', 'Persian');
  t.equal(joined('ب\u200cب'), '\ufe8f\u200c\ufe8f', 'a non-joiner parts them');
  t.equal(pixels('بَب').length, pixels('بب').length, 'a vowel mark neither takes room nor parts them');
});

t.test('right-to-left text is put in visual order', async (t) => {
  t.same(pixels('אבג'), inOrder('ג', 'ב', 'א'));
  t.same(pixels('א24ב'), inOrder('ב', '2', '4', 'א'), 'numbers run left to right');
  t.same(pixels('א(ב)'), inOrder('(', 'ב', ')', 'א'), 'brackets are mirrored');
  t.same(pixels('Aאב'), inOrder('A', 'ב', 'א'));
  t.same(pixels('Aאב', 'rtl'), inOrder('ב', 'א', 'A'), 'the broadcast may set the direction');
  t.same(pixels('a\u202ebc'), pixels('a bc'), 'an override from the air reorders nothing');
});

t.test('Devanagari is set by syllables', async (t) => {
  const belowHeadline = (text: string) => pixels(text).map((column) => column >> 3);
  t.same(clustersOf('राष्ट्रीय'), ['रा', 'ष्ट्री', 'य']);
  t.same(belowHeadline('कि').slice(3), belowHeadline('क'), 'the short i stands before its consonant');
  t.same(belowHeadline('स्थि').slice(3), belowHeadline('स्थ'), 'and before a whole conjunct');
  t.same(belowHeadline('र्म'), belowHeadline('म'), 'ra before a consonant is only a hook above it');
  t.notSame(pixels('र्म'), pixels('म'));
  t.ok(pixels('न्द').length < pixels('नद').length, 'a half form loses its stem');
  t.ok(
    pixels('समाचार').every((column) => column & 8),
    'the headline is unbroken',
  );
});

t.test('character displays get readable ASCII', async (t) => {
  const spellings = {
    'Радио Маяк': 'Radio Mayak',
    Ελλάδα: 'Ellada',
    समाचार: 'samacar',
    الكويت: 'alkuit',
    中国: 'ZhongGuo',
    'Köln\x01': 'Koln',
  };
  for (const [text, latin] of Object.entries(spellings)) t.equal(transliterate(text), latin);
});

t.test('lines break between words, and Chinese between characters', async (t) => {
  const within = (length: number) => (line: string) => line.length <= length;
  t.same(wrap('the quick brown fox', within(9)), ['the quick', 'brown fox']);
  t.same(wrap('a Donaudampfschiff', within(8)), ['a Donaud', 'ampfschi', 'ff']);
  t.same(wrap('新闻摘要，每天', within(4)), ['新闻摘', '要，每天'], 'never before a comma');
});

const between = (min: number, max: number) => fc.integer({ min, max }).map((code) => String.fromCharCode(code));
const unit = fc.oneof(
  between(0x900, 0x97f),
  between(0x590, 0x6ff),
  between(0, 0xffff),
  fc.constantFrom(' ', '\u094d', '\u093f', 'र'),
);
holds(
  t,
  'any text can be set, wrapped without loss, and transliterated',
  fc.property(fc.string({ unit, maxLength: 40 }), (text) => {
    const letters = (written: string) => written.replace(/\P{L}/gu, '');
    return (
      pixels(text).every((column) => Number.isInteger(column) && column >= 0 && column <= 0xffff) &&
      letters(wrap(text, (line) => line.length < 7).join('')) === letters(text) &&
      /^[ -~]*$/.test(transliterate(text))
    );
  }),
  1000,
);
