import anyAscii from 'any-ascii';
import { printable } from '../../hal/printable.js';

/** The library goes letter by letter, and so loses the vowels that these scripts imply or write with consonants. */
const VOWELS: [RegExp, string][] = [
  // A Devanagari consonant carries an a, unless a vowel sign or a virama follows or the word ends.
  [/[\u0915-\u0939]\u093c?(?=[\u0901-\u0939])/g, '$&a'],
  [/\u0902/g, 'n'],
  [/[\u0623\u0627\u0629\u05d0]/g, 'a'],
  [/\u0625|(?<=\p{L})[\u064a\u06cc\u05d9]/gu, 'i'],
  [/(?<=\p{L})\u0648/gu, 'u'],
];

/** Printable ASCII that reads like the text. */
export function transliterate(text: string): string {
  return printable(anyAscii(VOWELS.reduce((spelt, [letters, latin]) => spelt.replace(letters, latin), text)));
}
