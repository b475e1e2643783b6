import type { Arena } from '../../../dsp/arena.js';
import { disperseEnergy } from '../../../fec/energy-dispersal.js';
import type { CodePlan, Coder } from '../tables/code-plan.js';
import { axisValues } from '../tables/constellations.js';
import { TAIL_STEPS } from '../tables/puncturing.js';
import { type DemapperKernel, loadDemapper, loadTrellis, type TrellisKernel } from './kernels.js';
import { CELL_WORDS } from './soft-cells.js';

/** The budget of a block. Most need one pass. */
const MAX_PASSES = 6;
/** A code word is left alone once it is expected to hold fewer wrong bits than this. */
const SURE_ERRORS = 0.01;
/** No iteration saves a block that starts with this share of wrong bits. */
const HOPELESS_RATIO = 0.15;

export interface DecodedBlock {
  /** After energy dispersal. Valid until the next `decode`. */
  bytes: Uint8Array;
  bits: number;
  /** How many of the bits the decoder itself expects to be wrong. */
  expectedErrors: number;
}

/** A coder and where its values lie. */
interface Word {
  coder: Coder;
  /** For each sent bit, its place among the trellis's inputs. */
  slots: Uint16Array;
  expectedErrors: number;
}

/**
 * Decodes the multilevel code of one channel (ES 201 980 §7.3). Each level is demapped with what the decoders of the
 * others have found, as soft values, and the round is repeated only while some level is in doubt.
 */
export class MultilevelDecoder {
  /** The input: soft cells. */
  readonly cells: Int32Array;
  private readonly trellis: TrellisKernel;
  private readonly demapper: DemapperKernel;
  private readonly points: Int32Array;
  private readonly metrics: Int16Array;
  /** A plane for each level: what the cells say of each bit, and what the code adds to that. */
  private readonly ratios: Int16Array;
  private readonly priors: Int16Array;
  private readonly planeBytes: number;
  private readonly slots: Int16Array;
  private readonly soft: Int16Array;
  private readonly history: Int16Array;
  private readonly scratch: Int16Array;
  private readonly posteriors: Int16Array;
  private readonly blocks: Record<Coder['block'], Uint8Array>;
  private readonly choices: Int16Array;
  private plan?: CodePlan;
  private words: Word[] = [];
  private levels = 1;

  constructor(
    arena: Arena,
    private readonly count: number,
  ) {
    this.trellis = loadTrellis(arena);
    this.demapper = loadDemapper(arena);
    const padded = 4 * Math.ceil(count / 4);
    this.cells = arena.int32(CELL_WORDS * padded);
    this.points = arena.int32(8 * 8);
    this.metrics = arena.int16(8 * 2 * padded);
    this.planeBytes = 4 * padded;
    this.ratios = arena.int16(3 * 2 * padded);
    this.priors = arena.int16(3 * 2 * padded);
    this.slots = arena.int16(3 * 2 * count);
    this.soft = arena.int16(4 * 2 * count);
    this.history = arena.int16(64 * 2 * count);
    this.scratch = arena.int16(256);
    this.posteriors = arena.int16(3 * 4 * 2 * count);
    this.blocks = { main: arena.uint8(count), veryStrong: arena.uint8(count) };
    this.choices = arena.int16(2 * padded);
  }

  /** Decodes `cells`. The very strongly protected block is empty unless the plan is hierarchical. */
  decode(plan: CodePlan): Record<Coder['block'], DecodedBlock> {
    if (plan !== this.plan) this.prepare(plan);
    const { cells, count, points, levels, metrics, words } = this;
    this.demapper.measure(cells.byteOffset, count, points.byteOffset, 1 << levels, metrics.byteOffset);
    this.priors.fill(0);
    for (const word of words) word.expectedErrors = Infinity;

    for (let pass = 0, before = Infinity; pass < MAX_PASSES; pass++) {
      const errors = this.decodeDoubtfulWords();
      if (levels === 1 || errors < SURE_ERRORS || errors > HOPELESS_RATIO * plan.bits || errors >= before) break;
      before = errors;
    }
    return { main: this.block('main', plan.bits), veryStrong: this.block('veryStrong', plan.veryStrongBits) };
  }

  /** The last decoded block as it was sent: for each axis of each cell, an index into `axisValues`. */
  sentPoints(): Int16Array {
    const { ratios, priors, planeBytes, levels, count, choices } = this;
    this.demapper.decide(ratios.byteOffset, priors.byteOffset, planeBytes, levels, count, choices.byteOffset);
    return choices.slice(0, 2 * count);
  }

  private prepare(plan: CodePlan): void {
    this.plan = plan;
    const imaginary = axisValues(plan.constellation, 'imaginary');
    this.levels = Math.log2(imaginary.length);
    axisValues(plan.constellation, 'real').forEach((real, point) => {
      const axes = [real, imaginary[point], real, imaginary[point]];
      this.points.set(
        [...axes.map((a) => Math.round(512 * a)), ...axes.map((a) => Math.round(256 * a * a))],
        8 * point,
      );
    });
    let at = this.slots.byteOffset;
    this.words = plan.coders.map((coder) => {
      const slots = new Uint16Array(this.slots.buffer, at, coder.order.length);
      at += slots.byteLength;
      fillSlots(coder, slots);
      return { coder, slots, expectedErrors: Infinity };
    });
  }

  private decodeDoubtfulWords(): number {
    let errors = 0;
    let posterior = this.posteriors.byteOffset;
    for (const word of this.words) {
      if (word.expectedErrors >= SURE_ERRORS) this.decodeWord(word, posterior);
      errors += word.expectedErrors;
      posterior += 8 * word.coder.puncturing.length;
    }
    return errors;
  }

  private decodeWord(word: Word, posterior: number): void {
    const { trellis, soft, history, planeBytes } = this;
    const { coder, slots } = word;
    const steps = coder.puncturing.length;
    const plane = coder.level * planeBytes;
    const { byteOffset: ratios } = this.ratios;
    const { byteOffset: priors } = this.priors;
    this.demapper.demap(
      this.metrics.byteOffset,
      this.count,
      this.levels,
      coder.level,
      priors,
      planeBytes,
      ratios + plane,
    );

    const first = plane + (coder.axes === 'imaginary' ? 2 : 0);
    const stride = coder.axes === 'both' ? 2 : 4;
    soft.fill(0, 0, 4 * steps);
    trellis.depuncture(ratios + first, stride, slots.byteOffset, slots.length, soft.byteOffset);
    trellis.forward(soft.byteOffset, steps, history.byteOffset);
    trellis.backward(soft.byteOffset, steps, history.byteOffset, this.scratch.byteOffset, posterior);
    trellis.extrinsic(ratios + first, stride, slots.byteOffset, slots.length, posterior, priors + first);
    word.expectedErrors = trellis.doubt(posterior, steps - TAIL_STEPS) / 65_536;
  }

  private block(name: Coder['block'], bits: number): DecodedBlock {
    const bytes = this.blocks[name].subarray(0, Math.ceil(bits / 8)).fill(0);
    let expectedErrors = 0;
    let posterior = this.posteriors.byteOffset;
    for (const word of this.words) {
      if (word.coder.block === name) {
        expectedErrors += word.expectedErrors;
        let first = 0;
        for (const run of word.coder.runs) {
          this.trellis.deliver(posterior, first, run.bits, bytes.byteOffset, run.start);
          first += run.bits;
        }
      }
      posterior += 8 * word.coder.puncturing.length;
    }
    disperseEnergy(bytes);
    return { bytes, bits, expectedErrors };
  }
}

/** Outputs 3 to 5 repeat the generators of 0 to 2, and so share their slots. */
function fillSlots({ puncturing, order }: Coder, slots: Uint16Array): void {
  const punctured = new Uint16Array(order.length);
  for (let step = 0, sent = 0; step < puncturing.length; step++) {
    for (let mask = puncturing[step], output = 0; mask > 0; mask >>= 1, output++) {
      if (mask & 1) punctured[sent++] = 4 * step + (output % 3);
    }
  }
  for (let i = 0; i < order.length; i++) slots[i] = punctured[order[i]];
}
