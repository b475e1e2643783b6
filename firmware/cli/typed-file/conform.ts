/** Respells what a person typed the way that a schema spells it, wherever the meaning is beyond doubt. */
import * as z from 'zod';
import { type KeyPath, Mistake } from './mistake.js';
import { conformScalar, sameWord, wordsOf, type Schema } from './scalars.js';
import type { TomlDocument } from './toml.js';

type Table = Record<string, unknown>;

/** The plain forms that a schema takes, with wrappers and unions opened. */
function formsOf(schema: Schema): Schema[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(formsOf);
  if (schema instanceof z.ZodPipe) return formsOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  if (schema instanceof z.ZodLazy) return formsOf(schema.unwrap());
  const { innerType } = schema._zod.def as { innerType?: Schema };
  return innerType ? formsOf(innerType) : [schema];
}

/** Whether no value in the table contradicts a fixed word of the form, such as its `type`. */
function fits(table: Table, form: z.ZodObject): boolean {
  return Object.entries(table).every(([typed, value]) => {
    const key = Object.keys(form.shape).find((known) => sameWord(known, typed));
    const words = key ? wordsOf(form.shape[key]) : [];
    return words.length === 0 || words.some((word) => sameWord(word, value));
  });
}

function conformTable(document: TomlDocument, table: Table, forms: z.ZodObject[], path: KeyPath): Table {
  const fitting = forms.filter((form) => fits(table, form));
  const shapes = (fitting.length > 0 ? fitting : forms).map((form) => form.shape);
  const known = [...new Set(shapes.flatMap(Object.keys))];
  const open = forms.some(({ def }) => def.catchall && !(def.catchall instanceof z.ZodNever));
  const result: Table = {};
  for (const [typed, value] of Object.entries(table)) {
    const key = known.find((name) => sameWord(name, typed)) ?? (open ? typed : undefined);
    if (!key) throw new Mistake([...path, typed], `there is no such key: use ${known.join(', ')}`);
    if (Object.hasOwn(result, key)) throw new Mistake([...path, typed], 'it is given twice, in different spellings');
    result[key] = conformAt(
      document,
      value,
      shapes.flatMap((shape) => shape[key] ?? []),
      [...path, key],
    );
  }
  return result;
}

function conformAt(document: TomlDocument, value: unknown, schemas: Schema[], path: KeyPath): unknown {
  const forms = schemas.flatMap(formsOf);
  const elements = forms.flatMap((form) => (form instanceof z.ZodArray ? [form.element] : []));
  // One band, or one [tuner], is a list of one.
  if (Array.isArray(value) || (elements.length > 0 && elements.length === forms.length)) {
    return [value].flat().map((element, index) => conformAt(document, element, elements, [...path, index]));
  }
  if (typeof value !== 'object' || value === null || value instanceof Date)
    return conformScalar(value, forms, path, document.typedAt(path));

  const objects = forms.filter((form) => form instanceof z.ZodObject);
  if (objects.length > 0) return conformTable(document, value as Table, objects, path);
  const values = forms.flatMap((form) => (form instanceof z.ZodRecord ? [form.valueType] : []));
  return Object.fromEntries(
    Object.entries(value).map(([key, entry]) => [key, conformAt(document, entry, values, [...path, key])]),
  );
}

export function conform(document: TomlDocument, schema: Schema): unknown {
  return conformAt(document, document.value, [schema], []);
}
