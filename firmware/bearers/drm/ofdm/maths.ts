export const TURN = 2 * Math.PI;

/** Never negative, unlike `%`. */
export const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

/** The equivalent of `value` that is nearest to zero. */
export const wrapped = (value: number, period: number): number => value - period * Math.round(value / period);

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

export const decibels = (powerRatio: number): number => 10 * Math.log10(Math.max(powerRatio, 1e-12));
