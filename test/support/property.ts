import fc from 'fast-check';

export { fc };

/** SKYWAVE_FUZZ multiplies the number of cases, and SKYWAVE_SEED picks other ones. */
const cases = (runs: number) => ({
  seed: Number(process.env.SKYWAVE_SEED ?? 1),
  numRuns: runs * Number(process.env.SKYWAVE_FUZZ ?? 1),
});

/** Checks a property on seeded cases. */
export function holds(t, name: string, property, runs = 200): void {
  t.doesNotThrow(() => fc.assert(property, cases(runs)), name);
}

/** The same for an asynchronous property. */
export async function holdsInTime(t, name: string, property, runs = 200): Promise<void> {
  await t.resolves(fc.assert(property, cases(runs)), name);
}
