import type { Arena } from '../dsp/arena.js';
import { type ConvolutionalCode, outputTable } from './convolutional-code.js';

interface ViterbiKernel {
  scatter(values: number, targets: number, count: number, slots: number): void;
  advance(soft: number, steps: number, signs: number, states: number, metrics: number, decisions: number): void;
  traceBack(decisions: number, steps: number, states: number, state: number, bits: number): void;
  pack(bits: number, bytes: number, count: number): void;
}

const SLOTS_PER_STEP = 3;
/** The handicap of states that a terminated code cannot start in. It leaves the metrics room to spread. */
const WRONG_START = -12_000;
/** Steps that a tail-biting decoder runs before and after its block, until the survivors agree. */
const WRAP_STEPS = 96;

/** A soft-decision decoder for constraint lengths 5 to 9, whose generators all tap the newest and the oldest bit. */
export class Viterbi {
  /** Slot 3 × step + generator. Positive means 0, zero means unknown, and magnitudes count up to 511. */
  readonly soft: Int16Array;
  /** The result, a byte for each step. */
  readonly bits: Uint8Array;
  private readonly packed: Uint8Array;
  private readonly kernel: ViterbiKernel;
  private readonly states: number;
  private readonly signs: Int16Array;
  private readonly metrics: Int16Array;
  private readonly decisions: Uint8Array;

  constructor(arena: Arena, code: ConvolutionalCode, maxSteps: number) {
    this.kernel = arena.load(new URL('./kernels/viterbi.wasm', import.meta.url));
    this.states = 1 << (code.constraintLength - 1);
    this.soft = arena.int16(SLOTS_PER_STEP * maxSteps);
    this.bits = arena.uint8(maxSteps + WRAP_STEPS);
    this.packed = arena.uint8(Math.ceil(maxSteps / 8));
    this.metrics = arena.int16(2 * this.states);
    this.decisions = arena.uint8(((maxSteps + WRAP_STEPS) * this.states) / 8);
    this.signs = arena.int16((SLOTS_PER_STEP * this.states) / 2);
    const outputs = outputTable(code);
    for (let j = 0; j < this.states / 2; j++) {
      for (let generator = 0; generator < code.generators.length; generator++) {
        this.signs[8 * (SLOTS_PER_STEP * (j >> 3) + generator) + (j & 7)] = (outputs[2 * j] >> generator) & 1 ? -1 : 1;
      }
    }
  }

  /**
   * Fills `soft` for `steps` from what was received: `values[i]` is added to slot `targets[i]`. One table of targets
   * can thus undo both interleaving and puncturing. Both arrays are in the arena.
   */
  depuncture(values: Int16Array, targets: Int32Array, steps: number): void {
    this.soft.fill(0, 0, SLOTS_PER_STEP * steps);
    this.kernel.scatter(values.byteOffset, targets.byteOffset, targets.length, this.soft.byteOffset);
  }

  /** Decodes a block that starts and ends in state zero. `steps` includes the tail. */
  decode(steps: number): void {
    this.metrics.fill(WRONG_START)[0] = 0;
    this.advance(0, steps, 0);
    this.traceBack(steps);
  }

  /** Decodes a block that ends in the state that it started in. */
  decodeTailBiting(steps: number): void {
    const wrap = Math.min(WRAP_STEPS, steps);
    this.metrics.fill(0);
    this.advance(steps - wrap, wrap, 0);
    this.advance(0, steps, 0);
    this.advance(0, wrap, steps);
    this.traceBack(steps + wrap);
  }

  /** The first `count` bytes of the result, first bit highest. Valid until the next call. */
  bytes(count: number): Uint8Array {
    this.kernel.pack(this.bits.byteOffset, this.packed.byteOffset, count);
    return this.packed.subarray(0, count);
  }

  private advance(firstStep: number, steps: number, firstDecision: number): void {
    const soft = this.soft.byteOffset + 2 * SLOTS_PER_STEP * firstStep;
    const decisions = this.decisions.byteOffset + (firstDecision * this.states) / 8;
    this.kernel.advance(soft, steps, this.signs.byteOffset, this.states, this.metrics.byteOffset, decisions);
  }

  private traceBack(steps: number): void {
    this.kernel.traceBack(this.decisions.byteOffset, steps, this.states, 0, this.bits.byteOffset);
  }
}
