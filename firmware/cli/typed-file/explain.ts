import type { z } from 'zod';
import { type KeyPath, Mistake } from './mistake.js';

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  string: 'text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list: [a, b], or tables headed [[like.this]]',
  object: 'a table headed [like.this]',
};

/** Tells the library's messages from those that a schema has put in our own words. */
const ZODS_OWN = /^(Invalid|Too (big|small))/;
const COUNTED: Record<string, string> = { string: 'character', array: 'item' };

const show = (value: unknown): string => (typeof value === 'object' ? 'this' : JSON.stringify(value));

/** What would have been allowed, where the issue says so. */
function allowed(issue: Issue): string[] {
  if (issue.code === 'invalid_value') return issue.values.map(show);
  if (issue.code === 'invalid_type') return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code !== 'invalid_union') return [];
  const { options = [] } = issue as { options?: unknown[] };
  return [...options.map(show), ...issue.errors.flat().flatMap(allowed)];
}

/** The limit that a value has broken. */
function bound(issue: Issue): string | undefined {
  if (issue.code === 'not_multiple_of') return `a multiple of ${issue.divisor}`;
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return undefined;
  const [limit, within, beyond] =
    issue.code === 'too_big' ? [issue.maximum, 'at most', 'less than'] : [issue.minimum, 'at least', 'more than'];
  const counted = COUNTED[issue.origin];
  return `${issue.inclusive ? within : beyond} ${limit}${counted ? ` ${counted}${limit === 1 ? '' : 's'}` : ''}`;
}

/** Puts a schema's complaint about `document` in words for the person who typed it. */
export function explain(issue: Issue, document: unknown, around: KeyPath = []): Mistake {
  const path = [...around, ...issue.path];
  // The branch of a union that got past the outer form is the one that was meant.
  const meant =
    issue.code === 'invalid_union' && issue.errors.find(([first]) => first.path.length > 0 || !allowed(first).length);
  if (meant) return explain(meant[0], document, path);

  const value = path.reduce((table, key) => (table as Record<PropertyKey, unknown> | undefined)?.[key], document);
  if (!ZODS_OWN.test(issue.message))
    return new Mistake(
      path,
      value === undefined && allowed(issue).length > 0 ? `it is missing: ${issue.message}` : issue.message,
    );
  const choices = [...new Set(allowed(issue))].join(' or ') || bound(issue);
  if (value === undefined && choices) return new Mistake(path, `it is missing: give ${choices}`);
  return new Mistake(path, choices ? `${show(value)} is not allowed: use ${choices}` : issue.message);
}
