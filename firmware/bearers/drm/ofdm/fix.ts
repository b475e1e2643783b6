import { type RobustnessMode, symbolSeconds } from '../tables/modes.js';

/** Where a signal is in the input, in frequency and in time. */
export interface Fix {
  mode: RobustnessMode;
  inverted: boolean;
  /** The frequency of carrier 0. */
  referenceHz: number;
  /** How many seconds of input make one second of the transmitter. */
  stretch: number;
  /** The number of some symbol, and when its useful part starts. Frames start at multiples of their length. */
  symbol: number;
  seconds: number;
}

export const periodSeconds = ({ mode, stretch }: Fix): number => symbolSeconds(mode) * stretch;

/** When a symbol's useful part starts. */
export const secondsOf = (fix: Fix, symbol: number): number => fix.seconds + (symbol - fix.symbol) * periodSeconds(fix);

/** The same fix, told by the first symbol from a time on. */
export function fixFrom(fix: Fix, seconds: number): Fix {
  const symbol = fix.symbol + Math.ceil((seconds - fix.seconds) / periodSeconds(fix));
  return { ...fix, symbol, seconds: secondsOf(fix, symbol) };
}

/** The same fix, `hz` higher in the upright signal. */
export function shifted(fix: Fix, hz: number): Fix {
  return { ...fix, referenceHz: fix.referenceHz + (fix.inverted ? -hz : hz) };
}
