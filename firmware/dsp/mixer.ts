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

let phasors: Int16Array | undefined;

/** Pairs of cosine and sine, from a quarter turn by symmetry. */
function buildPhasors(): Int16Array {
  const table = new Int16Array(2 * TABLE_SIZE);
  for (let i = 0; i < TABLE_SIZE / 4; i++) {
    const cos = toQ15(Math.cos((2 * Math.PI * i) / TABLE_SIZE));
    const sin = toQ15(Math.sin((2 * Math.PI * i) / TABLE_SIZE));
    table[2 * i] = table[2 * i + TABLE_SIZE / 2 + 1] = cos;
    table[2 * i + 1] = table[2 * i + 1.5 * TABLE_SIZE] = sin;
    table[2 * i + TABLE_SIZE] = table[2 * i + 1.5 * TABLE_SIZE + 1] = -cos;
    table[2 * i + TABLE_SIZE + 1] = table[2 * i + TABLE_SIZE / 2] = -sin;
  }
  return table;
}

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
    this.table.set((phasors ??= buildPhasors()));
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
