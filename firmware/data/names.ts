/** English names for the codes by which stations describe themselves. */

/** ES 201 980 table 18, from code 1. Codes 0 and 15 name no language. */
const DRM_LANGUAGES =
  'Arabic Bengali Chinese Dutch English French German Hindi Japanese Javanese Korean Portuguese Russian Spanish'.split(
    ' ',
  );

/** ES 201 980 table 19, from code 1; DAB and RDS outside North America use the same list. */
const PROGRAMME_TYPES = (
  'News,Current Affairs,Information,Sport,Education,Drama,Culture,Science,Varied,Pop Music,Rock Music,' +
  "Easy Listening,Light Classical,Serious Classical,Other Music,Weather,Finance,Children's Programmes," +
  'Social Affairs,Religion,Phone In,Travel,Leisure,Jazz Music,Country Music,National Music,Oldies Music,' +
  'Folk Music,Documentary'
).split(',');

/** For the four-bit code of the FAC and of AMSS. */
export function drmLanguageName(code: number): string | undefined {
  return DRM_LANGUAGES[code - 1];
}

export function programmeTypeName(code: number): string | undefined {
  return PROGRAMME_TYPES[code - 1];
}

/** The languages of international broadcasting, by ISO 639-2. `Intl` knows all, but costs 7 MiB of memory. */
const ISO_LANGUAGES = `
  afr:Afrikaans alb/sqi:Albanian amh:Amharic ara:Arabic arm/hye:Armenian asm:Assamese aze:Azerbaijani bal:Baluchi
  bel:Belarusian ben:Bengali bul:Bulgarian bur/mya:Burmese chi/zho:Chinese cze/ces:Czech dan:Danish dut/nld:Dutch
  eng:English fin:Finnish fre/fra:French ger/deu:German gre/ell:Greek guj:Gujarati hau:Hausa heb:Hebrew hin:Hindi
  hrv:Croatian hun:Hungarian ind:Indonesian ita:Italian jav:Javanese jpn:Japanese kan:Kannada kas:Kashmiri kaz:Kazakh
  khm:Khmer kor:Korean kur:Kurdish mal:Malayalam mao/mri:Maori mar:Marathi may/msa:Malay mon:Mongolian nep:Nepali
  nor:Norwegian ori:Odia pan:Punjabi per/fas:Persian pol:Polish por:Portuguese pus:Pashto rum/ron:Romanian rus:Russian
  san:Sanskrit sin:Sinhala slo/slk:Slovak smo:Samoan snd:Sindhi som:Somali spa:Spanish srp:Serbian swa:Swahili
  swe:Swedish tam:Tamil tel:Telugu tgl:Tagalog tha:Thai tib/bod:Tibetan tur:Turkish uig:Uyghur ukr:Ukrainian urd:Urdu
  uzb:Uzbek vie:Vietnamese yor:Yoruba zul:Zulu`;

/** For a code of three lower-case letters. One that is not known stands for itself. */
export function isoLanguageName(code: string): string {
  return new RegExp(`[ /]${code}[/a-z]*:(\\w+)`).exec(ISO_LANGUAGES)?.[1] ?? code;
}

/** North America's programme types from code 1, for RDS and HD Radio. */
export const RBDS_PROGRAMME_TYPES = (
  'News,Information,Sports,Talk,Rock,Classic Rock,Adult Hits,Soft Rock,Top 40,Country,Oldies,Soft,Nostalgia,Jazz,' +
  'Classical,Rhythm and Blues,Soft Rhythm and Blues,Foreign Language,Religious Music,Religious Talk,Personality,' +
  'Public,College,Spanish Talk,Spanish Music,Hip Hop,,,Weather'
).split(',');
