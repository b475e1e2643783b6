import type { Arena } from '../../../dsp/arena.js';
import { outputTable } from '../../../fec/convolutional-code.js';
import { Viterbi } from '../../../fec/viterbi.js';
import { BLOCK_PLACES } from '../waveforms.js';
import { type ChannelName, type LogicalChannel, type Route } from './logical-channel.js';
import { descramble } from './scrambler.js';

export interface RoutesKernel {
  clear(at: number, bytes: number): void;
  span(places: number, count: number, bounds: number): void;
  gather(
    ring: number,
    mask: number,
    start: number,
    mirror: number,
    places: number,
    count: number,
    slots: number,
  ): number;
  disagreements(bits: number, steps: number, outputs: number, mask: number, slots: number): number;
}

/** A transfer frame whose time has come. */
export interface TransferFrame {
  channel: ChannelName;
  bits: number;
  /** How many of them an L1 frame has. */
  perFrame: number;
  /** Absent if too little of it was received. Valid until the channel's next frame. */
  bytes?: Uint8Array;
  /** Some of it was sent before reception began or after it ended, so errors in it say nothing of the signal. */
  partial: boolean;
  bitErrorRatio?: number;
}

/** The soft bits of the latest blocks. Blocks are numbered on from the place that the first had in its frame. */
export interface History {
  ring: Int8Array;
  firstBlock: number;
  lastBlock: number;
}

/** With fewer soft values than this for each bit, decoding is not worth trying. */
const LEAST_REDUNDANCY = 1.15;

/** The first and the last block that the routes visit. `bounds` is room for the kernel's answer. */
function blocksOf(kernel: RoutesKernel, routes: Route[], bounds: Int32Array): { first: number; last: number } {
  const blocks = routes.flatMap((places) => {
    kernel.span(places.byteOffset, places.length, bounds.byteOffset);
    return [...bounds].map((place) => Math.floor(place / BLOCK_PLACES));
  });
  return { first: Math.min(...blocks), last: Math.max(...blocks) };
}

/** Collects the transfer frames of one logical channel from the history, and decodes them. */
export class ChannelDecoder {
  /** How many blocks the history must hold. */
  readonly depth: number;
  private readonly frames: { routes: Route[]; first: number; last: number }[];
  private readonly kernel: RoutesKernel;
  private readonly viterbi: Viterbi;
  private readonly outputs: Uint8Array;

  /** The channel's routes are in the arena. */
  constructor(
    arena: Arena,
    readonly channel: LogicalChannel,
    private readonly blocksPerFrame: number,
  ) {
    this.kernel = arena.load(new URL('./kernels/routes.wasm', import.meta.url));
    const bounds = arena.int32(2);
    this.frames = channel.frames.map((routes) => ({ routes, ...blocksOf(this.kernel, routes, bounds) }));
    this.depth = Math.max(...this.frames.map(({ first, last }) => last + 1 - first));
    this.viterbi = new Viterbi(arena, channel.code, channel.bits);
    this.outputs = arena.uint8(1 << channel.code.constraintLength);
    this.outputs.set(outputTable(channel.code));
  }

  /** The transfer frame that ends with `block`, if one does. */
  decode({ ring, firstBlock, lastBlock }: History, block: number, mirror: number): TransferFrame | undefined {
    const due = this.frames.find(({ last }) => (block - last) % this.blocksPerFrame === 0);
    if (!due) return undefined;
    const { kernel, viterbi, outputs } = this;
    const { name: channel, bits } = this.channel;
    const partial = block - due.last + due.first < firstBlock || block > lastBlock;
    const perFrame = this.frames.length;

    const start = ((block - due.last) * BLOCK_PLACES) % ring.length;
    const slots = viterbi.soft.byteOffset;
    kernel.clear(slots, viterbi.soft.byteLength);
    let known = 0;
    for (const places of due.routes) {
      known += kernel.gather(ring.byteOffset, ring.length - 1, start, mirror, places.byteOffset, places.length, slots);
    }
    if (known < LEAST_REDUNDANCY * bits) return { channel, bits, perFrame, partial };

    viterbi.decodeTailBiting(bits);
    const errors = kernel.disagreements(viterbi.bits.byteOffset, bits, outputs.byteOffset, outputs.length - 1, slots);
    const bytes = viterbi.bytes(Math.ceil(bits / 8));
    descramble(bytes, bits);
    return { channel, bits, perFrame, partial, bytes, bitErrorRatio: errors / known };
  }
}
