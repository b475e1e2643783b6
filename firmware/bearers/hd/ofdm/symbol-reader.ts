import type { Arena } from '../../../dsp/arena.js';
import { Fft } from '../../../dsp/fft.js';
import { allocatePlanes, type Planes, toQ15 } from '../../../dsp/planes.js';
import { pulseLead, type Waveform } from '../waveforms.js';
import { type CellsKernel, loadCells } from './kernels.js';

/** Samples that are kept from before the next pulse, so that it can be moved earlier. */
const SLACK = 64;

/** Cuts the stream into symbols, and transforms each under the matched window. */
export class SymbolReader {
  /** The latest symbol. A bin times `scale` is its value at the level of the input. */
  readonly fft: Fft;
  scale = 0;
  /** What a steady input of 1 gives in bin 0. */
  readonly windowSum: number;
  private readonly kernel: CellsKernel;
  private readonly edges: Int16Array;
  private readonly tape: Planes;
  private held = 0;
  /** Where the next pulse starts on the tape. */
  private next = 0;
  private inputGain = 1;

  constructor(
    arena: Arena,
    private readonly waveform: Waveform,
    pieceFrames: number,
  ) {
    const { size, overlap } = waveform;
    this.kernel = loadCells(arena);
    this.fft = new Fft(arena, size);
    this.tape = allocatePlanes(arena, SLACK + 8 + size + overlap + pieceFrames);
    this.edges = arena.int16(2 * overlap);
    this.edges.set(this.edges.map((_, i) => toQ15(waveform.pulse(i < overlap ? i : size + i - overlap))));
    this.windowSum = this.edges.reduce((sum, weight) => sum + weight / 32_768, size - overlap);
  }

  /** A symbol begins `frames` after the start of the next piece, give or take any number of symbols. */
  restart(frames: number): void {
    const { symbolFrames } = this.waveform;
    const pulseStart = Math.round(frames) - pulseLead(this.waveform);
    this.held = 0;
    this.next = pulseStart - symbolFrames * Math.floor(pulseStart / symbolFrames);
  }

  /** Reads the following symbols that much later. */
  shift(frames: number): void {
    this.next = Math.max(0, this.next + frames);
  }

  /** `gain` is what the piece has been amplified by. All symbols of earlier pieces must have been read. */
  push(piece: Planes, gain: number): void {
    // Whole vectors only: shared memory that is out of line is copied a byte at a time.
    const spent = Math.max(0, Math.min(this.held, this.next - SLACK)) & ~7;
    this.tape.re.copyWithin(0, spent, this.held).set(piece.re, this.held - spent);
    this.tape.im.copyWithin(0, spent, this.held).set(piece.im, this.held - spent);
    this.held += piece.re.length - spent;
    this.next -= spent;
    this.inputGain = gain;
  }

  /** Transforms the next symbol, if it is all there. A steady carrier would leak under the window, so it is taken out. */
  read(carrierRe = 0, carrierIm = 0): boolean {
    const { size, overlap, symbolFrames } = this.waveform;
    if (this.next + size + overlap > this.held) return false;
    this.fold(this.tape.re, carrierRe, this.fft.re);
    this.fold(this.tape.im, carrierIm, this.fft.im);
    this.scale = 2 ** this.fft.forward() / this.inputGain;
    this.next += symbolFrames;
    return true;
  }

  /** Copies the listed bins, at the level of the input times a complex gain, to a row of `cells`. */
  pick(bins: Int16Array, gainRe: number, gainIm: number, cells: Planes, row: number): void {
    const { fft, scale } = this;
    const magnitude = scale * Math.sqrt(gainRe * gainRe + gainIm * gainIm);
    const shift = Math.max(0, Math.min(30, 14 - Math.ceil(Math.log2(magnitude))));
    const unit = scale * Math.min(1 << shift, 2 ** 14 / magnitude);
    const at = 2 * row * bins.length;
    this.kernel.pick(
      fft.re.byteOffset,
      fft.im.byteOffset,
      bins.byteOffset,
      bins.length,
      Math.round(unit * gainRe),
      Math.round(unit * gainIm),
      shift,
      cells.re.byteOffset + at,
      cells.im.byteOffset + at,
    );
  }

  private fold(from: Int16Array, carrier: number, to: Int16Array): void {
    const { size, overlap, origin } = this.waveform;
    const level = toQ15((carrier * this.inputGain) / 32_768);
    this.kernel.fold(
      from.byteOffset + 2 * this.next,
      level,
      this.edges.byteOffset,
      overlap,
      size,
      origin,
      to.byteOffset,
    );
  }
}
