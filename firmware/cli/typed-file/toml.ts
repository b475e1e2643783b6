import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { type KeyPath, Mistake } from './mistake.js';

export interface TomlDocument {
  value: unknown;
  /** The line of a key, or else of the nearest table around it. */
  lineOf(path: KeyPath): number | undefined;
}

const MAX_NESTING = 32;
/** Values that people leave bare although TOML has no such form: `6175 kHz`, `98,8`, `True`. */
const BARE_VALUE = /^(\s*[\w-]+\s*=\s*)(\d[\d.,]*\s*[kmg]?hz|\d+,\d+|true|false|yes|no|on|off)(\s*(?:#.*)?)$/i;

/** Keys match whatever their case, and with or without `-` and `_`. */
export const plainKey = (key: PropertyKey): string => String(key).toLowerCase().replace(/[-_ ]/g, '');

function hint(line: string): string {
  if (/[“”‘’„]/.test(line)) return 'use straight quotes (")';
  if (line.includes('\u00a0')) return 'replace the no-break space with a plain one';
  if (/=\s*[^\s"'[{]/.test(line)) return 'text goes in quotes, as in name = "text"';
  return 'write key = value, or [table]';
}

function parse(lines: string[]): AST.TOMLProgram {
  for (;;) {
    try {
      return parseTOML(lines.join('\n'));
    } catch (error) {
      if (!(error instanceof ParseError)) throw new Mistake([], 'its brackets are nested too deeply');
      const line = lines[error.lineNumber - 1] ?? '';
      if (!BARE_VALUE.test(line))
        throw new Mistake(error.lineNumber, `${error.message} in \`${line.trim()}\`: ${hint(line)}`);
      lines[error.lineNumber - 1] = line.replace(BARE_VALUE, '$1"$2"$3');
    }
  }
}

export function readToml(text: string): TomlDocument {
  const program = parse(text.split('\n'));
  const lines = new Map<string, number>();
  const nameOf = (path: KeyPath): string => path.map(plainKey).join('\n');

  function note(node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode, around: KeyPath): void {
    const own = node.type === 'TOMLKeyValue' ? getStaticTOMLValue(node.key) : [];
    const path = node.type === 'TOMLTable' ? node.resolvedKey : [...around, ...own];
    if (path.length > MAX_NESTING) throw new Mistake(node.loc.start.line, `it is nested more than ${MAX_NESTING} deep`);
    if (path.includes('__proto__')) throw new Mistake(node.loc.start.line, '__proto__ cannot be a key');
    for (let length = 1; length <= path.length; length++) {
      const name = nameOf(path.slice(0, length));
      lines.set(name, lines.get(name) ?? node.loc.start.line);
    }
    if (node.type === 'TOMLKeyValue') note(node.value, path);
    else if (node.type === 'TOMLArray') node.elements.forEach((element, index) => note(element, [...path, index]));
    else if (node.type !== 'TOMLValue') for (const entry of node.body) note(entry, path);
  }
  for (const node of program.body[0].body) note(node, []);

  const lineOf = (path: KeyPath): number | undefined =>
    path.length === 0 ? undefined : (lines.get(nameOf(path)) ?? lineOf(path.slice(0, -1)));
  return { value: getStaticTOMLValue(program), lineOf };
}
