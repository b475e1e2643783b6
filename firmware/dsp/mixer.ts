import type { Arena } from './arena.js';
import { toQ15 } from './planes.js';

interface MixerKernel {
  mix(
    pairs: number,
    re: number,
    im: number,
    count: number,
    table: number,
    phase: number,
    step: number,
    shift: number,
  ): void;
}

/** Phase steps of this size leave spurs below -60 dBc. */
const TABLE_SIZE = 4096;
const TURN = 2 ** 32;

/** Shifts a signal in frequency, with unbroken phase. Unit gain; a magnitude above 2^15 saturates. */
export class Mixer {
  /** Added to every frequency of the input. */
  shiftHz = 0;
  /** The input is first multiplied by 2 to this power (-15 to 14), with saturation. */
  gainShift = 0;
  private phase = 0;
  private readonly kernel: MixerKernel;
  private readonly table: Int16Array;

  constructor(
    arena: Arena,
    private readonly rateHz: number,
  ) {
    this.kernel = arena.load(new URL('./kernels/mixer.wasm', import.meta.url));
    this.table = arena.int16(2 * TABLE_SIZE);
    for (let i = 0; i < TABLE_SIZE; i++) {
      this.table[2 * i] = toQ15(Math.cos((2 * Math.PI * i) / TABLE_SIZE));
      this.table[2 * i + 1] = toQ15(Math.sin((2 * Math.PI * i) / TABLE_SIZE));
    }
  }

  reset(): void {
    this.phase = 0;
  }

  /** From interleaved I/Q to planes, all given as byte offsets in the arena. Writes up to eight samples too many. */
  process(pairs: number, re: number, im: number, count: number): void {
    const step = Math.round((this.shiftHz / this.rateHz) * TURN) | 0;
    this.kernel.mix(pairs, re, im, count, this.table.byteOffset, this.phase, step, this.gainShift);
    this.phase = (this.phase + Math.imul(step, count)) | 0;
  }
}
