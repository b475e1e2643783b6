import { FrontEnd } from '../../../dsp/analogue/front-end.js';
import type { Arena } from '../../../dsp/arena.js';
import type { Planes } from '../../../dsp/planes.js';
import { type Control, doubtOfStart, readControl } from '../control.js';
import { BLOCK_SYMBOLS, type Waveform } from '../waveforms.js';
import { AmBlock } from './am-block.js';
import { AmFinder } from './am-finder.js';
import type { Bench, BlockReader, Finder, Measurement } from './band.js';
import { FmBlock } from './fm-block.js';
import { FmFinder } from './fm-finder.js';
import { SymbolReader } from './symbol-reader.js';
import { Tracker } from './tracker.js';

const BANDS = {
  FM: { pieceFrames: 2160, marginHz: 10_000, Finder: FmFinder, Reader: FmBlock },
  AM: { pieceFrames: 1080, marginHz: 200, Finder: AmFinder, Reader: AmBlock },
};
/** Blocks without valid control bits, after which the search starts again. */
const PATIENCE = { framing: 5, tracking: 4 };

export interface Block {
  control: Control;
  /** Unknown in FM. */
  inverted?: boolean;
  merDb: Measurement['merDb'];
  reader: BlockReader;
}

interface Heard {
  control: Control;
  sense: number;
}

type State =
  | { is: 'searching' }
  /** `last` is what the block before said, if it was valid. `trusted` is what it is believed to have said. */
  | { is: 'framing' | 'tracking'; reader: BlockReader; row: number; misses: number; last?: Heard; trusted?: Heard };

/** Finds the signal of one band near a frequency, follows it, and delivers its blocks. */
export class Synchroniser {
  private readonly bench: Bench;
  private readonly finder: Finder;
  private readonly tracker: Tracker;
  /** Made when first needed, since most searches find nothing. */
  private reader?: BlockReader;
  private state: State = { is: 'searching' };
  /** Where the signal was last tracked, or else where it should be. */
  private homeHz = 0;

  constructor(
    arena: Arena,
    inputRateHz: number,
    readonly waveform: Waveform,
    private readonly sink: (block: Block) => void,
  ) {
    const { pieceFrames, marginHz, Finder } = BANDS[waveform.band];
    const shape = {
      rateHz: waveform.rateHz,
      passHz: waveform.reachHz + marginHz,
      blockFrames: pieceFrames,
      steered: true,
    };
    const frontEnd = new FrontEnd(arena, inputRateHz, shape, (piece) => this.push(piece));
    this.bench = { arena, frontEnd, symbols: new SymbolReader(arena, waveform, pieceFrames), pieceFrames };
    this.finder = new Finder(this.bench);
    this.tracker = new Tracker(frontEnd, waveform);
  }

  get stage(): State['is'] {
    return this.state.is;
  }

  get offsetHz(): number {
    return this.bench.frontEnd.offsetHz;
  }

  get clockPpm(): number {
    return this.tracker.clockPpm;
  }

  /** Starts afresh, at another place in the input. */
  moveTo(offsetHz: number): void {
    this.homeHz = offsetHz;
    this.bench.frontEnd.reset();
    this.tracker.restart(0);
    this.search();
  }

  /** Looks for the same signal again. */
  search(): void {
    this.state = { is: 'searching' };
    this.bench.frontEnd.offsetHz = this.homeHz;
    this.finder.reset();
  }

  process(iq: Int16Array): void {
    this.bench.frontEnd.process(iq);
  }

  private push(piece: Planes): void {
    const { state, bench } = this;
    if (state.is === 'searching') {
      if (!this.finder.push(piece)) return;
      this.reader ??= new BANDS[this.waveform.band].Reader(bench);
      this.reader.reset();
      this.tracker.restart();
      this.state = { is: 'framing', reader: this.reader, row: 0, misses: 0 };
      return;
    }
    bench.symbols.push(piece, bench.frontEnd.gain);
    while (this.state === state && state.reader.read(state.row)) {
      state.row = (state.row + 1) % BLOCK_SYMBOLS;
      if (state.row === 0) this.endBlock(state);
    }
  }

  /** Control bits are believed if they follow from those of the block before. Otherwise the count runs on without them. */
  private endBlock(state: Exclude<State, { is: 'searching' }>): void {
    const { reader } = state;
    const senses = reader.controlBits();
    const controls = senses.map(readControl);
    const control = controls.find(Boolean);
    const heard = control && { control, sense: controls.indexOf(control) };
    const slipHz = heard && state.is === 'framing' ? reader.slipHz() : 0;
    const believed = heard && !slipHz && (this.follows(heard, state.last) || this.follows(heard, state.trusted));
    state.last = slipHz ? undefined : heard;
    state.trusted = believed ? heard : state.trusted && this.after(state.trusted);
    state.misses = believed ? 0 : state.misses + 1;
    if (state.misses > PATIENCE[state.is]) return this.search();

    this.bench.frontEnd.offsetHz += slipHz;
    const taken = state.trusted ?? state.last;
    if (!taken) return heard ? undefined : this.align(senses);
    const measurement = reader.demap(taken.control);
    if (taken === heard) this.bench.symbols.shift(this.tracker.follow(measurement));
    if (!state.trusted) return;
    state.is = 'tracking';
    this.homeHz = this.offsetHz;
    const inverted = senses.length > 1 ? taken.sense === 1 : undefined;
    this.sink({ control: taken.control, inverted, merDb: measurement.merDb, reader });
  }

  private after({ control, sense }: Heard): Heard {
    return { control: { ...control, block: (control.block + 1) % this.waveform.blocksPerFrame }, sense };
  }

  private follows(heard: Heard, earlier?: Heard): boolean {
    const expected = earlier && this.after(earlier);
    return (
      heard.sense === expected?.sense &&
      heard.control.block === expected.control.block &&
      heard.control.mode === expected.control.mode
    );
  }

  /** Skips to where a block most likely starts. */
  private align(senses: Float64Array[]): void {
    const doubts = Array.from({ length: BLOCK_SYMBOLS }, (_, start) =>
      Math.min(...senses.map((bits) => doubtOfStart(bits, start))),
    );
    this.bench.symbols.shift(doubts.indexOf(Math.min(...doubts)) * this.waveform.symbolFrames);
  }
}
