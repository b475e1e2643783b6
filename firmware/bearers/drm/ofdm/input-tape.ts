import { Arena } from '../../../dsp/arena.js';
import { loadSamples, type SamplesKernel } from './kernels.js';
import { modulo } from './maths.js';

/** How far back acquisition can replay, unless that takes more frames than the limit. */
const HELD_SECONDS = 3.5;
const MAX_HELD_FRAMES = 2 ** 21;
/** Clicks are looked for in blocks of a third of a millisecond. */
const BLOCKS_PER_SECOND = 3000;
/** Another channel has another level, so nothing is blanked while the tuner settles on it. */
const LEARNING_BLOCKS = 75;
const MAX_SPLICES = 32;

/** A place where the samples do not carry on from those before. */
export interface Splice {
  frame: number;
  /** How far the channel has moved in the samples since it was tuned. */
  shiftHz: number;
  /**
   * `probe` starts samples of another channel. After `seam` the timing is as it was, and after `jump` it may not be.
   */
  kind: 'probe' | 'seam' | 'jump';
}

/** The last seconds of input, with clicks blanked, for any number of readers. Times count from the last `reset`. */
export class InputTape {
  /** The frames that can be read end here. */
  frames = 0;
  readonly splices: Splice[] = [];
  readonly blockSeconds: number;
  private written = 0;
  /** No later block has a hole. */
  private lastHole = -1;
  private readonly kernel: SamplesKernel;
  private readonly blockFrames: number;
  private readonly capacity: number;
  private readonly pairs: Int16Array;
  /** For each block, how many samples are missing. */
  private readonly holes: Int16Array;
  private readonly blanker: Int32Array;

  constructor(readonly rateHz: number) {
    const arena = new Arena();
    this.kernel = loadSamples(arena);
    this.blockFrames = 4 * Math.max(1, Math.round(rateHz / BLOCKS_PER_SECOND / 4));
    this.blockSeconds = this.blockFrames / rateHz;
    const blocks = Math.floor(Math.min(HELD_SECONDS * rateHz, MAX_HELD_FRAMES) / this.blockFrames);
    this.capacity = blocks * this.blockFrames;
    this.pairs = arena.int16(2 * this.capacity);
    this.holes = arena.int16(blocks);
    this.blanker = arena.int32(2);
    this.reset();
  }

  get seconds(): number {
    return this.frames / this.rateHz;
  }

  get oldestSeconds(): number {
    return Math.max(0, this.frames + this.blockFrames - this.capacity) / this.rateHz;
  }

  /** The root mean square of the latest samples. */
  get amplitude(): number {
    return Math.sqrt(2 * this.blanker[0]);
  }

  reset(): void {
    this.frames = this.written = this.splices.length = 0;
    this.lastHole = -1;
    this.blanker.set([0, -LEARNING_BLOCKS]);
  }

  write(iq: Int16Array): void {
    for (let at = 0; at < iq.length;) {
      const place = 2 * (this.written % this.capacity);
      const length = Math.min(iq.length - at, this.pairs.length - place);
      this.pairs.set(length < iq.length ? iq.subarray(at, at + length) : iq, place);
      at += length;
      this.written += length / 2;
      this.clean();
    }
  }

  /** Stands in for samples that were lost. */
  skip(frames: number): void {
    const { capacity, blockFrames } = this;
    const end = this.written + frames;
    for (this.written = Math.max(this.written, end - capacity); this.written < end;) {
      const place = this.written % capacity;
      const length = Math.min(end - this.written, blockFrames - (place % blockFrames));
      this.pairs.fill(0, 2 * place, 2 * (place + length));
      this.written += length;
      this.holes[Math.floor(place / blockFrames)] = blockFrames;
    }
    this.frames = this.written - (this.written % blockFrames);
    this.lastHole = this.frames / blockFrames;
  }

  splice(kind: Splice['kind'], shiftHz: number): void {
    if (this.splices.push({ frame: this.written, shiftHz, kind }) > MAX_SPLICES) this.splices.shift();
    this.blanker[1] = -LEARNING_BLOCKS;
  }

  /** The last splice at or before a frame. */
  spliceBefore(frame: number): Splice | undefined {
    for (let i = this.splices.length - 1; i >= 0; i--) if (this.splices[i].frame <= frame) return this.splices[i];
    return undefined;
  }

  /** At most `most` frames from `frame` on, with no splice among them. */
  read(frame: number, most: number): Int16Array {
    const place = modulo(frame, this.capacity);
    let end = Math.min(frame + most, this.frames, frame + this.capacity - place);
    for (const splice of this.splices) if (splice.frame > frame) end = Math.min(end, splice.frame);
    return this.pairs.subarray(2 * place, 2 * (place + end - frame));
  }

  /** The share of a span that was blanked or lost. */
  missing(fromSeconds: number, toSeconds: number): number {
    const first = Math.floor(fromSeconds / this.blockSeconds);
    const last = Math.floor(toSeconds / this.blockSeconds);
    if (first > this.lastHole) return 0;
    let sum = 0;
    for (let block = first; block <= last; block++) sum += this.missingIn(block);
    return sum / (last - first + 1);
  }

  /** The same of one block. */
  missingIn(block: number): number {
    return this.holes[modulo(block, this.holes.length)] / this.blockFrames;
  }

  private clean(): void {
    const { kernel, pairs, holes, blanker, blockFrames } = this;
    const blocks = Math.floor((this.written - this.frames) / blockFrames);
    const place = this.frames % this.capacity;
    const firstHole = holes.byteOffset + (2 * place) / blockFrames;
    const blanked = kernel.blank(pairs.byteOffset + 4 * place, blocks, blockFrames, blanker.byteOffset, firstHole);
    this.frames += blocks * blockFrames;
    if (blanked > 0) this.lastHole = this.frames / blockFrames;
  }
}
