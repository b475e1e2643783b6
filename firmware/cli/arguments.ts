/** Parsers for the values of flags. */
import { InvalidArgumentError, Option } from 'commander';

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) throw new InvalidArgumentError('Give a number above 0.');
  return value;
}

/** In hertz, from `48000`, `48k`, `2.048M` or `2.048e6`. */
export function sampleRate(text: string): number {
  const [, digits, prefix = ''] = /^(.*?)\s*([km])?(?:hz|sps)?$/is.exec(text) ?? [];
  return Number((positiveNumber(digits) * ({ k: 1e3, m: 1e6 }[prefix.toLowerCase()] ?? 1)).toPrecision(12));
}

/** A flag that takes one of some lower-case words, in any case. */
export function choice(flags: string, description: string, words: readonly string[]): Option {
  return new Option(flags, description).choices(words).argParser((text: string) => {
    if (!words.includes(text.toLowerCase())) throw new InvalidArgumentError(`Choose from ${words.join(', ')}.`);
    return text.toLowerCase();
  });
}
