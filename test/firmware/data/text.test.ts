import t from 'tap';
import { Charset, decodeText, displayable, EBU_LATIN } from '../../../firmware/data/charsets.js';
import { DynamicLabel } from '../../../firmware/data/dynamic-label.js';
import { drmLanguageName, isoLanguageName, programmeTypeName } from '../../../firmware/data/names.js';
import { CRC16 } from '../../../firmware/fec/crc.js';
import { bytesOf, fields, fromHex, slices } from '../../support/fields.js';
import { fc, holds } from '../../support/property.js';

function segmentsOf(text, { toggle = 0, charset = 15, control = 0 } = {}) {
  return slices(bytesOf(text), 16).map((body, i, all) => {
    const flags = `${toggle}:1 ${+(i === 0)}:1 ${+(i === all.length - 1)}:1 0:1`;
    return CRC16.append(bytesOf(fields(`${flags} ${body.length - 1}:4 ${i || charset}:4 ${i ? 0 : control}:4`), body));
  });
}

function tagsCommand(link, running, ...tags) {
  const header = fields(`0:1 0b111:3 2:4 ${link}:1 0:3 ${3 * tags.length}:4 0:4 0:1 ${running}:1 ${tags.length - 1}:2`);
  return CRC16.append(bytesOf(header, ...tags));
}

const CLEAR = CRC16.append([0x71, 0]);

function receive(...segments) {
  const messages = [];
  const label = new DynamicLabel((message) => messages.push(message));
  for (const segment of segments.flat()) label.push(segment);
  return messages;
}

const texts = (...segments) => receive(...segments).map(({ text }) => text);

t.test('character sets', async (t) => {
  t.equal(new Set(EBU_LATIN).size, 256);
  t.equal(decodeText(fromHex('47 72 99 8d 65 20 24 ab a9 5c ff'), Charset.ebuLatin), 'Grüße ł$€Ůħ');
  t.equal(decodeText(fromHex('041f 0440 d800 0041 00'), Charset.ucs2), 'Пр\ufffdA');
  t.equal(decodeText(fromHex('e9 41'), Charset.latin1), 'éA');
  t.equal(decodeText(fromHex('41 e2 82 42 ff'), Charset.utf8), 'A\ufffdB\ufffd');
});

t.test('line breaks and isolates stay, and all other control codes go', async (t) => {
  t.equal(displayable('News\v Long\x1fword \n\nnext\0\0'), 'News\nLongword\nnext');
  t.equal(displayable('\x1b[2J\x9b\u202eabc \u2067שלום\u2069'), '[2Jabc \u2067שלום\u2069');
});

t.test('names of codes', async (t) => {
  t.strictSame([0, 1, 14, 15].map(drmLanguageName), [undefined, 'Arabic', 'Spanish', undefined]);
  t.strictSame([0, 16, 29, 30].map(programmeTypeName), [undefined, 'Weather', 'Documentary', undefined]);
  t.strictSame(['afr', 'ger', 'deu', 'qaa'].map(isoLanguageName), ['Afrikaans', 'German', 'German', 'qaa']);
});

t.test('a message is put together over its repetitions, and delivered once', async (t) => {
  const text = 'Fifteen letters€ and a character across two segments';
  const [a, b, c, d] = segmentsOf(text);
  t.strictSame(texts(d, b, a), []);
  t.strictSame(texts(d, b, a, c, a, b, c, d), [text]);
  t.strictSame(texts(a, b.with(5, 0), c, d), [], 'not with a damaged segment');
});

t.test('two messages are never mixed', async (t) => {
  const [first, second] = ['A'.repeat(20), 'B'.repeat(20)];
  t.strictSame(texts(segmentsOf(first)[0], segmentsOf(second, { toggle: 1 })[1]), []);
  t.strictSame(texts(segmentsOf(first), segmentsOf(second), segmentsOf('C')), [first, second, 'C'], 'stuck toggle');
});

t.test('the clear command empties the display until the message comes again', async (t) => {
  t.strictSame(texts(segmentsOf('Hi'), CLEAR, CLEAR, segmentsOf('Hi')), ['Hi', '', 'Hi']);
});

t.test('the first segment gives the character set and the base direction', async (t) => {
  t.strictSame(texts(segmentsOf([0x82], { charset: 0 })), ['é']);
  t.strictSame(receive(segmentsOf('مرحبا', { control: 0b0110 })), [{ text: 'مرحبا', direction: 'rtl' }]);
  t.strictSame(receive(segmentsOf('a ب', { control: 0b1000 })), [{ text: 'a ب', direction: 'ltr' }]);
});

t.test('DL Plus', async (t) => {
  const text = 'Now: Über by Ärzte';
  const message = segmentsOf(text, { toggle: 1 });
  const tags = [
    [1, 5, 3],
    [4, 13, 4],
  ];
  t.strictSame(
    receive(message, tagsCommand(1, 1, ...tags), message, tagsCommand(1, 1, ...tags)),
    [{ text }, { text, tags: { title: 'Über', artist: 'Ärzte' } }],
    'counts characters',
  );
  t.strictSame(receive(message, tagsCommand(0, 1, ...tags)), [{ text }], 'ignores the tags of another message');
  t.strictSame(
    receive(message, tagsCommand(1, 0, tags[0], [32, 0, 2], [63, 13, 0])).at(-1).tags,
    { stationName: 'Now', getData: 'Ä' },
    'drops the item once it has stopped',
  );
});

holds(
  t,
  'no run of segments crashes, or lets a control code through',
  fc.property(fc.array(fc.uint8Array({ minLength: 18, maxLength: 18 }), { maxLength: 30 }), (raw) => {
    const segments = raw.flatMap((bytes) =>
      [2, 3 + (bytes[0] & 15), 3 + (bytes[1] & 15)].map((n) => bytes.slice(0, n)),
    );
    return texts(segments.map((bytes) => CRC16.append(bytes))).every((text) => !/[^\P{Cc}\n]/u.test(text));
  }),
);
