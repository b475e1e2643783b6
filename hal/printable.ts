/** Control codes, line separators, and the bidirectional overrides that could reorder what follows. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;

/** Makes text from the air, a file or a client safe to show on one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, ' ').trim();
}

/** One line of JSON that is safe on a terminal too. Fractions keep six digits. */
export function jsonLine(value: unknown): string {
  const json = JSON.stringify(value, (_, field: unknown) =>
    typeof field === 'number' && !Number.isInteger(field) ? Number(field.toFixed(6)) : field,
  );
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${json.replace(UNPRINTABLE, (run) => [...run].map(escape).join(''))}\n`;
}
