/** The code tables of RDS (IEC 62106) and of its North American form, RBDS (NRSC-4). */

/** Block B begins with the group's number and then its version, 0 for A. */
export const GroupType = {
  basicA: 0,
  basicB: 1,
  slowLabelling: 2,
  textA: 4,
  textB: 5,
  openData: 6,
  clock: 8,
  otherNetwork: 28,
  otherNetworkTraffic: 29,
  fastBasic: 31,
} as const;

export const ALARM_TEST_PTY = 30;
export const ALARM_PTY = 31;
export const RT_PLUS_APPLICATION = 0x4bd7;
export const END_OF_TEXT = 0x0d;

/** Codes in a list of alternative frequencies. A list begins with `count` plus its length. */
export const AfCode = { filler: 205, count: 224, longOrMediumWave: 250 } as const;
export const MAX_AF_LIST = 25;

export function fmHzOf(code: number): number | undefined {
  return code >= 1 && code <= 204 ? 87_500_000 + 100_000 * code : undefined;
}

/** Long wave from 153 kHz, then medium wave from 531 kHz. */
export function amHzOf(code: number): number | undefined {
  if (code < 1 || code > 135) return undefined;
  return code < 16 ? 144_000 + 9000 * code : 387_000 + 9000 * code;
}

/** The basic character set, 32 codes to a line. DAB's differs from it in about forty places. */
export const CHARACTERS = [
  '          \n\v                   \u00ad',
  ' !"#¤%&\'()*+,-./0123456789:;<=>?',
  '@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]―_',
  '‖abcdefghijklmnopqrstuvwxyz{|}¯ ',
  'áàéèíìóòúùÑÇŞß¡Ĳâäêëîïôöûüñçşğıĳ',
  'ªα©‰Ğěňőπ€£$←↑→↓º¹²³±İńűµ¿÷°¼½¾§',
  'ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿÂÄÊËÎÏÔÖÛÜřčšžđŀ',
  'ÃÅÆŒŷÝÕØÞŊŔĆŚŹŦðãåæœŵýõøþŋŕćśźŧ ',
].join('');

/** ISO 3166 codes by extended country code, and then by the first digit of the PI, from 1. */
const COUNTRIES: Partial<Record<number, string>> = {
  0xa0: 'us us us us us us us us us us us -- us us --',
  0xa1: '-- -- -- -- -- -- -- -- -- -- ca ca ca ca gl',
  0xa2: 'ai ag ec fk bb bz ky cr cu ar br bm cw gp bs',
  0xa3: 'bo co jm mq gf py ni -- pa dm do cl gd tc gy',
  0xa4: 'gt hn aw -- ms tt pe sr uy kn lc sv ht ve --',
  0xa5: '-- -- -- -- -- -- -- -- -- -- mx vc mx mx mx',
  0xa6: '-- -- -- -- -- -- -- -- -- -- -- -- -- -- pm',
  0xd0: 'cm cf dj mg ml ao gq ga gn za bf cg tg bj mw',
  0xd1: 'na lr gh mr st cv sn gm bi -- bw km tz et ng',
  0xd2: 'sl zw mz ug sz ke so ne td gw cd ci tz zm --',
  0xd3: '-- -- eh -- rw ls -- sc -- mu -- sd -- -- --',
  0xe0: 'de dz ad il it be ru ps al at hu mt de -- eg',
  0xe1: 'gr cy sm ch jo fi lu bg dk gi iq gb ly ro fr',
  0xe2: 'ma cz pl va sk sy tn -- li is mc lt rs es no',
  0xe3: 'me ie tr mk -- -- -- nl lv lb az hr kz se by',
  0xe4: 'md ee kg -- -- ua xk pt si am -- ge -- -- ba',
  0xf0: 'au au au au au au au au sa af mm cn kp bh my',
  0xf1: 'ki bt bd pk fj om nr ir nz sb bn lk tw kr hk',
  0xf2: 'kw qa kh ws in mo vn ph jp sg mv id ae np vu',
  0xf3: 'la th to -- -- -- -- -- pg -- ye -- -- fm mn',
};

export function countryOf(ecc: number, pi: number): string | undefined {
  const country = COUNTRIES[ecc]?.split(' ')[(pi >> 12) - 1];
  return country === '--' ? undefined : country;
}
