/** What to do about text that is not TOML: mend it where its meaning is beyond doubt, or else say what to change. */

const UNIT = String.raw` ?(?:[kmg]?hz|dbc?|m?s|us|ppm|pf|kbps|km/?h)`;
/** Values that people leave bare although TOML has no such form: `6175 kHz`, `11D`, `06:30`, `True`. */
const BARE = String.raw`[-+]?\d[\d.]*(?: \d{3})*${UNIT}|\d\d?[a-f]|\d\d?:\d\d|true|false|yes|no|on|off`;
/** Only after `=`. In a list, a comma may just as well part two numbers. */
const BARE_WITH_COMMA = String.raw`[-+]?[\d.]+(?:,[\d.]+)+(?:${UNIT})?`;
const VALUE = String.raw`(?<== {0,40})${BARE_WITH_COMMA}|(?<=(?:^|[=[,])[ \t]{0,40})(?<!\d,)(?:${BARE})`;
/** Strings and comments are matched first, so that nothing inside them is changed. */
const SKIPPED = String.raw`"""[^]*?(?:"""|$(?![^]))|'{3}[^]*?(?:'{3}|$(?![^]))|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#.*`;
const VALUES = new RegExp(String.raw`${SKIPPED}|(${VALUE})(?=[ \t]*(?:[,\]}#]|$))`, 'gim');
const ODD_SPACES = new RegExp(String.raw`${SKIPPED}|([^\S \t\n]|\u200b)`, 'g');

/** Keeps every line in its place. */
export function mended(toml: string): string {
  return toml
    .replace(ODD_SPACES, (text, space?: string) => (space ? ' ' : text))
    .replace(VALUES, (text, bare?: string) => (bare && !/^(true|false)$/.test(bare) ? `"${bare}"` : text));
}

/** The first whose pattern is in the parser's complaint, followed by a new line and the line itself. */
const HINTS: [RegExp, string][] = [
  [/[“”‘’„]/, 'use straight quotes (")'],
  [/multiple times/, 'give each key and [table] once; a table that may repeat is headed [[like.this]]'],
  [/escape/, String.raw`put text that holds a \ in single quotes`],
  [/\n\s*(;|\/\/)/, 'start a comment with #'],
  [/\n\s*```/, 'remove this line'],
  [/\n\s*(\{|"?[\w-]+"?\s*:)/, 'this looks like JSON or YAML, but the file must be TOML: write key = value'],
  [/\[[^"]*\d,\d+(?:\s*[kmg]?hz|(?<=,0\d+))/i, 'put each frequency of a list in quotes'],
  [/Leading zero/, 'leave out the zero, or put text in quotes'],
  [/=\s*[^\s"'[{]|\[\s*[a-z].*,/i, 'text goes in quotes, as in name = "text"'],
];

export function hint(complaint: string, line: string): string {
  return HINTS.find(([pattern]) => pattern.test(`${complaint}\n${line}`))?.[1] ?? 'write key = value, or [table]';
}
