/** Service information that is one value for each thing: time, programme types and languages (EN 300 401 §8.1). */
import { mjdToUtcMs } from '../../../data/fields.js';
import type { BitReader } from '../../../fec/bits.js';

/** TS 101 756 table 9, from code 1 up. */
const EUROPEAN_LANGUAGES = (
  'Albanian,Breton,Catalan,Croatian,Welsh,Czech,Danish,German,English,Spanish,Esperanto,Estonian,Basque,Faroese,' +
  'French,Frisian,Irish,Gaelic,Galician,Icelandic,Italian,Sami,Latin,Latvian,Luxembourgish,Lithuanian,Hungarian,' +
  'Maltese,Dutch,Norwegian,Occitan,Polish,Portuguese,Romanian,Romansh,Serbian,Slovak,Slovene,Finnish,Swedish,' +
  'Turkish,Flemish,Walloon'
).split(',');

/** TS 101 756 table 10, from code 127 down. */
const OTHER_LANGUAGES = (
  'Amharic,Arabic,Armenian,Assamese,Azerbaijani,Bambara,Belarusian,Bengali,Bulgarian,Burmese,Chinese,Chuvash,Dari,' +
  'Fulani,Georgian,Greek,Gujarati,Guarani,Hausa,Hebrew,Hindi,Indonesian,Japanese,Kannada,Kazakh,Khmer,Korean,Lao,' +
  'Macedonian,Malagasy,Malay,Moldavian,Marathi,Ndebele,Nepali,Oriya,Papiamento,Persian,Punjabi,Pashto,Quechua,' +
  'Russian,Rusyn,Serbo-Croat,Shona,Sinhalese,Somali,Sranan Tongo,Swahili,Tajik,Tamil,Tatar,Telugu,Thai,Ukrainian,' +
  'Urdu,Uzbek,Vietnamese,Zulu'
).split(',');

/** FIG 0/5. No sub-channel if it is about another kind of component. */
export function readLanguage(bits: BitReader): { subchannel?: number; language?: string } {
  const isLong = bits.flag();
  const reference = bits.read(isLong ? 15 : 7);
  const code = bits.read(8);
  return {
    subchannel: isLong ? undefined : reference,
    language: EUROPEAN_LANGUAGES[code - 1] ?? OTHER_LANGUAGES[127 - code],
  };
}

/** FIG 0/9. */
export function readLocalOffsetMinutes(bits: BitReader): number {
  bits.skip(2);
  const [isWest, halfHours] = [bits.flag(), bits.read(5)];
  return 30 * (isWest ? 0 - halfHours : halfHours);
}

/** FIG 0/10. Nothing if it is no time. */
export function readUtcMs(bits: BitReader): number | undefined {
  bits.skip(1);
  const mjd = bits.read(17);
  bits.skip(2);
  const [isLong, hours, minutes] = [bits.flag(), bits.read(5), bits.read(6)];
  const [seconds, milliseconds] = isLong ? [bits.read(6), bits.read(10)] : [0, 0];
  if (bits.overrun || mjd === 0 || hours > 23 || minutes > 59 || seconds > 60 || milliseconds > 999) return undefined;
  return mjdToUtcMs(mjd) + ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds;
}

/** FIG 0/17. Stations that follow the standard's first version may add a language and further codes. */
export function readProgrammeType(bits: BitReader): { service: number; code: number } {
  const service = bits.read(16);
  bits.skip(2);
  const [hasLanguage, hasSecondCode] = [bits.flag(), bits.flag()];
  const fineCodes = bits.read(4) & 3;
  if (hasLanguage) bits.skip(8);
  const code = bits.read(8) & 31;
  bits.skip(8 * (Number(hasSecondCode) + fineCodes));
  return { service, code };
}
