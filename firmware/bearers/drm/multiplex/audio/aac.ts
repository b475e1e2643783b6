/** The AAC audio super frame (ES 201 980 §5.4.1): frame borders, a CRC byte for each frame, and the frames. */
import { concatenate } from '../../../../data/fields.js';
import { BitReader } from '../../../../fec/bits.js';
import type { AudioFrame, Deframer, LogicalFrame } from './deframer.js';

const BORDER_BITS = 12;
const BORDER_RANGE = 1 << BORDER_BITS;

/** Where each frame ends, counted in frame bytes only. In a large super frame the borders wrap. */
function readBorders(bytes: Uint8Array, frameCount: number, payloadBytes: number): number[] {
  const bits = new BitReader(bytes);
  const borders: number[] = [];
  for (let previous = 0; borders.length < frameCount - 1; borders.push(previous)) {
    const border = bits.read(BORDER_BITS);
    previous = border < previous && border + BORDER_RANGE <= payloadBytes ? border + BORDER_RANGE : border;
  }
  return [...borders, payloadBytes];
}

/**
 * Gives each frame its CRC byte in front. The borders have no CRC, so a frame is given up only if its own are
 * impossible. Editions before V4 let a stream lie in both parts; then the start of each frame is in part A, before
 * its CRC byte.
 */
function cutFrames({ bytes, partABytes }: LogicalFrame, frameCount: number): AudioFrame[] {
  const headerBytes = Math.ceil(((frameCount - 1) * BORDER_BITS) / 8);
  const payloadBytes = bytes.length - headerBytes - frameCount;
  const isSplit = partABytes < bytes.length;
  const headBytes = isSplit ? Math.max(0, Math.floor((partABytes - headerBytes) / frameCount) - 1) : 0;
  const tails = bytes.subarray(headerBytes + frameCount * (headBytes + 1));

  return readBorders(bytes, frameCount, payloadBytes).map((end, index, borders) => {
    const start = index > 0 ? borders[index - 1] : 0;
    const tailStart = start - index * headBytes;
    const tailEnd = end - (index + 1) * headBytes;
    if (end <= start || tailStart < 0 || tailEnd < tailStart || tailEnd > tails.length) return undefined;
    const head = bytes.subarray(headerBytes + index * (headBytes + 1)).subarray(0, headBytes + 1);
    return concatenate([head.subarray(headBytes), head.subarray(0, headBytes), tails.subarray(tailStart, tailEnd)]);
  });
}

export class AacDeframer implements Deframer {
  /** Until a super frame has been sound throughout, what comes is taken for the filling of the de-interleaver. */
  private trusted = false;

  constructor(private readonly frameCount: number) {}

  push(superFrame?: LogicalFrame): AudioFrame[] {
    const frames = superFrame && cutFrames(superFrame, this.frameCount);
    if (frames?.every(Boolean)) this.trusted = true;
    return frames && this.trusted ? frames : Array.from({ length: this.frameCount });
  }
}
