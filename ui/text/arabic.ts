/** Cursive joining (The Unicode Standard, §9.2) by means of the presentation forms, which Unifont has. */

const LAM = '\u0644';
const JOIN_CAUSING = /^[\u0640\u200d]$/;
const ISOLATED = 0;
const FINAL = 1;
const INITIAL = 2;

/**
 * Each letter's isolated, final, initial and medial forms; a letter that joins only to the right has two. Unicode lists
 * them in that order and normalises each to its letter, so no table of our own is needed.
 */
const FORMS = new Map<string, string[]>();
for (const [first, last] of [
  [0xfe80, 0xfefc],
  [0xfb50, 0xfbff],
]) {
  for (let code = first; code <= last; code++) {
    const form = String.fromCharCode(code);
    const letters = form.normalize('NFKC');
    if (letters.length === 1 || letters.startsWith(LAM)) FORMS.set(letters, [...(FORMS.get(letters) ?? []), form]);
  }
}

const formCount = (letter = ''): number => (JOIN_CAUSING.test(letter) ? 4 : (FORMS.get(letter)?.length ?? 0));

/** Takes letters in reading order, without their marks. The alef of a lam-alef ligature becomes an empty string. */
export function joinArabic(letters: readonly string[]): string[] {
  const isLigature = (i: number): boolean => letters[i] === LAM && FORMS.has(LAM + letters[i + 1]);
  const joinsNext = (i: number): boolean => formCount(letters[i]) === 4 && formCount(letters[i + 1]) >= 2;
  return letters.map((letter, i) => {
    if (isLigature(i - 1)) return '';
    const forms = FORMS.get(isLigature(i) ? LAM + letters[i + 1] : letter);
    const form = (joinsNext(i - 1) ? FINAL : ISOLATED) + (joinsNext(i) && !isLigature(i) ? INITIAL : 0);
    return forms?.[form] ?? letter;
  });
}
