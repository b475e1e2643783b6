import { framesIn, type Track } from './track.js';

const SHORTEST = framesIn(12);
const LONGEST = framesIn(28);
export const SPLICE_FRAMES = framesIn(15);
/** The comparison looks at every fourth sample. */
const STRIDE = 4;

/**
 * Where to jump back to, so that the sound is stretched without a change of pitch: the place a few periods ago whose
 * waveform is most like that at `position`. Undefined if there is not enough good sound around it.
 */
export function splicePoint(track: Track, position: number): number | undefined {
  if (track.cleanAfter(position - LONGEST) < LONGEST + 2 * SPLICE_FRAMES) return undefined;
  let best = { from: position - LONGEST, difference: Infinity };
  for (let from = position - LONGEST; from <= position - SHORTEST; from++) {
    let difference = 0;
    for (let at = 0; at < SPLICE_FRAMES; at += STRIDE) {
      difference += (track.monoAt(position + at) - track.monoAt(from + at)) ** 2;
    }
    if (difference < best.difference) best = { from, difference };
  }
  return best.from;
}
