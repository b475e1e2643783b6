import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { type KeyPath, Mistake } from './mistake.js';
import { hint, mended } from './repair.js';

export interface TomlDocument {
  value: unknown;
  /** The line of a key, or else of the nearest table around it. */
  lineOf(path: KeyPath): number | undefined;
  /** How a value was typed: its line, from where the value starts. */
  typedAt(path: KeyPath): string;
}

const MAX_NESTING = 32;
const SHOWN_CHARACTERS = 200;

/** Keys match whatever their case, and with or without `-` and `_`. */
export const plainKey = (key: PropertyKey): string => String(key).toLowerCase().replace(/[-_ ]/g, '');

function parse(toml: string, asTyped: string): AST.TOMLProgram {
  try {
    return parseTOML(toml);
  } catch (error) {
    if (!(error instanceof ParseError)) throw new Mistake([], 'its brackets are nested too deeply');
    const line = (asTyped.split('\n')[error.lineNumber - 1] ?? '').trim().slice(0, SHOWN_CHARACTERS);
    throw new Mistake(error.lineNumber, `${error.message} in \`${line}\`: ${hint(error.message, line)}`);
  }
}

export function readToml(text: string): TomlDocument {
  const toml = mended(text);
  const lines = toml.split('\n');
  const program = parse(toml, text);
  const starts = new Map<string, AST.Position>();
  const nameOf = (path: KeyPath): string => path.map(plainKey).join('\n');

  function note(node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode, around: KeyPath): void {
    const own = node.type === 'TOMLKeyValue' ? getStaticTOMLValue(node.key) : [];
    const path = node.type === 'TOMLTable' ? node.resolvedKey : [...around, ...own];
    const { start } = node.loc;
    if (path.length > MAX_NESTING) throw new Mistake(start.line, `it is nested more than ${MAX_NESTING} deep`);
    if (path.includes('__proto__')) throw new Mistake(start.line, '__proto__ cannot be a key');
    for (let length = 1; length <= path.length; length++) {
      const name = nameOf(path.slice(0, length));
      starts.set(name, starts.get(name) ?? start);
    }
    if (node.type === 'TOMLKeyValue') note(node.value, path);
    else if (node.type === 'TOMLArray') node.elements.forEach((element, index) => note(element, [...path, index]));
    else if (node.type === 'TOMLValue') starts.set(nameOf(path), start);
    else for (const entry of node.body) note(entry, path);
  }
  for (const node of program.body[0].body) note(node, []);

  // What was typed alone, where a list is wanted, has become that list's first element.
  const asTyped = (path: KeyPath): KeyPath =>
    path.reduce<KeyPath>((to, key) => (key === 0 && !starts.has(nameOf([...to, 0])) ? to : [...to, key]), []);
  const startOf = (path: KeyPath): AST.Position | undefined => starts.get(nameOf(asTyped(path)));
  const lineOf = (path: KeyPath): number | undefined =>
    path.length === 0 ? undefined : (startOf(path)?.line ?? lineOf(path.slice(0, -1)));
  const typedAt = (path: KeyPath): string => {
    const start = startOf(path);
    return start ? lines[start.line - 1].slice(start.column) : '';
  };
  return { value: getStaticTOMLValue(program), lineOf, typedAt };
}
