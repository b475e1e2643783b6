import type { Arena } from '../../../dsp/arena.js';
import { FrameReader, type SearchRange } from './frame-reader.js';
import { CIF_BITS, CIF_SAMPLES, type Mode, MODES, UNIT_BITS } from './modes.js';
import { NullSearch, SEARCH_STEP } from './null-search.js';
import type { SampleBuffer } from './sample-buffer.js';

/** A run of capacity units. */
export interface Span {
  start: number;
  protection: { size: number };
}

/** What follows the demodulator. It hears of one CIF for every 24 ms of input, with or without a signal. */
export interface SoftBitSink {
  /** Takes `frame.ficSoft`, before the frame's CIFs. Returns whether it could be decoded. */
  fic(frame: FrameReader): boolean;
  /** Returns the parts of the coming CIF that are worth demodulating. */
  beginCif(): readonly Span[];
  /** Without `soft` if the CIF was not received. */
  endCif(soft?: Int16Array): void;
  /** A step of the search has found no signal. */
  nothingFound(): void;
}

interface Tracking {
  name: 'tracking';
  frame: FrameReader;
  /** What the frame holds next: its FIC, or the CIF of this number. */
  next: 'fic' | number;
  framesWithoutReference: number;
  cifsWithoutFic: number;
}

type State = { name: 'searching'; from: number } | Tracking;

/** One frame is read blindly, since a click may have hit only its phase reference. */
const MAX_FRAMES_WITHOUT_REFERENCE = 1;
/** A phase reference without any FIC for half a second may have been matched at the wrong frequency. */
const MAX_CIFS_WITHOUT_FIC = 20;
/** Samples that are kept before a position of interest: the null symbol, and room for the timing to move. */
const LOOK_BACK = 3 * MODES.I.symbol;
/** Samples that a search needs after its step: the phase reference and the FIC, with the same room. */
const LOOK_AHEAD = 6 * MODES.I.symbol;

/** Any earlier, the very start of the samples would pass for the end of a null symbol. */
const FIRST_EDGE = MODES.I.symbol;

/** From samples to soft bits: finds the transmission frames, and walks through them. */
export class Demodulator {
  private state: State = { name: 'searching', from: FIRST_EDGE };
  private range: SearchRange = { centreHz: 0, reachHz: 0 };
  /** Where the last CIF that the sink has heard of ended, if frames are thought of as evenly divided. */
  private accountedTo = 0;
  private readonly nulls: NullSearch;
  private readonly readers = new Map<Mode, FrameReader>();
  private readonly cifSoft: Int16Array;

  constructor(
    private readonly arena: Arena,
    private readonly samples: SampleBuffer,
    private readonly sink: SoftBitSink,
  ) {
    this.nulls = new NullSearch(arena, samples);
    this.cifSoft = arena.int16(CIF_BITS);
  }

  /** Starts again on an empty buffer. */
  reset(range: SearchRange): void {
    this.samples.reset();
    this.accountedTo = 0;
    this.range = range;
    this.state = { name: 'searching', from: FIRST_EDGE };
  }

  /** Gives up the timing: the samples to come do not continue those before. */
  searchAgain(range = this.range): void {
    this.range = range;
    this.state = { name: 'searching', from: this.samples.end };
  }

  /** Works through the samples that have been appended. */
  run(): void {
    for (let state = this.state; this.needed(state) <= this.samples.end; state = this.state) {
      if (state.name === 'searching') this.search(state.from);
      else if (state.next === 'fic') this.readFic(state);
      else this.readCif(state, state.next);
      this.samples.release(this.earliest(this.state) - LOOK_BACK);
    }
  }

  /** The first sample that the next step is about. */
  private earliest(state: State): number {
    if (state.name === 'searching') return state.from;
    const { window, mode } = state.frame;
    return state.next === 'fic' ? window : window + firstSymbol(mode, state.next) * mode.symbol;
  }

  /** The end of the samples that the next step reads. */
  private needed(state: State): number {
    if (state.name === 'searching') return state.from + SEARCH_STEP + LOOK_AHEAD;
    const { mode } = state.frame;
    const symbols = state.next === 'fic' ? mode.ficSymbols + 2 : mode.symbolsPerCif;
    return this.earliest(state) + symbols * mode.symbol - mode.guard;
  }

  private search(from: number): void {
    let best: { frame: FrameReader; snr: number } | undefined;
    this.nulls.scan(from);
    for (const mode of Object.values(MODES)) {
      const start = this.nulls.nullEnd(mode);
      if (start === undefined) continue;
      const frame = this.readerFor(mode);
      const snr = frame.acquire(start, this.range);
      if (snr > (best?.snr ?? 0)) best = { frame, snr };
    }
    if (best) {
      best.frame.train();
      this.accountFor(best.frame.window + CIF_SAMPLES / 2);
      this.state = { name: 'tracking', frame: best.frame, next: 'fic', framesWithoutReference: 0, cifsWithoutFic: 0 };
    } else {
      this.sink.nothingFound();
      this.accountFor(from);
      this.state = { name: 'searching', from: from + SEARCH_STEP };
    }
  }

  /** Reports as missing the CIFs that have ended by `position`. */
  private accountFor(position: number): void {
    for (; this.accountedTo + CIF_SAMPLES <= position; this.accountedTo += CIF_SAMPLES) {
      this.sink.beginCif();
      this.sink.endCif();
    }
  }

  private readFic(state: Tracking): void {
    const { frame } = state;
    frame.beginFrame(state.cifsWithoutFic > 0);
    state.framesWithoutReference = frame.paths ? 0 : state.framesWithoutReference + 1;
    if (state.framesWithoutReference > MAX_FRAMES_WITHOUT_REFERENCE || state.cifsWithoutFic >= MAX_CIFS_WITHOUT_FIC) {
      this.state = { name: 'searching', from: frame.window - frame.mode.symbol };
      return;
    }

    state.cifsWithoutFic = this.sink.fic(frame) ? 0 : state.cifsWithoutFic + frame.mode.cifsPerFrame;
    state.next = 0;
  }

  private readCif(state: Tracking, cif: number): void {
    const { frame } = state;
    const { mode } = frame;
    const spans = this.sink.beginCif();
    // With neither a phase reference nor a FIC, the timing is likelier wrong than right: silence misleads less.
    const isReceived = frame.paths !== undefined || state.cifsWithoutFic === 0;
    if (isReceived) this.demodulateSpans(frame, firstSymbol(mode, cif), spans);
    this.sink.endCif(isReceived ? this.cifSoft : undefined);
    this.accountedTo = frame.window + (cif + 1) * CIF_SAMPLES;
    state.next = cif + 1 < mode.cifsPerFrame ? cif + 1 : 'fic';
    if (state.next === 'fic') frame.endFrame();
  }

  private demodulateSpans(frame: FrameReader, first: number, spans: readonly Span[]): void {
    const bitsPerSymbol = 2 * frame.mode.carriers;
    for (let index = first, at = 0; at < CIF_BITS; index++, at += bitsPerSymbol) {
      if (overlaps(spans, at / UNIT_BITS, (at + bitsPerSymbol) / UNIT_BITS)) frame.demodulate(index, this.cifSoft, at);
    }
  }

  /** A mode's tables are built when it is first suspected. */
  private readerFor(mode: Mode): FrameReader {
    const reader = this.readers.get(mode) ?? new FrameReader(this.arena, mode, this.samples);
    this.readers.set(mode, reader);
    return reader;
  }
}

function firstSymbol({ ficSymbols, symbolsPerCif }: Mode, cif: number): number {
  return 1 + ficSymbols + cif * symbolsPerCif;
}

function overlaps(spans: readonly Span[], fromUnit: number, toUnit: number): boolean {
  for (const { start, protection } of spans) if (start < toUnit && start + protection.size > fromUnit) return true;
  return false;
}
