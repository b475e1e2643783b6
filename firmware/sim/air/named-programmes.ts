import type { z } from 'zod';

type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/**
 * Spells out every `programme` of an unchecked air file: a name becomes its entry in `[programmes]`, and the
 * station's own delay is added. The systems' descriptions then need to know of neither.
 */
export function spellOutProgrammes(air: unknown, context: z.RefinementCtx): unknown {
  if (!isTable(air) || !Array.isArray(air.station)) return air;
  const named = isTable(air.programmes) ? air.programmes : {};

  function resolve(given: unknown, delaySeconds: unknown, path: PropertyKey[]): unknown {
    const name = Object.keys(named).find((known) => known.toLowerCase() === String(given).toLowerCase());
    if (typeof given === 'string' && name === undefined) {
      const message = `"${given}" is not in [programmes]: add it, or use one of: ${Object.keys(named).join(', ')}`;
      context.addIssue({ code: 'custom', path, message });
    }
    const choice = name === undefined ? given : named[name];
    if (!isTable(choice) || typeof delaySeconds !== 'number') return choice;
    return { ...choice, delaySeconds: Number(choice.delaySeconds ?? 0) + delaySeconds };
  }

  function walk(value: unknown, delaySeconds: unknown, path: PropertyKey[]): unknown {
    if (path.at(-1) === 'programme') return resolve(value, delaySeconds, path);
    if (Array.isArray(value)) return value.map((element, index) => walk(element, delaySeconds, [...path, index]));
    if (!isTable(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [key, walk(entry, delaySeconds, [...path, key])]),
    );
  }

  return { ...air, station: air.station.map((one, index) => walk(one, one?.delaySeconds, ['station', index])) };
}
