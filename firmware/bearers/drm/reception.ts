import type { Arena } from '../../dsp/arena.js';
import type { Emit, Quality, Scope } from '../bearer.js';
import { type Station, suits } from './acquisition.js';
import { Afs } from './afs.js';
import { Partner } from './coding/partner.js';
import { SoftCells } from './coding/soft-cells.js';
import { SuperFrames } from './coding/super-frames.js';
import { signalDetails } from './details.js';
import { CellSample, impulsePicture } from './measurements.js';
import type { MscLayout } from './multiplex/configuration.js';
import { type Fac, isHierarchical } from './multiplex/fac.js';
import type { Multiplex } from './multiplex/multiplex.js';
import { Demodulator } from './ofdm/demodulator.js';
import { Geometry } from './ofdm/geometry.js';
import type { InputTape } from './ofdm/input-tape.js';
import { clamp, modulo } from './ofdm/maths.js';
import { type CellMap, cellMap } from './tables/cell-map.js';
import { MODES, type RobustnessMode } from './tables/modes.js';
import type { Timeline } from './timeline.js';

/** The signal is lost after so long without a good FAC block. By then the interleaver holds nothing of worth. */
const MOST_SILENT_SECONDS = 2.1;
/** Room for the long interleaver, and for frames that wait for the SDC to describe them. */
const SUPER_FRAMES_HELD = 5;
/** Quality is measured over so long. */
const QUALITY_SECONDS = 0.8;

/** What outlasts one reception. */
export interface Surroundings {
  input: InputTape;
  multiplex: Multiplex;
  timeline: Timeline;
  emit: Emit;
}

/** The signal is gone, or has changed its bandwidth or place. What follows `fromSeconds` has not been received. */
export interface Ending {
  fromSeconds: number;
  successor?: Station;
}

/** One signal of one mode and bandwidth, from samples to multiplex frames. */
export class Reception {
  readonly afs: Afs;
  readonly partner: Partner;
  readonly demodulator: Demodulator;
  /** Whether to emit `soft` events. */
  sharing = false;
  private readonly map: CellMap;
  private readonly cells: SoftCells;
  private readonly superFrames: SuperFrames;
  private readonly sample: CellSample;
  private heardSeconds: number;
  /** The first and the latest symbol that were demodulated, and the latest that was decoded. */
  private first = NaN;
  private latest = NaN;
  private decoded = Infinity;
  private ending?: Ending;

  constructor(
    arena: Arena,
    private readonly surroundings: Surroundings,
    { fix, channel, heardSeconds }: Station,
    fromSeconds: number,
  ) {
    const { input, multiplex, timeline, emit } = surroundings;
    const map = (this.map = cellMap(fix.mode, channel.occupancy));
    this.heardSeconds = heardSeconds;
    this.cells = new SoftCells(arena, map, SUPER_FRAMES_HELD * map.symbols.length);
    this.partner = new Partner(arena, map, this.cells.symbols);
    this.demodulator = new Demodulator(
      arena,
      new Geometry(map.mode, map.occupancy),
      input,
      this.cells,
      fix,
      fromSeconds,
    );
    this.superFrames = new SuperFrames(arena, map, [this.cells, this.partner.cells], channel, multiplex, {
      fac: (firstSymbol, block) => (block ? this.check(firstSymbol, block.fac, block.sure) : this.miss(firstSymbol)),
      frame: (lastSymbol, frame) => timeline.deliver(map.mode, this.secondsOf(lastSymbol), frame),
    });
    this.afs = new Afs(arena, this.demodulator, this.superFrames, emit);
    this.sample = new CellSample(map, this.cells);
  }

  get mode(): RobustnessMode {
    return this.map.mode;
  }

  get details(): Record<string, string> {
    return signalDetails(this.map.mode, this.superFrames.channel, this.layout);
  }

  get quality(): Quality | undefined {
    if (Number.isNaN(this.latest)) return undefined;
    const { channel, bitErrorRatio } = this.superFrames;
    const figures = this.sample.take(this.latest, this.recentSymbols).figures(channel, this.layout?.protectionB ?? 1);
    return { ...this.demodulator.quality, ...figures, bitErrorRatio };
  }

  get scope(): Scope {
    if (Number.isNaN(this.latest)) return {};
    return {
      constellation: CellSample.constellation(this.map, this.cells, this.latest, this.recentSymbols),
      impulse: impulsePicture(this.demodulator.equaliser.profile),
    };
  }

  /** Works through the input so far, or as far as `untilSeconds`. */
  advance(untilSeconds = Infinity): Ending | undefined {
    const { demodulator, partner } = this;
    while (!this.ending && !(this.secondsOf(this.latest + 2) - demodulator.geometry.guardSeconds > untilSeconds)) {
      const symbol = demodulator.next();
      if (symbol === undefined) break;
      if (Number.isNaN(this.first)) this.first = symbol;
      this.latest = symbol;
      if (this.sharing) this.surroundings.emit({ type: 'soft', block: partner.pack(symbol, this.cells.row(symbol)) });
      this.decoded = Math.min(this.decoded, symbol - 1);
      this.decodeUpTo(partner.reach(symbol));
    }
    return this.ending;
  }

  flush(): void {
    this.decodeUpTo(this.latest);
    if (!this.ending) this.superFrames.flush(this.latest);
  }

  private get layout(): MscLayout | undefined {
    return this.surroundings.multiplex.current.layout(isHierarchical(this.superFrames.channel));
  }

  /** The end of the last frame whose FAC was good. */
  private get receivedSeconds(): number {
    const { symbolsPerFrame, symbolSeconds } = this.demodulator.geometry;
    return this.heardSeconds + (symbolsPerFrame - 0.5) * symbolSeconds;
  }

  private get recentSymbols(): number {
    const { symbolSeconds } = this.demodulator.geometry;
    return clamp(this.latest - this.first - MODES[this.map.mode].sdcSymbols, 1, QUALITY_SECONDS / symbolSeconds);
  }

  private secondsOf(symbol: number): number {
    return this.demodulator.secondsOf(symbol);
  }

  private decodeUpTo(symbol: number): void {
    while (this.decoded < symbol && !this.ending) this.superFrames.receive(++this.decoded);
  }

  /** Whether a FAC block agrees with what is being received. If it does not, and is sure, it is the block that wins. */
  private check(firstSymbol: number, fac: Fac, sure: boolean): boolean {
    const { map, demodulator } = this;
    const { symbolsPerFrame, framesPerSuperFrame } = MODES[map.mode];
    const framesAhead = modulo(fac.frameIndex - firstSymbol / symbolsPerFrame, framesPerSuperFrame);
    const superFrame = Math.floor(firstSymbol / map.symbols.length);
    const unchanged = framesAhead === 0 && fac.channel.occupancy === map.occupancy && !demodulator.offCentre;
    if (unchanged && suits(map.mode, fac)) {
      this.heardSeconds = Math.max(this.heardSeconds, this.secondsOf(firstSymbol));
      demodulator.confirm(firstSymbol);
      if (fac.frameIndex === 0 && sure) this.afs.hear(superFrame, fac.afsValid, fac.reconfigurationIndex);
      return true;
    }
    if (!sure || !suits(map.mode, fac)) return this.miss(firstSymbol);
    if (framesAhead > 0) {
      demodulator.renumber(firstSymbol, framesAhead);
      this.afs.forget();
      this.decoded = Infinity;
    } else {
      const successor = { fix: demodulator.fix, channel: fac.channel, heardSeconds: this.secondsOf(firstSymbol) };
      this.ending = {
        fromSeconds: Math.max(this.secondsOf(superFrame * map.symbols.length - 0.5), this.receivedSeconds),
        successor,
      };
    }
    return false;
  }

  private miss(firstSymbol: number): false {
    const { superFrames, map, demodulator } = this;
    // A signal that falls silent as it is reconfigured has taken another robustness mode, or has ended.
    const reconfigured = firstSymbol === superFrames.changedAt * map.symbols.length && superFrames.leavesMode;
    if (reconfigured || this.secondsOf(firstSymbol) - this.heardSeconds > MOST_SILENT_SECONDS)
      this.ending = { fromSeconds: this.receivedSeconds };
    else demodulator.suspect(firstSymbol);
    return false;
  }
}
