import type { Log } from '../../hal/log.js';
import { SampleRing } from '../../hal/ring.js';

/** The counters overflow within the first half minute rather than after hours, so that a mistake there shows at once. */
const START = 2 ** 31 - 2 ** 20;

export function createTunerRing(frames: number): SampleRing {
  return SampleRing.create(frames, START);
}

/** Returns a function to call after each write, which logs every new overrun. */
export function overrunLogger(ring: SampleRing, part: string, log: Log): () => void {
  let logged = 0;
  return () => {
    if (ring.overruns !== logged) log.warn({ part, overruns: ring.overruns }, 'capture overrun: samples were lost');
    logged = ring.overruns;
  };
}
