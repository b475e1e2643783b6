import type { Arena } from '../../../dsp/arena.js';
import type { Quality } from '../../bearer.js';
import type { SoftCells } from '../coding/soft-cells.js';
import { Baseband } from './baseband.js';
import { ChannelMotion } from './channel-motion.js';
import { Equaliser } from './equaliser.js';
import { type Fix, fixFrom, periodSeconds, secondsOf } from './fix.js';
import type { Geometry } from './geometry.js';
import type { InputTape } from './input-tape.js';
import { Intake } from './intake.js';
import { decibels, modulo } from './maths.js';
import { PilotHistory } from './pilot-history.js';
import { SymbolReader } from './symbol-reader.js';
import { Synchroniser } from './synchroniser.js';
import { Tracker } from './tracker.js';

/** How many carriers the frequency may jump without a new search. */
const MOST_SHIFT = 2;

/** The timing may have changed at some symbol. */
interface Doubt {
  symbol: number;
  /** From when the signal may be whole again. */
  fromSeconds: number;
  /** The symbol after which the synchroniser is asked next. */
  askAt: number;
  /** Something is known to have happened, so the channel is learnt afresh even if the timing has held. */
  certain: boolean;
}

/**
 * From the input to soft cells, a symbol at a time. After lost samples it finds the frame again, goes back, and
 * carries on under the symbols' true numbers, so that what the interleaver holds stays good.
 */
export class Demodulator {
  readonly baseband: Baseband;
  readonly equaliser: Equaliser;
  private readonly reader: SymbolReader;
  private readonly history: PilotHistory;
  private readonly motion: ChannelMotion;
  private readonly tracker: Tracker;
  private readonly synchroniser: Synchroniser;
  private readonly intake: Intake;
  /** The next symbol to be equalised. */
  private due = 0;
  private steerIn = 0;
  private doubt?: Doubt;
  /** Where it last started, and how many symbols it has skipped since the FAC last confirmed their numbers. */
  private startSeconds = 0;
  private slip = 0;
  /** A FAC block has had its say on the numbers up to here. */
  private numberedSeconds = -Infinity;

  constructor(
    arena: Arena,
    readonly geometry: Geometry,
    input: InputTape,
    private readonly cells: SoftCells,
    fix: Fix,
    fromSeconds: number,
  ) {
    this.baseband = new Baseband(arena, input, geometry.baseband);
    this.reader = new SymbolReader(arena, geometry, this.baseband);
    this.history = new PilotHistory(arena, geometry);
    this.motion = new ChannelMotion(arena, geometry, this.history);
    this.equaliser = new Equaliser(arena, geometry, this.history, this.baseband);
    this.intake = new Intake(arena, geometry, {
      input,
      reader: this.reader,
      history: this.history,
      motion: this.motion,
      rescaled: (factor) => this.equaliser.rescale(factor),
      broken: (symbol, seconds) => seconds > this.startSeconds && this.doubtFrom(symbol, seconds),
    });
    this.tracker = new Tracker(geometry);
    this.synchroniser = new Synchroniser(arena, geometry, this.baseband, MOST_SHIFT);

    const { middleHz, tonesHz, guardSeconds } = geometry;
    this.baseband.open(fix.referenceHz + (fix.inverted ? -middleHz : middleHz), fix.inverted, fromSeconds);
    this.baseband.keepTones(tonesHz.map((hz) => hz - middleHz));
    const first = fixFrom(fix, this.baseband.oldestSeconds + guardSeconds);
    this.due = first.symbol;
    this.restart(first, first.symbol);
  }

  /** The signal as it is tracked now, timed by the middle of its echoes. */
  get fix(): Fix {
    const { fix } = this.reader;
    return { ...fix, seconds: fix.seconds + this.equaliser.profile.middleSeconds };
  }

  get quality(): Omit<Quality, 'marginDb'> {
    const { geometry, equaliser, reader } = this;
    const { signal, noisePower, profile } = equaliser;
    return {
      snrDb: decibels(((signal / (noisePower + 1)) * geometry.map.symbolPower) / geometry.carriers),
      dopplerHz: this.dopplerHz,
      delayMs: 1000 * (profile.latestSeconds - profile.earliestSeconds),
      offsetHz: reader.fix.referenceHz + (this.intake.splice?.shiftHz ?? 0),
      clockPpm: 1e6 * (reader.fix.stretch - 1),
    };
  }

  /** Whether the signal has drifted so far that the channel filter is about to cut into it. */
  get offCentre(): boolean {
    return Math.abs(this.referenceHz + this.geometry.middleHz) > this.baseband.rateHz / 60;
  }

  /** When the useful part of a symbol starts. */
  secondsOf(symbol: number): number {
    return secondsOf(this.reader.fix, symbol);
  }

  /** Equalises one more symbol and returns its number, or nothing if that needs more input. */
  next(): number | undefined {
    const { reader, history, geometry } = this;
    while (reader.fix.symbol <= this.due + geometry.lookahead) {
      if (!reader.ready()) return undefined;
      this.intake.read();
      if (--this.steerIn <= 0 && !this.doubt?.certain) this.steer();
      if (this.doubt && reader.fix.symbol > this.doubt.askAt) this.resynchronise(this.doubt);
    }
    const row = history.row(this.due);
    const soft = this.cells.row(this.due);
    if (row.symbol !== this.due) soft.fill(0);
    else this.equaliser.equalise(row, this.motion.doppler, this.referenceHz, soft);
    if (this.equaliser.profile.grids > 1) reader.window = this.equaliser.profile.window;
    return this.due++;
  }

  /** The FAC of the frame that starts with this symbol was good, and in its place. */
  confirm(symbol: number): void {
    this.slip = 0;
    this.settleNumbers(symbol);
    if (this.doubt && this.doubt.symbol < symbol) this.doubt = undefined;
  }

  /** The FAC of the frame that starts with this symbol was damaged. */
  suspect(symbol: number): void {
    const fromSeconds = Math.max(this.startSeconds, secondsOf(this.reader.fix, symbol));
    this.doubt ??= {
      symbol: fixFrom(this.reader.fix, fromSeconds).symbol,
      fromSeconds,
      askAt: -Infinity,
      certain: false,
    };
  }

  /** That frame's FAC puts it so many frames further into its super frame: more was lost than it seemed. */
  renumber(symbol: number, frames: number): void {
    const { fix, geometry } = this;
    const fromSeconds = Math.max(this.numberedSeconds, this.startSeconds - geometry.guardSeconds, this.oldestSeconds);
    const start = fixFrom(fix, fromSeconds);
    const skipped = this.skip(frames * geometry.symbolsPerFrame, geometry.map.symbols.length);
    this.settleNumbers(symbol);
    this.restart({ ...start, symbol: start.symbol + skipped }, start.symbol);
  }

  /** Two-sided, as in ES 201 980 B.4. */
  private get dopplerHz(): number {
    return (2 * this.motion.doppler.spread) / (this.geometry.period * this.geometry.symbolSeconds);
  }

  /** In the baseband. */
  private get referenceHz(): number {
    return this.baseband.fromInputHz(this.reader.fix.referenceHz);
  }

  private get oldestSeconds(): number {
    return this.baseband.oldestSeconds + this.geometry.symbolSeconds;
  }

  private settleNumbers(frameStart: number): void {
    this.numberedSeconds = Math.max(
      this.numberedSeconds,
      this.secondsOf(frameStart + this.geometry.symbolsPerFrame - 0.5),
    );
  }

  private steer(): void {
    const { reader, baseband, geometry } = this;
    this.tracker.steer(reader.fix, this.motion.update(this.equaliser.pilotNoise));
    this.steerIn = geometry.symbolsPerFrame;
    baseband.keepTones(geometry.tonesHz.map((hz) => hz + this.referenceHz));
    // Over hours the echoes can creep away from the symbol clock. A fresh start brings the two together.
    if (Math.abs(this.equaliser.profile.middleSeconds) > geometry.symbolSeconds)
      this.doubtFrom(reader.fix.symbol, reader.fromSeconds);
  }

  /** The synchroniser is asked just before that symbol would be equalised. */
  private doubtFrom(symbol: number, fromSeconds: number): void {
    const askAt = symbol + this.geometry.lookahead;
    if (this.doubt?.certain) this.doubt.askAt = Math.min(this.doubt.askAt, askAt);
    else this.doubt = { symbol, fromSeconds, askAt, certain: true };
  }

  private resynchronise(doubt: Doubt): void {
    const { fix, geometry, baseband } = this;
    const { symbolsPerFrame, guardSeconds, spacingHz } = geometry;
    doubt.askAt = fix.symbol + geometry.lookahead;
    const toSeconds = Math.min(baseband.seconds, fix.seconds + periodSeconds(fix));
    const found = this.synchroniser.find(fix, doubt.fromSeconds, toSeconds)?.fix;
    if (!found) return;
    this.doubt = undefined;
    const expected = fix.symbol + Math.round((found.seconds - fix.seconds) / periodSeconds(fix));
    const errorHz = Math.abs(found.referenceHz - fix.referenceHz);
    // One look is off by about the Doppler spread, but the loop cannot undo more than part of a turn a period.
    const toleranceHz = Math.min(spacingHz / 50 + this.dopplerHz / 2, 0.2 / (geometry.period * geometry.symbolSeconds));
    const held =
      modulo(found.symbol - expected, symbolsPerFrame) === 0 &&
      Math.abs(found.seconds - secondsOf(fix, expected)) < guardSeconds;
    if (held && errorHz < 2 * toleranceHz && !doubt.certain) return;

    const symbol = expected + this.skip(found.symbol - expected, symbolsPerFrame);
    // The loop knows the frequency better than one look does.
    const referenceHz = errorHz < toleranceHz ? fix.referenceHz : found.referenceHz;
    // It never goes back quite as far as the last time, so no signal can hold it in one place.
    const fromSeconds = Math.max(doubt.fromSeconds, this.startSeconds + periodSeconds(fix), this.oldestSeconds);
    this.restart(fixFrom({ ...found, referenceHz, symbol }, fromSeconds), doubt.symbol);
  }

  /** Of the skips that fit, give or take a period, the one that takes samples to be lost rather than gained. */
  private skip(symbols: number, period: number): number {
    const slack = Math.floor(this.geometry.symbolsPerFrame / 4);
    const before = this.slip;
    this.slip = modulo(before + symbols + slack, period) - slack;
    return this.slip - before;
  }

  /** Goes on from `fix`. What was made of the symbols from `spoiled` on is void. */
  private restart(fix: Fix, spoiled: number): void {
    this.cells.erase(spoiled, Math.max(this.due, fix.symbol));
    this.intake.restart();
    this.due = Math.min(this.due, fix.symbol);
    this.startSeconds = fix.seconds;
    this.reader.seek(fix);
    this.equaliser.restart();
    this.motion.forgetDrift();
    this.steerIn = this.geometry.lookahead;
    this.doubt = undefined;
  }
}
