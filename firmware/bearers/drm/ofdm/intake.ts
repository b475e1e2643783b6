import type { Arena } from '../../../dsp/arena.js';
import type { ChannelMotion } from './channel-motion.js';
import type { Geometry } from './geometry.js';
import type { InputTape, Splice } from './input-tape.js';
import { type CellsKernel, loadCells, POWER } from './kernels.js';
import { MOST_MISSING, type PilotHistory, type Row } from './pilot-history.js';
import type { SymbolReader } from './symbol-reader.js';

/** The power of a row's cells is kept between these, which the least scale can do for any input but silence. */
const [FAINT_POWER, LOUD_POWER] = [2 ** 16, 2 ** 25];
const LEAST_SCALE = -6;

export interface IntakeParts {
  input: InputTape;
  reader: SymbolReader;
  history: PilotHistory;
  motion: ChannelMotion;
  /** The power of all cells has been multiplied by this. */
  rescaled(factor: number): void;
  /** The signal has changed at this symbol, and may be whole again from that time. */
  broken(symbol: number, fromSeconds: number): void;
}

/**
 * Reads symbols into the history, keeps their level in range, and notes which can be believed and which belong
 * together.
 */
export class Intake {
  /** The last one that was passed. */
  splice?: Splice;
  private readonly kernel: CellsKernel;
  private readonly means: Int32Array;
  private segment = 0;
  /** Cells are divided by two to this power. */
  private scale?: number;
  private faintRows = 0;
  private lastJumped = false;
  /** Symbols before this may lie across the last jump. */
  private jumpSeconds = -Infinity;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly parts: IntakeParts,
  ) {
    this.kernel = loadCells(arena);
    this.means = arena.int32(4);
  }

  /** What follows has nothing to do with the rows so far. */
  restart(): void {
    this.parts.history.clear();
    this.segment++;
  }

  read(): void {
    const { reader, history, input } = this.parts;
    const row = history.row(reader.fix.symbol);
    row.symbol = reader.fix.symbol;
    row.seconds = reader.fix.seconds;
    row.fromSeconds = reader.fromSeconds;
    row.toSeconds = reader.toSeconds;
    row.missing = input.missing(row.fromSeconds, row.toSeconds);
    this.noteSplice(row);
    reader.read();
    for (let shift = this.takeCells(row); shift !== 0; shift = this.takeCells(row)) this.rescale(shift);
    row.segment = this.segment;
    row.sound = row.missing < MOST_MISSING && row.seconds > this.jumpSeconds;
    history.extractPilots(row);
    this.watch(row);
    history.rejectBursts(row.symbol);
  }

  private noteSplice(row: Row): void {
    const { input, reader } = this.parts;
    // The window fades in and out, so its very ends may lie across a splice.
    const fade = reader.window.spareSeconds / 4;
    const splice = input.spliceBefore((row.toSeconds - fade) * input.rateHz);
    if (!splice) return;
    const seconds = splice.frame / input.rateHz;
    if (splice.kind === 'probe' || seconds > row.fromSeconds + fade) row.missing = 1;
    if (splice === this.splice) return;
    this.splice = splice;
    this.segment++;
    if (splice.kind === 'jump') this.parts.broken(row.symbol, seconds);
  }

  /** Returns by how many bits the level should be raised. */
  private takeCells(row: Row): number {
    const { carriers, lookahead } = this.geometry;
    this.scale = this.parts.reader.cellsInto(row.cells, carriers, this.scale);
    this.kernel.compare(row.cells.byteOffset, row.cells.byteOffset, carriers, this.means.byteOffset);
    row.power = this.means[POWER];
    if (row.missing >= MOST_MISSING) return 0;
    if (row.power > LOUD_POWER) return -1;
    this.faintRows = row.power < FAINT_POWER ? this.faintRows + 1 : 0;
    return this.faintRows > lookahead / 2 && this.scale > LEAST_SCALE ? 2 : 0;
  }

  private rescale(shift: number): void {
    this.scale = (this.scale ?? 0) - shift;
    this.parts.history.rescale(shift);
    this.parts.motion.rescale(4 ** shift);
    this.parts.rescaled(4 ** shift);
  }

  /** One row that jumps has met a burst of noise. With two, the channel has changed. */
  private watch(row: Row): void {
    const jumped = this.parts.motion.observe(row) === 'jumped';
    if (jumped && this.lastJumped) {
      const first = this.parts.history.row(row.symbol - 1);
      const half = this.geometry.symbolSeconds / 2;
      first.segment = row.segment = ++this.segment;
      this.jumpSeconds = first.seconds + half;
      this.parts.broken(first.symbol, first.seconds - half);
    } else if (jumped) row.sound = false;
    this.lastJumped = jumped && !this.lastJumped;
  }
}
