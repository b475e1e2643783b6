/** English names for the codes by which stations describe themselves. */

/** ES 201 980 table 18, from code 1. Codes 0 and 15 name no language. */
const DRM_LANGUAGES = (
  'Arabic,Bengali,Chinese,Dutch,English,French,German,Hindi,' + 'Japanese,Javanese,Korean,Portuguese,Russian,Spanish'
).split(',');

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

let isoLanguages: Intl.DisplayNames | undefined;

/** For a three-letter code of ISO 639-2. One that is not known stands for itself. */
export function isoLanguageName(code: string): string {
  isoLanguages ??= new Intl.DisplayNames('en', { type: 'language' });
  return isoLanguages.of(code) ?? code;
}
