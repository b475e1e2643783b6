/** Kaiser-window low-pass design, for tables built at set-up. Frequencies are fractions of the sample rate. */

const STOPBAND_DB = 68;
const BETA = 0.1102 * (STOPBAND_DB - 8.7);

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-9 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

/** The length in samples that a filter needs, to fall from its passband to its stopband within `transition`. */
export function lowPassLength(transition: number): number {
  return Math.ceil((STOPBAND_DB - 8) / (2.285 * 2 * Math.PI * transition)) + 1;
}

/** `count` Q14 taps with unit gain, of a filter whose middle is at tap `centre`. */
export function lowPassTaps(count: number, centre: number, cutoff: number): Int16Array {
  const shape = new Float64Array(count);
  let gain = 0;
  for (let tap = 0; tap < count; tap++) {
    const time = tap - centre;
    const inside = 1 - ((2 * time) / count) ** 2;
    const sinc = time === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * time) / (Math.PI * time);
    gain += shape[tap] = inside > 0 ? sinc * besselI0(BETA * Math.sqrt(inside)) : 0;
  }
  const taps = new Int16Array(count);
  for (let tap = 0; tap < count; tap++) taps[tap] = Math.round((16384 * shape[tap]) / gain);
  return taps;
}

/** A row of `count` taps for each delay of 0, 1/`phases`, … 1 sample after tap `count`/2 - 1. */
export function polyphaseTaps(count: number, phases: number, cutoff: number): Int16Array {
  const rows = new Int16Array((phases + 1) * count);
  // The later half mirrors the earlier.
  for (let phase = 0; 2 * phase <= phases; phase++) {
    const row = lowPassTaps(count, count / 2 - 1 + phase / phases, cutoff);
    rows.set(row, phase * count);
    rows.set(row.reverse(), (phases - phase) * count);
  }
  return rows;
}
