import { Mistake } from './mistake.js';

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends. */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r*\n|\r/g, '\n');
  const badLine = text.split('\n').findIndex((line) => /[\0\ufffd]/.test(line));
  if (badLine >= 0) throw new Mistake(badLine + 1, 'this is not UTF-8 or UTF-16 text: save the file as UTF-8');
  return text;
}
