/** Lists of alternative frequencies, as the words that carry them. */
import { AfCode, amHzOf, fmHzOf } from '../../bearers/fm/rds/codes.js';

const CODES = Array.from({ length: AfCode.filler }, (_, code) => code);

export function afCodeOf(hz: number): number | undefined {
  return CODES.find((code) => fmHzOf(code) === hz || amHzOf(code) === hz);
}

const codeOf = (hz: number): number => afCodeOf(hz) ?? AfCode.filler;
const isFm = (hz: number): boolean => fmHzOf(codeOf(hz)) === hz;

/** The count, and then the frequencies in pairs. One on long or medium wave takes a word of its own. */
export function methodA(frequenciesHz: readonly number[]): number[] {
  const codes = [AfCode.count + frequenciesHz.length, ...frequenciesHz.filter(isFm).map(codeOf)];
  const words = codes.flatMap((code, i) => (i & 1 ? [] : (code << 8) | (codes[i + 1] ?? AfCode.filler)));
  const amWords = frequenciesHz.filter((hz) => !isFm(hz)).map((hz) => (AfCode.longOrMediumWave << 8) | codeOf(hz));
  return [...words, ...amWords];
}

/** Each alternative is paired with the transmitter's own frequency: rising for the same programme, else falling. */
export function methodB(list: { frequency: number; same: number[]; regional: number[] }): number[] {
  const own = codeOf(list.frequency);
  const pair = (hz: number, rising: boolean): number =>
    own < codeOf(hz) === rising ? (own << 8) | codeOf(hz) : (codeOf(hz) << 8) | own;
  const pairs = [...list.same.map((hz) => pair(hz, true)), ...list.regional.map((hz) => pair(hz, false))];
  return [((AfCode.count + 2 * pairs.length + 1) << 8) | own, ...pairs];
}
