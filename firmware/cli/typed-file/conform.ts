/** Respells what a person typed the way that a schema spells it, wherever the meaning is beyond doubt. */
import { z } from 'zod';
import { type KeyPath, Mistake } from './mistake.js';
import { plainKey } from './toml.js';

type Schema = z.core.$ZodType;
type Table = Record<string, unknown>;

const TRUTH: Table = { true: true, yes: true, on: true, false: false, no: false, off: false };

/** The plain forms that a schema takes, with wrappers and unions opened. */
function formsOf(schema: Schema): Schema[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(formsOf);
  if (schema instanceof z.ZodPipe) return formsOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  if (schema instanceof z.ZodLazy) return formsOf(schema.unwrap());
  const { innerType } = schema._zod.def as { innerType?: Schema };
  return innerType ? formsOf(innerType) : [schema];
}

function wordsOf(form: Schema): unknown[] {
  if (form instanceof z.ZodEnum) return form.options;
  return form instanceof z.ZodLiteral ? [...form.values] : [];
}

const sameWord = (a: unknown, b: unknown): boolean =>
  typeof a === 'number' && typeof b === 'number' ? a === b : plainKey(String(a)) === plainKey(String(b));

function conformScalar(value: unknown, forms: Schema[]): unknown {
  const word = forms.flatMap(wordsOf).find((allowed) => sameWord(allowed, value));
  if (word !== undefined) return word;
  if (typeof value !== 'string' || forms.some((form) => form._zod.def.type === 'string')) return value;
  const text = value.trim().toLowerCase();
  if (forms.some((form) => form instanceof z.ZodBoolean) && Object.hasOwn(TRUTH, text)) return TRUTH[text];
  // A comma before three digits might group thousands, so it is left for the schema to refuse.
  const numeric = forms.some((form) => form._zod.def.type === 'number') && /^[-+]?\d+(\.\d+|,\d\d?)?$/.test(text);
  return numeric ? Number(text.replace(',', '.')) : value;
}

/** Whether no value in the table contradicts a fixed word of the form, such as its `type`. */
function fits(table: Table, form: z.ZodObject): boolean {
  return Object.entries(table).every(([typed, value]) => {
    const key = Object.keys(form.shape).find((known) => sameWord(known, typed));
    const words = key ? wordsOf(form.shape[key]) : [];
    return words.length === 0 || words.some((word) => sameWord(word, value));
  });
}

function conformTable(table: Table, forms: z.ZodObject[], path: KeyPath): Table {
  const fitting = forms.filter((form) => fits(table, form));
  const shapes = (fitting.length > 0 ? fitting : forms).map((form) => form.shape);
  const known = [...new Set(shapes.flatMap(Object.keys))];
  const open = forms.some(({ def }) => def.catchall && !(def.catchall instanceof z.ZodNever));
  const result: Table = {};
  for (const [typed, value] of Object.entries(table)) {
    const key = known.find((name) => sameWord(name, typed)) ?? (open ? typed : undefined);
    if (!key) throw new Mistake([...path, typed], `there is no such key: use ${known.join(', ')}`);
    if (Object.hasOwn(result, key)) throw new Mistake([...path, typed], 'it is given twice, in different spellings');
    result[key] = conform(
      value,
      shapes.flatMap((shape) => shape[key] ?? []),
      [...path, key],
    );
  }
  return result;
}

export function conform(value: unknown, schemas: Schema[], path: KeyPath = []): unknown {
  const forms = schemas.flatMap(formsOf);
  if (Array.isArray(value)) {
    const elements = forms.flatMap((form) => (form instanceof z.ZodArray ? [form.element] : []));
    return value.map((element, index) => conform(element, elements, [...path, index]));
  }
  if (value instanceof Date) return value;
  if (typeof value !== 'object' || value === null) return conformScalar(value, forms);

  const objects = forms.filter((form) => form instanceof z.ZodObject);
  if (objects.length > 0) return conformTable(value as Table, objects, path);
  const values = forms.flatMap((form) => (form instanceof z.ZodRecord ? [form.valueType] : []));
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, conform(entry, values, [...path, key])]));
}
