import type { DecodeOptions } from './events.js';

type Channel = NonNullable<DecodeOptions['channel']>;

/** I and Q are never this far apart in power (10 dB). */
const LOPSIDED = 10;
const MAX_FRAMES = 8192;

/** Undefined for silence, which says nothing. */
function guessChannel(pairs: Int16Array): Channel | undefined {
  const start = pairs.subarray(0, 2 * MAX_FRAMES);
  const sums = [0, 0];
  const powers = [0, 0];
  let difference = 0;
  for (let i = 0; i < start.length; i++) {
    sums[i & 1] += start[i];
    powers[i & 1] += start[i] ** 2;
    difference += (start[i] - start[i ^ 1]) ** 2;
  }
  const strong = Number(powers[1] > powers[0]);
  if (powers[strong] === 0) return undefined;
  // An AM carrier at exactly zero frequency is lopsided too, but is no real signal.
  const carrier = sums[strong] ** 2 / (start.length / 2) > powers[strong] / 2;
  if (carrier) return 'iq';
  if (powers[strong] > LOPSIDED * powers[1 - strong]) return strong ? 'right' : 'left';
  return difference < powers[strong] / 100 ? 'left' : 'iq';
}

/**
 * Makes a real signal the I of frames with a silent Q, in place, so that whatever is on the other channel cannot
 * disturb it. Unless told, it decides from the first sound whether there is one.
 */
export function realSignalPicker(given?: Channel): (pairs: Int16Array) => void {
  let channel = given;
  return (pairs) => {
    channel ??= guessChannel(pairs);
    if (channel === undefined || channel === 'iq') return;
    const from = Number(channel === 'right');
    for (let i = 0; i < pairs.length; i += 2) {
      pairs[i] = pairs[i + from];
      pairs[i + 1] = 0;
    }
  };
}
