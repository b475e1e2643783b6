import fc from 'fast-check';

export { fc };

/** Checks a property on seeded cases. SKYWAVE_FUZZ multiplies their number, and SKYWAVE_SEED picks other ones. */
export function holds(t, name: string, property, runs = 200): void {
  const numRuns = runs * Number(process.env.SKYWAVE_FUZZ ?? 1);
  t.doesNotThrow(() => fc.assert(property, { seed: Number(process.env.SKYWAVE_SEED ?? 1), numRuns }), name);
}
