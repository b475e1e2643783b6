import type { Arena } from '../arena.js';
import { type Planes, toQ15 } from '../planes.js';
import { biphasePulse, PULSE_REACH_BITS } from './biphase-pulse.js';
import { BlockCutter, BlockFilter } from './blocks.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

/** One for each lane of a vector, so that every timing is tried at once. */
export const SAMPLES_PER_BIT = 8;
const BLOCK_FRAMES = 8 * SAMPLES_PER_BIT;
const REACH = PULSE_REACH_BITS * SAMPLES_PER_BIT;
const MATCHED_TAPS = Array.from(
  { length: 2 * REACH + 1 },
  (_, tap) => biphasePulse((tap - REACH) / SAMPLES_PER_BIT) / 4,
);
/** How much of each average survives a block of eight bits. */
const TIMING_MEMORY = 0.94;
const PHASE_MEMORY = 0.7;
const SPIN_MEMORY = 0.95;

/**
 * Turns biphase symbols on a carrier of unknown phase into soft values, whose sense may be reversed. It only averages
 * and has no loop to lose lock, so it is back as soon as the signal is. The carrier may be 3 % of the bit rate off.
 */
export class BiphaseSlicer {
  private readonly cutter: BlockCutter;
  private readonly filter: BlockFilter;
  private readonly kernel: WavesKernel;
  /** For each timing, the sums of re², then of im², then of re × im. */
  private readonly sums: Int32Array;
  private readonly energies = new Float64Array(SAMPLES_PER_BIT);
  /** Squaring takes the data off the carrier. These are the last square, its average, and its turn per block. */
  private readonly square = { re: 0, im: 0 };
  private readonly carrier = { re: 0, im: 0 };
  private readonly spin = { re: 0, im: 0 };
  private radians = 0;
  /** The sample of the next block at which the next bit lies. */
  private next = 0;

  constructor(
    arena: Arena,
    private readonly sink: (soft: number) => void,
  ) {
    this.kernel = loadWaves(arena);
    this.cutter = new BlockCutter(arena, BLOCK_FRAMES, (block) => this.slice(this.filter.process(block)));
    this.filter = new BlockFilter(arena, BLOCK_FRAMES, MATCHED_TAPS);
    this.sums = arena.int32(3 * SAMPLES_PER_BIT);
  }

  reset(): void {
    this.cutter.reset();
    this.filter.reset();
    this.energies.fill(0);
    for (const phasor of [this.square, this.carrier, this.spin]) phasor.re = phasor.im = 0;
    this.radians = this.next = 0;
  }

  process(samples: Planes, count: number): void {
    this.cutter.push(samples, count);
  }

  private slice({ re, im }: Planes): void {
    const { kernel, sums } = this;
    kernel.laneProducts(re.byteOffset, re.byteOffset, BLOCK_FRAMES, sums.byteOffset);
    kernel.laneProducts(im.byteOffset, im.byteOffset, BLOCK_FRAMES, sums.byteOffset + 4 * SAMPLES_PER_BIT);
    kernel.laneProducts(re.byteOffset, im.byteOffset, BLOCK_FRAMES, sums.byteOffset + 8 * SAMPLES_PER_BIT);
    const lane = this.bestTiming();
    this.followCarrier(sums[lane] - sums[SAMPLES_PER_BIT + lane], 2 * sums[2 * SAMPLES_PER_BIT + lane]);
    const cos = toQ15(Math.cos(this.radians));
    const sin = toQ15(Math.sin(this.radians));
    // Moving the short way round keeps the count of bits when the timing drifts across the edge of a block.
    let at = this.next + ((lane - this.next + 12) % SAMPLES_PER_BIT) - 4;
    for (; at < BLOCK_FRAMES; at += SAMPLES_PER_BIT) {
      const i = Math.max(0, at);
      this.sink((re[i] * cos + im[i] * sin) >> 15);
    }
    this.next = at - BLOCK_FRAMES;
  }

  private bestTiming(): number {
    const { energies, sums } = this;
    let best = 0;
    for (let lane = 0; lane < SAMPLES_PER_BIT; lane++) {
      energies[lane] = TIMING_MEMORY * energies[lane] + sums[lane] + sums[SAMPLES_PER_BIT + lane];
      if (energies[lane] > energies[best]) best = lane;
    }
    return best;
  }

  /** Loud noise counts no more than a clean signal does, so that it is as soon forgotten. */
  private followCarrier(squareRe: number, squareIm: number): void {
    const { square, carrier, spin } = this;
    const size = Math.hypot(squareRe, squareIm) || 1;
    const re = squareRe / size;
    const im = squareIm / size;
    spin.re = SPIN_MEMORY * spin.re + re * square.re + im * square.im;
    spin.im = SPIN_MEMORY * spin.im + im * square.re - re * square.im;
    square.re = re;
    square.im = im;
    const keep = PHASE_MEMORY / (Math.hypot(spin.re, spin.im) || 1);
    const turnedRe = carrier.re * spin.re - carrier.im * spin.im;
    carrier.im = keep * (carrier.re * spin.im + carrier.im * spin.re) + im;
    carrier.re = keep * turnedRe + re;
    // Of the two square roots, the one that is nearer to the last.
    const root = Math.atan2(carrier.im, carrier.re) / 2;
    this.radians = Math.cos(root - this.radians) < 0 ? root + Math.PI : root;
  }
}
