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

/** `count` Q14 taps with unit gain, of a filter `length` samples long whose middle is at tap `centre`. */
export function lowPassTaps(count: number, centre: number, length: number, cutoff: number): number[] {
  const taps = Array.from({ length: count }, (_, tap) => {
    const time = tap - centre;
    const inside = 1 - ((2 * time) / length) ** 2;
    if (inside <= 0) return 0;
    const sinc = time === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * time) / (Math.PI * time);
    return sinc * besselI0(BETA * Math.sqrt(inside));
  });
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => Math.round((16384 * tap) / gain));
}
