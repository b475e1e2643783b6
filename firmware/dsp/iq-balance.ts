import type { Arena } from './arena.js';
import { toQ15 } from './planes.js';

interface BalanceKernel {
  balance(
    pairs: number,
    count: number,
    offsetI: number,
    offsetQ: number,
    gain: number,
    leak: number,
    sums: number,
  ): void;
}

const OFFSET_SECONDS = 0.3;
/** The image that is left falls with the square root of this time. */
const IMBALANCE_SECONDS = 4;
/** Beyond these (3 dB, 17°), the signal itself is lopsided and says nothing about the hardware. */
const MAX_POWER_RATIO = 2;
const MAX_SKEW = 0.3;

/** Removes a front end's DC offset and I/Q imbalance, from the fact that I and Q should be equally strong and unrelated. */
export class IqBalance {
  private readonly kernel: BalanceKernel;
  private readonly pairs: Int16Array;
  private readonly sums: Int32Array;
  private seconds = 0;
  private offsetI = 0;
  private offsetQ = 0;
  private powerI = 0;
  private powerQ = 0;
  private cross = 0;

  constructor(arena: Arena, maxFrames: number) {
    this.kernel = arena.load(new URL('./kernels/iq-balance.wasm', import.meta.url));
    this.pairs = arena.int16(2 * maxFrames + 16);
    this.sums = arena.int32(10);
  }

  /** The result is valid until the next call. */
  process(iq: Int16Array, rateHz: number): Int16Array {
    const { pairs } = this;
    const frames = iq.length / 2;
    const offsetI = Math.round(this.offsetI);
    const offsetQ = Math.round(this.offsetQ);
    pairs.set(iq);
    // Padding that equals the offset adds nothing to the sums.
    for (let at = iq.length; at % 16 !== 0; at++) pairs[at] = at & 1 ? offsetQ : offsetI;

    const ratio = this.powerI / this.powerQ;
    const skew = this.cross / Math.sqrt(this.powerI * this.powerQ);
    const plausible = ratio < MAX_POWER_RATIO && ratio > 1 / MAX_POWER_RATIO && Math.abs(skew) < MAX_SKEW;
    const cosine = Math.sqrt(1 - skew * skew);
    const gain = plausible ? toQ15(Math.sqrt(ratio) / cosine - 1) : 0;
    const leak = plausible ? toQ15(-skew / cosine) : 0;
    this.kernel.balance(pairs.byteOffset, (frames + 7) & ~7, offsetI, offsetQ, gain, leak, this.sums.byteOffset);
    this.learn(frames, frames / rateHz, offsetI, offsetQ);
    return pairs.subarray(0, iq.length);
  }

  private learn(frames: number, seconds: number, offsetI: number, offsetQ: number): void {
    const mean = (index: number): number =>
      (this.sums[2 * index + 1] * 2 ** 32 + (this.sums[2 * index] >>> 0)) / frames;
    const [meanI, meanQ] = [mean(0), mean(1)];
    this.seconds += seconds;
    const quick = Math.min(1, seconds / Math.min(this.seconds, OFFSET_SECONDS));
    const slow = Math.min(1, seconds / Math.min(this.seconds, IMBALANCE_SECONDS));
    this.offsetI += quick * (offsetI + meanI - this.offsetI);
    this.offsetQ += quick * (offsetQ + meanQ - this.offsetQ);
    this.powerI += slow * (mean(2) - meanI * meanI - this.powerI);
    this.powerQ += slow * (mean(3) - meanQ * meanQ - this.powerQ);
    this.cross += slow * (mean(4) - meanI * meanQ - this.cross);
  }
}
